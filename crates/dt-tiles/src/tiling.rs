//! The whole job on one machine: rounds of tiles, each over the border of the one before, until one
//! tile holds what is left.

use std::io::{self, Read, Seek, Write};
use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use simplex_mesh::Control;

use crate::mesh::capacity;
use crate::round::{Round, Tally};
use crate::sorting::Sorter;
use crate::source::StoredSites;
use crate::{Cuts, Piece, Scratch, Source, TileError};

/// Tiles are built side by side only if each can have this many points. Smaller ones have too much
/// border.
const MIN_PARALLEL_POINTS: usize = 200_000;
/// The most points in a tile in the plane. Borders are thin there, so larger tiles gain nothing. On
/// 19 million LiDAR points, tiles of five million were slower.
const MAX_PLANAR_POINTS: usize = 1_000_000;

/// How much memory a triangulation by tiles may take, and who watches it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Tiling {
    memory: usize,
    control: Control,
}

/// The counts of a finished triangulation, whose pieces have gone to the sink.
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

        // The first round reads the source, and each later one the border of the round before.
        let mut border: Option<StoredSites<'_, S, D>> = None;
        loop {
            let count = border.as_ref().map_or(source.count(), StoredSites::count);
            let stalls = Cuts::stalls(&summary.rounds, D, capacity::<D>(self.memory) as u64)?;
            let RoundPlan { workers, capacity } = self.plan::<D>(count, stalls);
            let memory = self.memory / workers;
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

            let round = Round {
                cell_limit: &self.control,
                memory,
                sorter,
                tally: &tally,
                border: Mutex::new(StoredSites::new(&borders)),
                sink: &sink,
            };
            let next = round.build_all(&sorted.tiles, workers)?;

            // Points that do not span all dimensions have no cells, so all stay on the border. The
            // rounds then only find duplicates, which are gone once a round has dropped none.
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

    /// The plan for a round of `count` points, after `stalls` rounds without progress.
    fn plan<const D: usize>(&self, count: u64, stalls: usize) -> RoundPlan {
        let whole = capacity::<D>(self.memory);
        // Where few tiles would do, or progress is hard, the largest ones are best. Threads then
        // share each tile.
        let few = if D == 2 { 1 } else { 2 };
        if count <= few * whole as u64 || stalls > 0 {
            return RoundPlan {
                workers: 1,
                capacity: whole,
            };
        }

        let workers = (whole / MIN_PARALLEL_POINTS).clamp(1, work_share::threads());
        let mut capacity = capacity::<D>(self.memory / workers);
        if D == 2 {
            capacity = capacity.min(MAX_PLANAR_POINTS);
        }
        RoundPlan { workers, capacity }
    }

    /// The control for sorting and for the builders of the tiles.
    ///
    /// It has no limit on cells, and ignores the progress of a single step. It reports to the
    /// caller's control the share of all `count` points that are retired, and stops once any tile
    /// has failed.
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
struct RoundPlan {
    /// How many tiles are built at once, each in an equal share of the memory.
    workers: usize,
    /// The most points in a tile.
    capacity: usize,
}
