//! The automatic choice between insertion and shelling, for points that are not on two planes.
//!
//! Insertion is several times faster, as long as its intermediate meshes are no larger than its
//! result. But an intermediate mesh can be far larger, and while insertion runs, a mesh that will
//! shrink again looks just like one that will stay large. Shelling makes only the final cells. So
//! the two race:
//!
//! 1. Insertion runs alone until it has done more work, or made more cells, than ordinary input
//!    needs.
//! 2. From then on, what insertion does in excess earns the shelling a [budget](shelling_budget) of
//!    tests. Whenever insertion reports, the shelling runs until it has spent that budget. This is
//!    the lesser share of the time, and includes the shelling's preparation.
//! 3. The first to finish wins. The shelling also wins if insertion has too many cells, or runs out
//!    of memory.
//!
//! All of this goes by counts and never by a clock, so on one thread the choice is reproducible.

use std::ops::ControlFlow;

use dt3_incremental::Status;
use dt3_planes::{PartialMesh, Shelling};

use crate::{Algorithm, BuildError, Control, MAX_CELLS, Mesh, PlaneSet, Sink, Streamed};

/// The work for each point that insertion may do alone. A uniform cloud needs 25.
const ORDINARY_WORK_PER_POINT: u64 = 120;
/// The cells for each point that insertion may make alone. A uniform cloud needs 7.
const ORDINARY_CELLS_PER_POINT: u64 = 32;
/// The tests that the shelling earns for each further unit of insertion's work. A unit is a whole
/// cell that insertion visits or digs out, and a test is of one site or box.
const TESTS_PER_EXCESS_WORK: u64 = 2;
/// The tests that the shelling earns for each further cell.
const TESTS_PER_EXCESS_CELL: u64 = 4;
/// The tests for each point that the shelling must have earned before it starts. They pay for its
/// sort and its first cell.
const SETUP_TESTS_PER_POINT: u64 = 64;
/// The cells that a stream may hold however few its points are: 140 MB for insertion, and as much
/// again for the shelling.
const MIN_HELD_CELLS: u64 = 1 << 22;

enum Winner<'a> {
    Insertion(Mesh),
    /// The shelling has finished, or is the only one that can go on.
    Shelling(Box<PartialMesh<'a>>),
}

/// The mesh, and the algorithm that won.
pub(crate) fn mesh(
    points: &[[f64; 3]],
    planes: Option<&PlaneSet>,
    control: &Control,
) -> Result<(Algorithm, Mesh), BuildError> {
    match race(points, planes, control, u64::MAX)? {
        Winner::Insertion(mesh) => Ok((Algorithm::Incremental, mesh)),
        Winner::Shelling(partial) => Ok((Algorithm::Shelling, partial.finish()?)),
    }
}

/// Hands the cells to `sink`, in O(n) memory, and says which algorithm won.
///
/// A mesh with a bounded number of cells for each point is O(n) memory too. So the race runs within
/// that bound, and only a larger result is streamed by the shelling as it is found.
pub(crate) fn stream(
    points: &[[f64; 3]],
    planes: Option<&PlaneSet>,
    control: &Control,
    mut sink: impl Sink,
) -> Result<(Algorithm, Streamed), BuildError> {
    let max_held =
        (ORDINARY_CELLS_PER_POINT * points.len() as u64).clamp(MIN_HELD_CELLS, MAX_CELLS);
    let limited = control.clone().max_cells(max_held);
    match race(points, planes, &limited, max_held)? {
        Winner::Insertion(mesh) => {
            let mut streamed = Streamed::default();
            streamed.emit_all(mesh, control, &mut sink)?;
            Ok((Algorithm::Incremental, streamed))
        }
        Winner::Shelling(partial) => Ok((Algorithm::Shelling, partial.stream(control, sink)?)),
    }
}

/// Runs until one of the two has finished, insertion passes the limit of `control`, or the shelling
/// holds `max_held` cells.
fn race<'a>(
    points: &'a [[f64; 3]],
    planes: Option<&PlaneSet>,
    control: &Control,
    max_held: u64,
) -> Result<Winner<'a>, BuildError> {
    let mut shelling = LazyShelling {
        points,
        planes,
        control,
        max_held,
        partial: None,
    };

    // The callback can only stop insertion, so the reason for a stop is kept here.
    let mut shelling_won = Ok(false);
    let inserted = dt3_incremental::triangulate_supervised(points, control, |status| {
        let budget = shelling_budget(status, points.len() as u64);
        if budget > 0 {
            shelling_won = shelling.run_until(budget);
        }
        match shelling_won {
            Ok(false) => ControlFlow::Continue(()),
            Ok(true) | Err(_) => ControlFlow::Break(()),
        }
    });

    // An intermediate mesh may pass a limit that the result does not, so this is no error yet.
    let insertion_overflowed = matches!(
        inserted,
        Err(BuildError::TooManyCells { .. } | BuildError::OutOfMemory)
    );
    if shelling_won? || insertion_overflowed {
        Ok(Winner::Shelling(shelling.take_or_start()?))
    } else {
        Ok(Winner::Insertion(inserted?))
    }
}

/// A shelling that is not set up until its first turn, which ordinary input never gives it.
struct LazyShelling<'a, 'b> {
    points: &'a [[f64; 3]],
    planes: Option<&'b PlaneSet>,
    control: &'b Control,
    max_held: u64,
    partial: Option<Box<PartialMesh<'a>>>,
}

impl<'a> LazyShelling<'a, '_> {
    /// Shells until `budget` tests have been made in all. Says whether the shelling has won: it has
    /// finished, or holds as many cells as it may and must stream the rest.
    fn run_until(&mut self, budget: u64) -> Result<bool, BuildError> {
        let partial = self.take_or_start()?;
        let partial = self.partial.insert(partial);
        let has_finished = partial.grow(budget, self.max_held)?;
        Ok(has_finished || partial.cell_count() as u64 == self.max_held)
    }

    /// The shelling so far, or a new one if it has had no turn.
    fn take_or_start(&mut self) -> Result<Box<PartialMesh<'a>>, BuildError> {
        if let Some(partial) = self.partial.take() {
            return Ok(partial);
        }
        let shelling = Shelling::new(self.points, self.planes)?;
        Ok(Box::new(PartialMesh::new(shelling, self.control)))
    }
}

/// How many tests the shelling may have made in all, when insertion has reached `status`.
fn shelling_budget(status: Status, point_count: u64) -> u64 {
    let excess_work = status
        .work
        .saturating_sub(ORDINARY_WORK_PER_POINT * point_count);
    let excess_cells = (status.cells as u64).saturating_sub(ORDINARY_CELLS_PER_POINT * point_count);
    let earned = u64::max(
        excess_work * TESTS_PER_EXCESS_WORK,
        excess_cells * TESTS_PER_EXCESS_CELL,
    );
    earned.saturating_sub(SETUP_TESTS_PER_POINT * point_count)
}

#[cfg(test)]
mod tests {
    use test_kit::{Random, samples};

    use super::*;

    #[test]
    fn a_shelling_whose_searches_are_quadratic_spends_only_what_it_has_earned() {
        let random = &mut Random::new(1);
        let on_sphere =
            |p: [f64; 3]| p.map(|x| 100.0 + x / p.iter().map(|x| x * x).sum::<f64>().sqrt());
        let mut points = samples::skew_lines(random, 400);
        points.extend(
            samples::uniform::<3>(random, 3000)
                .into_iter()
                .map(|p| on_sphere(p.map(|x| x - 0.5))),
        );
        let control = Control::default();
        let mut shelling = PartialMesh::new(Shelling::new(&points, None).unwrap(), &control);
        let mut turns = 0;
        let inserted = dt3_incremental::triangulate_supervised(&points, &control, |status| {
            let tests = shelling_budget(status, points.len() as u64);
            if tests > 0 {
                turns += 1;
                assert_eq!(shelling.grow(tests, u64::MAX), Ok(false));
                // The last search that a turn starts may look at every site a few times, exactly.
                assert!(
                    shelling.work() < tests + 2000 * points.len() as u64,
                    "{} of {tests}",
                    shelling.work()
                );
            }
            ControlFlow::Continue(())
        });
        assert!(inserted.is_ok() && turns > 0 && shelling.cell_count() == 0);
    }
}
