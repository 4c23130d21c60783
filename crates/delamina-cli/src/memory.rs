//! Ending with an error when memory runs out.
//!
//! Linux seldom refuses memory. It promises more than it has, and kills the process that comes to
//! use it. So a thread watches how much is left.

use std::fs::read_to_string;
use std::path::Path;
use std::thread;
use std::time::Duration;

use delamina::Algorithm;

use crate::allocator;
use crate::args::{Command, Delaunay};

const PAUSE: Duration = Duration::from_millis(20);
/// The process ends when it cannot grow by one part in this many.
const MARGIN: u64 = 20;

/// From now on, a want of memory is an error that suits `command`.
pub(crate) fn guard(command: &Command) {
    let holds_cells = |job: &Delaunay| !job.stream || job.algorithm != Algorithm::Shelling;
    allocator::fail_with(match command {
        _ if command.has_memory_limit() => {
            "error: the work does not fit in memory; give --memory no more than there is\n"
        }
        Command::Delaunay(job) if !job.xy && holds_cells(job) => {
            "error: the work does not fit in memory; in three dimensions, --stream --algorithm shelling keeps no cells there, and --memory works by tiles on disk\n"
        }
        Command::Delaunay(_) | Command::Terrain(_) => {
            "error: the work does not fit in memory; --memory works by tiles on disk\n"
        }
        _ => "error: the work does not fit in memory\n",
    });
    if command.has_memory_limit() {
        allocator::keep_one_heap();
    }
    // The work can do without the thread.
    thread::Builder::new().stack_size(1 << 16).spawn(watch).ok();
}

fn watch() {
    thread::sleep(PAUSE);
    let own = number_after("Max resident set", &text("/proc/self/limits"));
    let group = group_limit(Path::new("/sys/fs/cgroup"), &text("/proc/self/cgroup"));
    while is_short(
        &text("/proc/self/status"),
        &text("/proc/meminfo"),
        own,
        group,
    ) != Some(true)
    {
        thread::sleep(PAUSE);
    }
    allocator::give_up();
}

/// Whether the process is near its `own` limit, that of its control `group`, or the end of the
/// system's memory.
fn is_short(status: &str, system: &str, own: Option<u64>, group: Option<u64>) -> Option<bool> {
    let bytes = |label, text| number_after(label, text).map(|kibibytes| kibibytes << 10);
    let used = bytes("RssAnon:", status)?;
    let swap = bytes("SwapFree:", system)?;
    let left = |limit: Option<u64>| limit.unwrap_or(u64::MAX).saturating_sub(used);
    let room = bytes("MemAvailable:", system)?
        .min(left(group))
        .saturating_add(swap)
        .min(left(own));
    Some(room < used / MARGIN)
}

/// The least limit of the control groups in `membership` and of those above them, in either
/// version.
fn group_limit(root: &Path, membership: &str) -> Option<u64> {
    let limits = membership.lines().filter_map(|line| {
        let (top, file, group) = match line.split_once(':')?.1.split_once(":/")? {
            ("", group) => (root.to_owned(), "memory.max", group),
            ("memory", group) => (root.join("memory"), "memory.limit_in_bytes", group),
            _ => return None,
        };
        Path::new(group)
            .ancestors()
            .filter_map(|group| text(top.join(group).join(file)).trim().parse().ok())
            .min()
    });
    limits.min()
}

fn number_after(label: &str, text: &str) -> Option<u64> {
    text.split_once(label)?
        .1
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}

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
