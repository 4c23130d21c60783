//! Insertion, with shelling as its way out.
//!
//! Insertion is several times faster while the meshes on its way are no larger than its result.
//! From inside, a mesh that swells and will collapse looks just like one that is large for good. So
//! once insertion has done more than ordinary input needs, a shelling starts beside it, and gets a
//! lesser share of the time, its preparation included. The first to end wins. All of this goes by
//! counts, so on one thread the choice is reproducible.

use std::ops::ControlFlow;

use dt3_incremental::Status;
use dt3_planes::{PartialMesh, Shelling};

use crate::{Algorithm, BuildError, Control, MAX_CELLS, Mesh, PlaneSet, Sink, Streamed};

/// The work and the cells, for each point, that insertion may reach alone. A uniform cloud needs 25
/// and 7.
const ORDINARY_WORK: u64 = 120;
const ORDINARY_CELLS: u64 = 32;
/// The tests that the shelling earns for each further unit of insertion's work, or for each further
/// cell.
const TESTS_A_UNIT: u64 = 2;
const TESTS_A_CELL: u64 = 4;
/// The tests for each point that it must have earned before it starts, which pay for its sort and
/// its first cell.
const ENTRY_FEE: u64 = 64;
/// The cells that a stream may hold however few its points are: 140 MB, and as much again for the
/// rival's.
const FEW_CELLS: u64 = 1 << 22;

enum Winner<'a> {
    Insertion(Mesh),
    /// It has ended, or is the only one that can go on.
    Shelling(Box<PartialMesh<'a>>),
}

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

/// A mesh of a bounded number of cells for each point is O(n) memory too. So a stream shells only
/// past that bound.
pub(crate) fn stream(
    points: &[[f64; 3]],
    planes: Option<&PlaneSet>,
    control: &Control,
    mut sink: impl Sink,
) -> Result<(Algorithm, Streamed), BuildError> {
    let room = (ORDINARY_CELLS * points.len() as u64).clamp(FEW_CELLS, MAX_CELLS);
    match race(points, planes, &control.clone().max_cells(room), room)? {
        Winner::Insertion(mesh) => {
            let mut streamed = Streamed::default();
            streamed.emit_all(mesh, control, &mut sink)?;
            Ok((Algorithm::Incremental, streamed))
        }
        Winner::Shelling(partial) => Ok((Algorithm::Shelling, partial.stream(control, sink)?)),
    }
}

/// Runs until one of the two has ended, insertion passes the limit of `control`, or the shelling
/// has `room` cells.
fn race<'a>(
    points: &'a [[f64; 3]],
    planes: Option<&PlaneSet>,
    control: &Control,
    room: u64,
) -> Result<Winner<'a>, BuildError> {
    let start = || {
        Shelling::new(points, planes).map(|shelling| Box::new(PartialMesh::new(shelling, control)))
    };
    let mut rival = None;
    let mut take_turn = |tests: u64| -> Result<bool, BuildError> {
        let rival = match &mut rival {
            Some(rival) => rival,
            none => none.insert(start()?),
        };
        Ok(rival.grow(tests, room)? || rival.cell_count() as u64 == room)
    };
    let mut rival_wins = Ok(false);
    let inserted = dt3_incremental::triangulate_supervised(points, control, |status| {
        let tests = earned(status, points.len() as u64);
        if tests > 0 {
            rival_wins = take_turn(tests);
        }
        if rival_wins == Ok(false) {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    match (inserted, rival_wins?) {
        // A mesh on the way may pass a limit that the result does not.
        (Err(BuildError::TooManyCells { .. } | BuildError::OutOfMemory), _) | (_, true) => {
            Ok(Winner::Shelling(rival.map_or_else(start, Ok)?))
        }
        (inserted, false) => Ok(Winner::Insertion(inserted?)),
    }
}

/// The tests that the shelling may have made by now.
fn earned(status: Status, points: u64) -> u64 {
    let by_work = status.work.saturating_sub(ORDINARY_WORK * points) * TESTS_A_UNIT;
    let by_cells = (status.cells as u64).saturating_sub(ORDINARY_CELLS * points) * TESTS_A_CELL;
    by_work.max(by_cells).saturating_sub(ENTRY_FEE * points)
}

#[cfg(test)]
mod tests {
    use test_kit::{Random, samples};

    use super::*;

    #[test]
    fn a_rival_whose_searches_are_quadratic_spends_only_what_it_has_earned() {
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
        let mut rival = PartialMesh::new(Shelling::new(&points, None).unwrap(), &control);
        let mut turns = 0;
        let inserted = dt3_incremental::triangulate_supervised(&points, &control, |status| {
            let tests = earned(status, points.len() as u64);
            if tests > 0 {
                turns += 1;
                assert_eq!(rival.grow(tests, u64::MAX), Ok(false));
                // The last search that a turn starts may look at every site a few times, exactly.
                assert!(
                    rival.work() < tests + 2000 * points.len() as u64,
                    "{} of {tests}",
                    rival.work()
                );
            }
            ControlFlow::Continue(())
        });
        assert!(inserted.is_ok() && turns > 0 && rival.cell_count() == 0);
    }
}
