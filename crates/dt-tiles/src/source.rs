//! Points that can be read again and again, a batch at a time.

use std::io::{self, Read, Seek, Write};

use crate::{Chain, Footprint, Scratch, Site, TileError};

/// The most sites in a batch or a block: few enough to stay in the cache.
pub(crate) const BATCH: usize = 1 << 13;

/// The input of a [`Tiling`](crate::Tiling), which reads it twice.
pub trait Source<const D: usize> {
    /// How many points there are.
    fn count(&self) -> u64;

    /// Gives all points to `visit`, in batches that are small beside the memory. Each has an index
    /// of its own.
    ///
    /// # Errors
    /// They cannot be read, or `visit` fails.
    fn scan(
        &self,
        visit: &mut dyn FnMut(&[Site<D>]) -> Result<(), TileError>,
    ) -> Result<(), TileError>;
}

impl<const D: usize> Source<D> for [[f64; D]] {
    fn count(&self) -> u64 {
        self.len() as u64
    }

    fn scan(
        &self,
        visit: &mut dyn FnMut(&[Site<D>]) -> Result<(), TileError>,
    ) -> Result<(), TileError> {
        for (first, batch) in (0..).step_by(BATCH).zip(self.chunks(BATCH)) {
            let sites: Vec<_> = (first..)
                .zip(batch)
                .map(|(index, &p)| Site::new(index, p))
                .collect();
            visit(&sites)?;
        }
        Ok(())
    }
}

/// Sites in the scratch space: a tile, or a border.
pub(crate) struct StoredSites<'a, S, const D: usize> {
    scratch: &'a Scratch<S>,
    chain: Chain,
    count: u64,
    pub(crate) footprint: Footprint<D>,
}

impl<'a, S: Read + Write + Seek, const D: usize> StoredSites<'a, S, D> {
    pub(crate) fn new(scratch: &'a Scratch<S>) -> Self {
        Self {
            scratch,
            chain: Chain::default(),
            count: 0,
            footprint: Footprint::default(),
        }
    }

    pub(crate) fn extend(&mut self, sites: &[Site<D>]) -> io::Result<()> {
        let mut words = Vec::new();
        for batch in sites.chunks(BATCH) {
            words.clear();
            for site in batch {
                words.extend(site.words());
                self.footprint.add([site.position; 2]);
            }
            self.scratch.append(&mut self.chain, &words)?;
            self.count += batch.len() as u64;
        }
        Ok(())
    }

    /// All the sites, the last one first.
    pub(crate) fn load(&self) -> io::Result<Vec<Site<D>>> {
        let mut sites = Vec::with_capacity(self.count as usize);
        self.scratch.read(self.chain, |words| {
            sites.extend(Site::from_words(words).rev());
            io::Result::Ok(())
        })?;
        Ok(sites)
    }
}

impl<S: Read + Write + Seek, const D: usize> Source<D> for StoredSites<'_, S, D> {
    fn count(&self) -> u64 {
        self.count
    }

    fn scan(
        &self,
        visit: &mut dyn FnMut(&[Site<D>]) -> Result<(), TileError>,
    ) -> Result<(), TileError> {
        self.scratch.read(self.chain, |words| {
            visit(&Vec::from_iter(Site::from_words(words)))
        })
    }
}
