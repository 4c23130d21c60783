//! The system's allocator, with a request for huge pages under large arrays, and an error where it
//! fails.
//!
//! Many Linux systems give huge pages only when asked. They spare most page faults and TLB misses.
#![expect(unsafe_code, reason = "an allocator is an unsafe trait")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

/// The allocator of the `delamina` program. Only `main.rs` installs it, so the Python module, which
/// links this library, keeps the system's.
pub struct HugePages;

/// The least size that is sure to span a whole huge page.
const LARGE: usize = 4 << 20;

/// Whether any allocation has been refused.
static HAS_FAILED: AtomicBool = AtomicBool::new(false);
static FAILURE_MESSAGE: OnceLock<&str> = OnceLock::new();

/// Makes glibc return large arrays to the system when they are freed.
///
/// By default it keeps ever larger blocks in its heap, where they add to the peak of memory: by an
/// eighth for points on two planes.
pub(crate) fn release_large_blocks() {
    #[cfg(target_env = "gnu")]
    // SAFETY: these settings change no block that is in use, and a failure is harmless.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGE as libc::c_int);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * LARGE as libc::c_int);
    }
}

/// Makes all threads share one heap. glibc would reserve 64 MB of addresses for each, which count
/// against `ulimit -v`.
pub(crate) fn keep_one_heap() {
    #[cfg(target_env = "gnu")]
    // SAFETY: this setting changes no block that is in use, and a failure is harmless.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

/// Turns the abort that follows a failed allocation into `message` and exit code 1.
///
/// The allocator cannot end the process itself, since a caller of `try_reserve` may have another
/// way to go on.
pub(crate) fn set_failure_message(message: &'static str) {
    FAILURE_MESSAGE.get_or_init(|| message);
    // SAFETY: the handler only reads atomics and calls `write` and `_exit`, as a handler may.
    unsafe {
        libc::signal(
            libc::SIGABRT,
            on_abort as extern "C" fn(_) as libc::sighandler_t,
        )
    };
}

/// The handler of `SIGABRT`. If no allocation has failed it returns, and the abort goes on.
extern "C" fn on_abort(_: libc::c_int) {
    if HAS_FAILED.load(Ordering::Relaxed) {
        exit_out_of_memory();
    }
}

/// Ends the process with the message of [`set_failure_message`], and takes no memory to do so.
pub(crate) fn exit_out_of_memory() -> ! {
    let message = FAILURE_MESSAGE.get().copied().unwrap_or_default();
    // SAFETY: the pointer and the length are those of a string.
    unsafe {
        libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len());
        libc::_exit(1)
    }
}

/// Asks for huge pages under a new `block` of `size` bytes if it is large, and returns it. A null
/// `block` is recorded as a failure.
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        HAS_FAILED.store(true, Ordering::Relaxed);
    } else if size >= LARGE {
        // SAFETY: this advice changes no contents and no access, and a failure is harmless.
        unsafe {
            // `madvise` takes only an address at which a page starts.
            let offset_in_page = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
            libc::madvise(
                block.wrapping_sub(offset_in_page).cast(),
                size + offset_in_page,
                libc::MADV_HUGEPAGE,
            );
        }
    }
    block
}

// SAFETY: every call is passed to the system's allocator unchanged.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract.
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract.
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the contract.
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract.
        unsafe { System.dealloc(block, layout) }
    }
}
