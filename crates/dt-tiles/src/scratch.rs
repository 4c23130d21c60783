//! Lists of numbers that grow side by side in one file, and take no memory as they do.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Space for [`Chain`]s, which threads can share.
pub struct Scratch<S>(Mutex<S>);

/// A linked list of blocks in a [`Scratch`], which points to its last block.
///
/// In the store, each block has a header of two words: the `Chain` of the blocks before it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Chain {
    /// The offset of the last block's header, in bytes.
    start: u64,
    /// The words of the last block, or 0 if there is none.
    words: u64,
}

impl<S: Read + Write + Seek> Scratch<S> {
    /// Uses `store`, from its end onwards.
    pub fn new(store: S) -> Self {
        Self(Mutex::new(store))
    }

    /// Adds `block` to `chain`.
    ///
    /// # Errors
    /// The store is full.
    pub fn append(&self, chain: &mut Chain, block: &[u64]) -> io::Result<()> {
        if block.is_empty() {
            return Ok(());
        }
        let mut store = self.store();
        let start = store.seek(SeekFrom::End(0))?;
        store.write_all(bytemuck::bytes_of(&[chain.start, chain.words]))?;
        store.write_all(bytemuck::cast_slice(block))?;
        *chain = Chain {
            start,
            words: block.len() as u64,
        };
        Ok(())
    }

    /// Gives each block of `chain` to `visit`, the last one first.
    ///
    /// # Errors
    /// The store cannot be read, or `visit` fails.
    pub fn read<E: From<io::Error>>(
        &self,
        mut chain: Chain,
        mut visit: impl FnMut(&[u64]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut words = Vec::new();
        while chain.words > 0 {
            words.resize(2 + chain.words as usize, 0);
            let mut store = self.store();
            store.seek(SeekFrom::Start(chain.start))?;
            store.read_exact(bytemuck::cast_slice_mut(&mut words))?;
            // Release the lock, since `visit` may append.
            drop(store);
            chain = Chain {
                start: words[0],
                words: words[1],
            };
            visit(&words[2..])?;
        }
        Ok(())
    }

    fn store(&self) -> MutexGuard<'_, S> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
