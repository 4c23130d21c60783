//! A cloud on disk, triangulated by tiles.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use delamina_io::{Cloud, ScratchFolder, Spool};
use dt_tiles::{Control, Piece, Site, Source, Summary, TileError, Tiling};
use terrain_model::Terrain;

use crate::ground::in_space;
use crate::{Bands, Conflicts, Ground};

/// The bytes that are set aside for the program's code, its stacks and its buffers.
pub const PROGRAM: u64 = 48_000_000;
/// The corners or the pixels that a thread gathers before it writes them.
const BATCH: usize = 1 << 16;

/// What is triangulated, and with what means.
pub struct Job<'a> {
    /// The points.
    pub cloud: &'a Cloud,
    /// Where the tiles and the cells go.
    pub scratch: &'a ScratchFolder,
    /// The bytes for the whole process.
    pub memory: u64,
    /// The limit on the cells, and the progress.
    pub control: Control,
    /// Whether the cells are kept, and not only counted.
    pub keeps_cells: bool,
}

/// The result of a [`Job`].
#[derive(Default)]
pub struct Tiled {
    /// The counts.
    pub summary: Summary,
    /// The cells, if they were to be kept.
    pub cells: Option<Spool>,
    /// The points that differ only in height.
    pub conflicts: Conflicts,
    /// Of a terrain, the triangles that are left.
    pub ground: Ground,
}

impl Job<'_> {
    /// Triangulates the first `D` coordinates, into cells of `N = D + 1` corners.
    ///
    /// # Errors
    /// Those of [`Tiling::run`].
    pub fn triangulate<const D: usize, const N: usize>(&self) -> Result<Tiled, TileError> {
        self.run(|piece: &Piece<D, N>, tiled| self.keep(piece.cells(), tiled))
    }

    /// Triangulates in x and y, trims the triangles as `terrain` says, and paints them into any
    /// `bands`.
    ///
    /// # Errors
    /// Those of [`Tiling::run`].
    pub fn terrain(&self, terrain: &Terrain, bands: Option<&Bands>) -> Result<Tiled, TileError> {
        self.run(|piece: &Piece<2, 3>, tiled| {
            let ground = paint(piece, terrain, bands)?;
            lock(tiled).ground.add(ground);

            let kept = piece
                .corners()
                .filter(|&corners| terrain.keeps(&in_space(corners)));
            self.keep(kept.map(|corners| corners.map(|site| site.index)), tiled)
        })
    }

    /// Runs the tiles, and gives each piece to `take`, with the result so far.
    fn run<const D: usize, const N: usize>(
        &self,
        take: impl Fn(&Piece<D, N>, &Mutex<Tiled>) -> io::Result<()> + Sync,
    ) -> Result<Tiled, TileError> {
        let mut tiled = Tiled::default();
        if self.keeps_cells {
            tiled.cells = Some(self.scratch.spool(self.cloud.count)?);
        }
        let tiled = Mutex::new(tiled);

        // If the program itself takes most of the limit or more, the tiles still get a quarter of
        // it.
        let memory = self.memory.saturating_sub(PROGRAM).max(self.memory / 4);
        let memory = usize::try_from(memory).unwrap_or(usize::MAX);
        let tiling = Tiling::within(memory).control(self.control.clone());
        let sink = |piece: &Piece<D, N>| {
            lock(&tiled).conflicts.add(piece);
            take(piece, &tiled)
        };
        let summary = tiling.run(&Points(self.cloud), || self.scratch.file(), sink)?;
        Ok(Tiled {
            summary,
            ..tiled.into_inner().unwrap_or_else(PoisonError::into_inner)
        })
    }

    /// Adds `cells` to the spool, if there is one.
    fn keep<const N: usize>(
        &self,
        mut cells: impl Iterator<Item = [u64; N]>,
        tiled: &Mutex<Tiled>,
    ) -> io::Result<()> {
        // Each batch is gathered without the lock, so that other threads can write meanwhile.
        let mut batch = Vec::new();
        loop {
            batch.clear();
            batch.extend(cells.by_ref().take(BATCH / N));
            match &mut lock(tiled).cells {
                Some(spool) if !batch.is_empty() => spool.extend(batch.as_flattened())?,
                _ => return Ok(()),
            }
        }
    }
}

/// Trims the triangles of `piece`, and stores the pixels of the rest in any `bands`.
fn paint(piece: &Piece<2, 3>, terrain: &Terrain, bands: Option<&Bands>) -> io::Result<Ground> {
    let Some(bands) = bands else {
        return Ground::paint(piece, terrain, None, |_| Ok(()));
    };
    let mut pixels = Vec::new();
    let ground = Ground::paint(piece, terrain, Some(&bands.frame), |pixel| {
        pixels.push(pixel);
        if pixels.len() >= BATCH {
            bands.store(&mut pixels)?;
        }
        io::Result::Ok(())
    })?;
    bands.store(&mut pixels)?;
    Ok(ground)
}

fn lock(tiled: &Mutex<Tiled>) -> MutexGuard<'_, Tiled> {
    tiled.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A cloud as sites. A third coordinate of those in the plane is their height.
struct Points<'a>(&'a Cloud);

impl<const D: usize> Source<D> for Points<'_> {
    fn count(&self) -> u64 {
        self.0.count
    }

    fn scan(
        &self,
        visit: &mut dyn FnMut(&[Site<D>]) -> Result<(), TileError>,
    ) -> Result<(), TileError> {
        let cloud = self.0;
        let mut sites = Vec::new();
        cloud.for_each_block(|first, block| {
            let rows = (first..).zip(block.chunks_exact(cloud.dimension));
            sites.clear();
            sites.extend(rows.map(|(index, row)| Site::of_row(index, row)));
            visit(&sites)
        })
    }
}
