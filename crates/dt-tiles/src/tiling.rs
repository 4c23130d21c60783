//! The whole job on one machine: rounds of tiles, each over the border of the one before, until one
//! tile holds what is left.

use std::io::{self, Read, Seek, Write};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use simplex_mesh::{BuildError, Control};

use crate::mesh::{LEAST_POINTS, capacity};
use crate::sorting::Sorter;
use crate::source::Stored;
use crate::{Bounds, Cuts, Piece, Scratch, Source, TileError};

/// Tiles are built side by side only if each can have this many points. Smaller ones have too much
/// border.
const LEAST_SHARED: usize = 200_000;
/// In the plane borders are thin, so larger tiles gain nothing. On 19 million LiDAR points, those
/// of five million were slower.
const QUICKEST_PLANAR: usize = 1_000_000;

/// How much memory a triangulation by tiles may take, and who watches it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Tiling {
    memory: usize,
    control: Control,
}

/// What is left to say when the pieces have gone to their sink.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// How many cells there are.
    pub cells: u64,
    /// How many points repeat earlier ones.
    pub duplicates: u64,
    /// How many dimensions the points span. Unless that is all, there are no cells.
    pub dimension: usize,
    /// How many tiles were triangulated, in all rounds.
    pub tiles: u64,
    /// How many points went into each round: all of them, and then each border.
    pub rounds: Vec<u64>,
}

impl Tiling {
    /// Works in about `memory` bytes. The source and the sink come on top.
    pub fn within(memory: usize) -> Self {
        Self {
            memory,
            control: Control::new(),
        }
    }

    /// Limits and watches the work.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Triangulates the points of `source`, and hands each [`Piece`] to `sink` as soon as it is
    /// known, from any thread.
    ///
    /// `scratch` gives an empty file whenever one is needed. Together they hold 8 (D + 3) bytes for
    /// each point, and as much again for each factor of 256 in the number of tiles.
    ///
    /// # Errors
    /// A coordinate is not finite, no progress can be made, the control ended the work, or one of
    /// the three arguments failed.
    pub fn run<const D: usize, const N: usize, S: Read + Write + Seek + Send>(
        &self,
        source: &(impl Source<D> + ?Sized),
        scratch: impl Fn() -> io::Result<S>,
        sink: impl Fn(&Piece<D, N>) -> io::Result<()> + Sync,
    ) -> Result<Summary, TileError> {
        let tally = Arc::new(Tally::default());
        let control = self.control_of_steps(&tally, source.count());
        let borders = Scratch::new(scratch()?);
        let mut summary = Summary {
            rounds: vec![source.count()],
            ..Summary::default()
        };
        let mut border: Option<Stored<'_, S, D>> = None;
        loop {
            let count = border.as_ref().map_or(source.count(), Stored::count);
            let stalls = Cuts::stalls(&summary.rounds, D, capacity::<D>(self.memory) as u64)?;
            let Plan { lanes, capacity } = self.plan::<D>(count, stalls);
            let memory = self.memory / lanes;
            let tiles = Scratch::new(scratch()?);
            let sorter = Sorter {
                scratch: &tiles,
                capacity,
                stalls,
                control: &control,
            };
            let sorted = match &border {
                Some(border) => sorter.sort(border)?,
                None => sorter.sort(source)?,
            };
            summary.dimension = summary.dimension.max(sorted.dimension);

            let next = Mutex::new(Stored::new(&borders));
            let round = Round {
                tiling: self,
                memory,
                sorter,
                tally: &tally,
                border: next,
                sink: &sink,
            };
            round.build_all(&sorted.tiles, lanes)?;
            let next = round
                .border
                .into_inner()
                .unwrap_or_else(PoisonError::into_inner);

            // Points that are flat all stay on the border. Their duplicates are gone once a round
            // has dropped none.
            let is_flat_and_distinct = summary.dimension < D && next.count() == count;
            if next.count() == 0 || is_flat_and_distinct {
                break;
            }
            summary.rounds.push(next.count());
            border = Some(next);
        }
        summary.cells = tally.cells.load(Relaxed);
        summary.duplicates = tally.duplicates.load(Relaxed);
        summary.tiles = tally.tiles.load(Relaxed);
        Ok(summary)
    }

    /// That of a round of `count` points.
    fn plan<const D: usize>(&self, count: u64, stalls: usize) -> Plan {
        let whole = capacity::<D>(self.memory);
        // Where few tiles would do, or progress is hard, the largest ones are best. Threads then
        // share each tile.
        let few = if D == 2 { 1 } else { 2 };
        if count <= few * whole as u64 || stalls > 0 {
            return Plan {
                lanes: 1,
                capacity: whole,
            };
        }
        let lanes = (whole / LEAST_SHARED).clamp(1, work_share::threads());
        let most = capacity::<D>(self.memory / lanes);
        Plan {
            lanes,
            capacity: if D == 2 {
                most.min(QUICKEST_PLANAR)
            } else {
                most
            },
        }
    }

    /// A control that has no limit, and reports the share of all `count` points that are done with,
    /// whatever it is told.
    fn control_of_steps(&self, tally: &Arc<Tally>, count: u64) -> Control {
        let whole = self.control.clone();
        let tally = Arc::clone(tally);
        Control::new().progress(move |_| {
            let retired = tally.retired.load(Relaxed);
            let done = (retired > 0).then(|| retired as f64 / count as f64);
            let goes_on = !tally.has_failed.load(Relaxed) && whole.report(0, done).is_ok();
            if goes_on {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        })
    }
}

/// How a round uses the memory.
struct Plan {
    /// How many tiles are built at once, each in its part of it.
    lanes: usize,
    /// The most points in a tile.
    capacity: usize,
}

/// The counts so far, which all threads add to.
#[derive(Default)]
struct Tally {
    cells: AtomicU64,
    duplicates: AtomicU64,
    tiles: AtomicU64,
    /// The points that no later round will see.
    retired: AtomicU64,
    has_failed: AtomicBool,
}

/// What the tiles of one round share.
struct Round<'a, 'b, S, F, const D: usize> {
    tiling: &'a Tiling,
    /// For one tile.
    memory: usize,
    sorter: Sorter<'a, S>,
    tally: &'a Tally,
    border: Mutex<Stored<'b, S, D>>,
    sink: &'a F,
}

impl<S: Read + Write + Seek + Send, F: Sync, const D: usize> Round<'_, '_, S, F, D> {
    /// Builds `tiles`, at most `lanes` at once.
    fn build_all<const N: usize>(
        &self,
        tiles: &[Stored<'_, S, D>],
        lanes: usize,
    ) -> Result<(), TileError>
    where
        F: Fn(&Piece<D, N>) -> io::Result<()>,
    {
        let next = AtomicUsize::new(0);
        let first_error = Mutex::new(None);
        work_share::map(0..lanes, |_| {
            while !self.tally.has_failed.load(Relaxed) {
                let at = next.fetch_add(1, Relaxed);
                let Some(tile) = tiles.get(at) else { return };
                if let Err(error) = self.build(tile, &boxes_but(tiles, at)) {
                    // The error is stored before the other lanes are stopped, so that it is not
                    // theirs that is reported.
                    first_error
                        .lock()
                        .unwrap_or_else(PoisonError::into_inner)
                        .get_or_insert(error);
                    self.tally.has_failed.store(true, Relaxed);
                }
            }
        });
        first_error
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .map_or(Ok(()), Err)
    }

    /// Builds `tile`, or its parts if it has more cells than were planned for.
    fn build<const N: usize>(
        &self,
        tile: &Stored<'_, S, D>,
        others: &[Bounds<D>],
    ) -> Result<(), TileError>
    where
        F: Fn(&Piece<D, N>) -> io::Result<()>,
    {
        let is_small = tile.count() <= LEAST_POINTS as u64;
        let memory = if is_small { usize::MAX } else { self.memory };
        let piece = match Piece::<D, N>::within(memory, tile.load()?, others, self.sorter.control) {
            Err(TileError::Ended(BuildError::OutOfMemory | BuildError::TooManyCells { .. }))
                if !is_small =>
            {
                // Two thirds, so that two parts will do.
                let parts = Sorter {
                    capacity: tile.count() as usize * 2 / 3,
                    ..self.sorter
                }
                .sort(tile)?
                .tiles;
                for (at, part) in parts.iter().enumerate() {
                    self.build(part, &[others, &boxes_but(&parts, at)].concat())?;
                }
                return Ok(());
            }
            built => built?,
        };

        let cells = piece.cells().len() as u64;
        self.tiling
            .control
            .admit(self.tally.cells.fetch_add(cells, Relaxed) + cells)?;
        (self.sink)(&piece)?;
        self.border
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .extend(piece.border())?;
        self.tally
            .duplicates
            .fetch_add(piece.duplicates().len() as u64, Relaxed);
        self.tally.tiles.fetch_add(1, Relaxed);
        self.tally
            .retired
            .fetch_add(tile.count() - piece.border().len() as u64, Relaxed);
        Ok(self.sorter.control.report(0, None)?)
    }
}

/// The boxes of all `tiles` but the one `at` this position.
fn boxes_but<S, const D: usize>(tiles: &[Stored<'_, S, D>], at: usize) -> Vec<Bounds<D>> {
    tiles[..at]
        .iter()
        .chain(&tiles[at + 1..])
        .flat_map(|tile| tile.footprint.boxes())
        .collect()
}
