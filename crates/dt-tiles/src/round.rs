//! One round: its tiles are built side by side, and their borders are collected for the next.

use std::io::{self, Read, Seek, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use simplex_mesh::{BuildError, Control};

use crate::mesh::MIN_POINTS;
use crate::sorting::Sorter;
use crate::source::StoredSites;
use crate::{Bounds, Piece, Source, TileError};

/// The counts so far, which all threads add to.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) cells: AtomicU64,
    pub(crate) duplicates: AtomicU64,
    pub(crate) tiles: AtomicU64,
    /// The points that no later round will see.
    pub(crate) retired: AtomicU64,
    pub(crate) has_failed: AtomicBool,
}

/// What the tiles of one round share.
pub(crate) struct Round<'a, 'b, S, F, const D: usize> {
    /// The caller's control, which limits the number of cells of all tiles together.
    pub(crate) cell_limit: &'a Control,
    /// The bytes that one tile may take.
    pub(crate) memory: usize,
    pub(crate) sorter: Sorter<'a, S>,
    pub(crate) tally: &'a Tally,
    /// The sites that go on to the next round.
    pub(crate) border: Mutex<StoredSites<'b, S, D>>,
    pub(crate) sink: &'a F,
}

impl<'b, S: Read + Write + Seek + Send, F: Sync, const D: usize> Round<'_, 'b, S, F, D> {
    /// Builds `tiles`, at most `workers` at once, and returns their borders.
    pub(crate) fn build_all<const N: usize>(
        self,
        tiles: &[StoredSites<'_, S, D>],
        workers: usize,
    ) -> Result<StoredSites<'b, S, D>, TileError>
    where
        F: Fn(&Piece<D, N>) -> io::Result<()>,
    {
        let next = AtomicUsize::new(0);
        let first_error = Mutex::new(None);
        work_share::map(0..workers, |_| {
            while !self.tally.has_failed.load(Relaxed) {
                let at = next.fetch_add(1, Relaxed);
                let Some(tile) = tiles.get(at) else { return };
                if let Err(error) = self.build(tile, &boxes_of_others(tiles, at)) {
                    // Stopping the other workers makes them fail too. Store this error first, so
                    // that it is the one reported.
                    lock(&first_error).get_or_insert(error);
                    self.tally.has_failed.store(true, Relaxed);
                }
            }
        });

        if let Some(error) = lock(&first_error).take() {
            return Err(error);
        }
        Ok(self
            .border
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner))
    }

    /// Builds `tile`, or its parts if it has more cells than were planned for.
    fn build<const N: usize>(
        &self,
        tile: &StoredSites<'_, S, D>,
        others: &[Bounds<D>],
    ) -> Result<(), TileError>
    where
        F: Fn(&Piece<D, N>) -> io::Result<()>,
    {
        // The smallest tiles have no limit on their memory, so that the splitting ends.
        let is_small = tile.count() <= MIN_POINTS as u64;
        let memory = if is_small { usize::MAX } else { self.memory };
        match Piece::within(memory, tile.load()?, others, self.sorter.control) {
            Ok(piece) => self.deliver(&piece, tile.count()),
            Err(error) if is_too_large(&error) && !is_small => self.build_in_parts(tile, others),
            Err(error) => Err(error),
        }
    }

    fn build_in_parts<const N: usize>(
        &self,
        tile: &StoredSites<'_, S, D>,
        others: &[Bounds<D>],
    ) -> Result<(), TileError>
    where
        F: Fn(&Piece<D, N>) -> io::Result<()>,
    {
        // With room for two thirds of the points in each, two parts will do.
        let sorter = Sorter {
            capacity: tile.count() as usize * 2 / 3,
            ..self.sorter
        };
        let parts = sorter.sort(tile)?.tiles;
        for (at, part) in parts.iter().enumerate() {
            let around = [others, &boxes_of_others(&parts, at)].concat();
            self.build(part, &around)?;
        }
        Ok(())
    }

    /// Hands the `piece` of a tile of so many `sites` to the sink, stores its border, and counts
    /// it.
    fn deliver<const N: usize>(&self, piece: &Piece<D, N>, sites: u64) -> Result<(), TileError>
    where
        F: Fn(&Piece<D, N>) -> io::Result<()>,
    {
        let cells = piece.cells().len() as u64;
        let cells_before = self.tally.cells.fetch_add(cells, Relaxed);
        self.cell_limit.admit(cells_before + cells)?;

        (self.sink)(piece)?;
        lock(&self.border).extend(piece.border())?;

        let duplicates = piece.duplicates().len() as u64;
        let retired = sites - piece.border().len() as u64;
        self.tally.duplicates.fetch_add(duplicates, Relaxed);
        self.tally.tiles.fetch_add(1, Relaxed);
        self.tally.retired.fetch_add(retired, Relaxed);
        Ok(self.sorter.control.report(0, None)?)
    }
}

fn is_too_large(error: &TileError) -> bool {
    matches!(
        error,
        TileError::Ended(BuildError::OutOfMemory | BuildError::TooManyCells { .. })
    )
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The boxes of all `tiles` but the one `at` this position.
fn boxes_of_others<S, const D: usize>(
    tiles: &[StoredSites<'_, S, D>],
    at: usize,
) -> Vec<Bounds<D>> {
    tiles[..at]
        .iter()
        .chain(&tiles[at + 1..])
        .flat_map(|tile| tile.footprint.boxes())
        .collect()
}
