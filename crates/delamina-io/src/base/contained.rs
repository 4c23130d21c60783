//! Calls into decoders that may panic on damaged input.
//!
//! Catching a panic does not keep the process's hook from printing it. So the first call puts a
//! hook before that one, which passes on every panic but those of a thread that is inside such a
//! call.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::error::{Result, refuse};

thread_local! {
    /// Whether this thread is inside [`contained`].
    static IS_CONTAINED: Cell<bool> = const { Cell::new(false) };
}

/// The result of `decode`, or an error if it panics. `decode` should call only another crate,
/// since a panic in this one is a bug, and must be seen.
pub(crate) fn contained<T>(decode: impl FnOnce() -> T) -> Result<T> {
    static HOOK: Once = Once::new();
    // The hook cannot be changed while a panic unwinds.
    if !std::thread::panicking() {
        HOOK.call_once(|| {
            let earlier = panic::take_hook();
            panic::set_hook(Box::new(move |panic| {
                if !IS_CONTAINED.get() {
                    earlier(panic);
                }
            }));
        });
    }

    let was_contained = IS_CONTAINED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_CONTAINED.set(was_contained);
    outcome.or_else(|_| refuse!("the data is damaged"))
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    /// Runs itself in a process of its own, whose standard error it can read.
    #[test]
    fn only_a_contained_panic_is_silent() {
        if std::env::var_os("IS_CHILD").is_some() {
            assert!(contained(|| panic!("theirs")).is_err());
            panic!("ours");
        }
        let mut child = Command::new(std::env::current_exe().unwrap());
        child
            .args(["only_a_contained_panic_is_silent", "--nocapture"])
            .env("IS_CHILD", "1");
        let printed = String::from_utf8(child.output().unwrap().stderr).unwrap();
        assert!(
            printed.contains("ours") && !printed.contains("theirs"),
            "{printed}"
        );
    }
}
