//! *Orphans*: parts and holes that have no counterpart on the next section.
//!
//! Across from an orphan, the next section's distance is to some other contour, however far that
//! is, so the orphan would close almost on its own plane. Those distances are therefore lowered in
//! magnitude, until it closes about halfway, as in a reconstruction.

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

/// The change that one orphan makes to the distances of the next section.
pub(super) struct Shadow {
    bounds: Bounds<2>,
    /// The nodes within `bounds` that change.
    lowered: Vec<LoweredNode>,
}

struct LoweredNode {
    /// Its place in the raster.
    at: usize,
    /// Its new distance, which has the sign of the old one.
    distance: f32,
}

/// The parts and holes of one plane.
pub(super) struct Components {
    components: Vec<Component>,
    closing: Closing,
}

struct Component {
    pixels: Mask,
    /// -1 for a part, and 1 for a hole.
    sign: f64,
}

impl Components {
    pub(super) fn of(distances: &Distances, closing: Closing) -> Self {
        let raster = &distances.raster;
        let mut runs = Vec::new();
        for (j, row) in raster.values.chunks(raster.size[0]).enumerate() {
            runs.extend(Run::where_true(0, j, 0..row.len(), |i| row[i][0] < 0.0));
        }
        let inside = Mask::from_runs(runs);

        let mut components = Vec::new();
        for (masks, sign) in [(inside.parts(), -1.0), (inside.holes(), 1.0)] {
            components.extend(masks.into_iter().map(|pixels| Component { pixels, sign }));
        }
        Self {
            components,
            closing,
        }
    }

    /// The shadows that the orphans among them cast on the `other` section, which is `step` away.
    /// `direction` times `motion` leads there.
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
        for Component { pixels, sign } in &self.components {
            let nodes = || pixels.voxels().map(|[i, j, _]| own.raster.node([i, j]));
            let has_counterpart = nodes().any(|p| sign * other.at(carried(p, direction)) > 0.0);
            if has_counterpart {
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
                    let distance = (-sign * new) as f32;
                    lowered.push(LoweredNode { at, distance });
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
    /// Applies `shadow`. Where several fall on a node, the least magnitude wins.
    pub(super) fn lower(&mut self, shadow: &Shadow) {
        self.lowered_boxes.push(shadow.bounds);
        for &LoweredNode { at, distance: new } in &shadow.lowered {
            let [old] = &mut self.raster.values[at];
            if new.abs() < old.abs() {
                *old = new;
            }
        }
    }
}
