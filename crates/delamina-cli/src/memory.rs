//! Ending with an error when memory runs out.
//!
//! Linux seldom refuses memory. It promises more than it has, and kills the process that comes to
//! use it. So a thread watches how much is left.

use std::fs::read_to_string;
use std::path::Path;
use std::thread;
use std::time::Duration;

use crate::allocator;

/// The time between two looks at the memory.
const PAUSE: Duration = Duration::from_millis(20);
/// The process ends when it cannot grow by one part in this many.
const MARGIN: u64 = 20;

/// Starts the thread that ends the process when memory is about to run out.
pub(crate) fn start_watching() {
    // If the thread cannot be started, the work goes on unwatched.
    thread::Builder::new().stack_size(1 << 16).spawn(watch).ok();
}

fn watch() {
    thread::sleep(PAUSE);
    let own_limit = number_after("Max resident set", &text("/proc/self/limits"));
    let group_limit = group_limit(Path::new("/sys/fs/cgroup"), &text("/proc/self/cgroup"));
    loop {
        let status = text("/proc/self/status");
        let system = text("/proc/meminfo");
        if is_short(&status, &system, own_limit, group_limit) == Some(true) {
            allocator::exit_out_of_memory();
        }
        thread::sleep(PAUSE);
    }
}

/// Whether the process is near its `own` limit, that of its control `group`, or the end of the
/// system's memory. `status` and `system` are the texts of `/proc/self/status` and `/proc/meminfo`.
/// `None` if they lack a figure.
fn is_short(status: &str, system: &str, own: Option<u64>, group: Option<u64>) -> Option<bool> {
    let bytes = |label, text| number_after(label, text).map(|kibibytes| kibibytes << 10);
    let used = bytes("RssAnon:", status)?;
    let swap = bytes("SwapFree:", system)?;
    let left = |limit: Option<u64>| limit.unwrap_or(u64::MAX).saturating_sub(used);
    let available = bytes("MemAvailable:", system)?;

    // Swap extends the memory of the system and of the group, but not the process's own limit.
    let shared_room = available.min(left(group)).saturating_add(swap);
    let room = shared_room.min(left(own));
    Some(room < used / MARGIN)
}

/// The least memory limit of the process's control groups and of the groups above them.
///
/// `membership` is the text of `/proc/self/cgroup`, and `root` is where the groups are mounted.
fn group_limit(root: &Path, membership: &str) -> Option<u64> {
    membership
        .lines()
        .filter_map(|line| limit_in_hierarchy(root, line))
        .min()
}

/// The least limit in one hierarchy of groups, whose `line` reads `id:controllers:/group`.
fn limit_in_hierarchy(root: &Path, line: &str) -> Option<u64> {
    let (_id, rest) = line.split_once(':')?;
    let (controllers, group) = rest.split_once(":/")?;

    // Version 2 has one hierarchy, which names no controller. Version 1 has one for memory.
    let (top, file) = match controllers {
        "" => (root.to_owned(), "memory.max"),
        "memory" => (root.join("memory"), "memory.limit_in_bytes"),
        _ => return None,
    };
    let limit_of = |group: &Path| text(top.join(group).join(file)).trim().parse().ok();
    Path::new(group).ancestors().filter_map(limit_of).min()
}

/// The word that follows `label` in `text`, if it is a number.
fn number_after(label: &str, text: &str) -> Option<u64> {
    let (_, rest) = text.split_once(label)?;
    let word = rest.split_whitespace().next()?;
    word.parse().ok()
}

/// The contents of a file, or nothing if it cannot be read.
fn text(path: impl AsRef<Path>) -> String {
    read_to_string(path).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn each_limit_counts_and_swap_lifts_those_of_the_system() {
        let short = |free: u64, swap: u64, own: Option<u64>, group: Option<u64>| {
            let system = format!("MemTotal: 9 kB\nMemAvailable:  {free} kB\nSwapFree: {swap} kB\n");
            is_short("VmRSS: 9 kB\nRssAnon:\t 1000 kB\n", &system, own, group).unwrap()
        };
        let near = Some(1040 << 10);
        let far = Some(1060 << 10);
        assert!(
            short(40, 0, None, None) && short(900, 0, None, near) && short(900, 900, near, None)
        );
        assert!(!short(60, 0, far, far) && !short(40, 20, None, near));
    }

    #[test]
    fn the_limit_of_a_group_above_counts() {
        let root = tempfile::tempdir().unwrap();
        for (path, limit) in [
            ("a/b/memory.max", "max\n"),
            ("a/memory.max", "7\n"),
            ("memory/memory.limit_in_bytes", "5\n"),
        ] {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        let limits = ["0::/a/b\n", "3:cpu:/a\n2:memory:/c\n", "0::/\n"]
            .map(|line| group_limit(root.path(), line));
        assert_eq!(limits, [Some(7), Some(5), None]);
    }
}
