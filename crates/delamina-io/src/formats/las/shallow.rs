//! Keeps the decoder of LAZ from overflowing the stack, which would end the process.
//!
//! A GPS time belongs to one of four sequences, and the decoder calls itself for each symbol that
//! says "switch to another". A writer emits at most one such symbol for a point, but a few damaged
//! bytes can decode to millions.

use std::io::{self, Read, Seek, SeekFrom};
use std::{panic, ptr, thread};

use crate::base::error::{Problem, Result};

/// A sound file takes a small part of this much stack.
const DEEPEST: usize = 1 << 20;
/// The depth is seen only when a byte is read, and one byte holds up to 36,000 switches. This has
/// room for them.
const STACK_SIZE: usize = 64 << 20;

/// A reader that fails if it is called from far down the stack.
pub(super) struct DepthGuard<R> {
    bytes: R,
    /// The address at which the stack starts.
    top: usize,
}

/// Calls `decode` on a stack of its own, with a reader of `bytes` that fails before that stack is
/// used up.
pub(super) fn with_reader<R: Send>(
    bytes: R,
    decode: impl FnOnce(DepthGuard<R>) -> Result<()> + Send,
) -> Result<()> {
    thread::scope(|scope| {
        let work = || {
            decode(DepthGuard {
                bytes,
                top: stack_address(),
            })
        };

        let worker = thread::Builder::new()
            .stack_size(STACK_SIZE)
            .spawn_scoped(scope, work);
        let worker = worker.map_err(|error| {
            Problem::from(error).at("the decoder of LAZ got no thread with 64 MiB for its stack")
        })?;
        worker
            .join()
            .unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}

fn stack_address() -> usize {
    let local = 0u8;
    ptr::from_ref(&local).addr()
}

impl<R> DepthGuard<R> {
    fn check_depth(&self) -> io::Result<()> {
        if stack_address().abs_diff(self.top) > DEEPEST {
            return Err(io::Error::new(
                io::ErrorKind::InvalidData,
                "the data is damaged",
            ));
        }
        Ok(())
    }
}

impl<R: Read> Read for DepthGuard<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.check_depth()?;
        self.bytes.read(buffer)
    }

    // The decoder takes one byte at a time, which a cursor or a buffer gives faster than the
    // default does.
    fn read_exact(&mut self, buffer: &mut [u8]) -> io::Result<()> {
        self.check_depth()?;
        self.bytes.read_exact(buffer)
    }
}

impl<R: Seek> Seek for DepthGuard<R> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(position)
    }
}
