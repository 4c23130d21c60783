//! Parts and holes that have no counterpart on the next plane.
//!
//! There the distance is that to some other contour, however far, and the orphan would close almost
//! on its own plane. So the next plane's distances are lowered across from it, until it closes
//! about halfway, as in a reconstruction.

use geom_predicates::Point2;
use geom_predicates::vector::along;
use label_map::{Mask, Run};

use super::distance::Distances;
use super::raster::Raster;
use crate::bounds::Bounds;

/// How far an orphan goes on.
#[derive(Clone, Copy)]
pub(crate) enum Closing {
    /// About halfway, but a thin one is no needle.
    Halfway,
    /// Until it has about the volume of half a slice, since it stands for voxels of that thickness.
    AsVoxels,
}

/// What one orphan asks of the next plane.
pub(super) struct Shadow {
    bounds: Bounds<2>,
    /// New distances for some nodes within those, each after its place. Each has the sign of the
    /// old one.
    lowered: Vec<(usize, f32)>,
}

/// The parts and holes of one plane.
pub(super) struct Pieces {
    pieces: Vec<Piece>,
    closing: Closing,
}

struct Piece {
    pixels: Mask,
    /// -1 for a part, and 1 for a hole.
    sign: f64,
}

impl Pieces {
    pub(super) fn of(distances: &Distances, closing: Closing) -> Self {
        let raster = &distances.raster;
        let mut runs = Vec::new();
        for (j, row) in raster.values.chunks(raster.size[0]).enumerate() {
            runs.extend(Run::where_true(0, j, 0..row.len(), |i| row[i][0] < 0.0));
        }
        let inside = Mask::from_runs(runs);
        let parts = inside
            .parts()
            .into_iter()
            .map(|pixels| Piece { pixels, sign: -1.0 });
        let holes = inside
            .holes()
            .into_iter()
            .map(|pixels| Piece { pixels, sign: 1.0 });
        Self {
            pieces: parts.chain(holes).collect(),
            closing,
        }
    }

    /// What the orphans among them ask of the `other` plane, which is `step` away. `direction`
    /// times `motion` leads there.
    pub(super) fn shadows(
        &self,
        own: &Distances,
        other: &Distances,
        step: f64,
        motion: &Raster<2>,
        direction: f64,
    ) -> Vec<Shadow> {
        let carried = |p: Point2, direction: f64| {
            let middle = along(p, motion.at(p), direction / 2.0);
            along(p, motion.at(middle), direction)
        };
        let mut shadows = Vec::new();
        for Piece { pixels, sign } in &self.pieces {
            let nodes = || pixels.voxels().map(|[i, j, _]| own.raster.node([i, j]));
            if nodes().any(|p| sign * other.at(carried(p, direction)) > 0.0) {
                continue;
            }
            // A part of radius r against the distance d closes after r / (r + d) of the step.
            let radius = nodes().map(|p| sign * own.at(p)).fold(0.0, f64::max);
            let share = match self.closing {
                Closing::Halfway => (3.0 * radius / step).min(0.5),
                Closing::AsVoxels => 0.7,
            };
            let least = radius * (1.0 - share) / share;
            let across = Bounds::around(nodes().map(|p| carried(p, direction))).widened(2.0);
            let mut lowered = Vec::new();
            for (at, p) in other.raster.nodes_in(across) {
                let old = -sign * f64::from(other.raster.values[at][0]);
                let new = least + (-sign * own.at(carried(p, -direction))).max(0.0);
                if new < old {
                    lowered.push((at, (-sign * new) as f32));
                }
            }
            shadows.push(Shadow {
                bounds: across,
                lowered,
            });
        }
        shadows
    }
}

impl Distances {
    pub(super) fn lower(&mut self, shadow: &Shadow) {
        self.pockets.push(shadow.bounds);
        for &(at, new) in &shadow.lowered {
            let [old] = &mut self.raster.values[at];
            if new.abs() < old.abs() {
                *old = new;
            }
        }
    }
}
