//! The layers in order, and which of them are joined.

use geom_predicates::{Point3, Sign};

use crate::counterpart::{self, Neighbour};
use crate::layer::Layer;
use crate::spacing::common_direction;
use crate::vector::{difference, dot};
use crate::{ContourError, Reconstruction, gaps};

/// The most planes of a sweep whose order is found by comparing each with each.
const MOST_RANKED: usize = 1 << 13;

pub(crate) struct Stack {
    pub(crate) layers: Vec<Layer>,
    /// The distance from each layer to the next.
    pub(crate) steps: Vec<f64>,
    /// Whether a slab joins each layer to the next.
    pub(crate) joined: Vec<bool>,
    pub(crate) is_parallel: bool,
}

impl Stack {
    /// Orders `layers`, which come in the order of the input. There is at least one.
    pub(crate) fn new(mut layers: Vec<Layer>, options: &Reconstruction) -> Result<Self, ContourError> {
        let is_parallel =
            layers.iter().all(|layer| layer.outline.plane.is_parallel_to(&layers[0].outline.plane));
        if is_parallel {
            layers.sort_by(|a, b| b.outline.plane.side(a.outline.point(0)).into());
        } else if first_cut(&layers).is_err() {
            layers = by_rank(layers);
            first_cut(&layers)?;
        }
        let steps: Vec<_> = layers.windows(2).map(|pair| pair[0].distance_to(&pair[1])).collect();
        let joined = gaps::joined(&steps, options.max_gap, options.spacing);
        Ok(Self { layers, steps, joined, is_parallel })
    }

    /// The layer before `at` (side 0) or after it (side 1), and the number of the step to it.
    pub(crate) fn beside(&self, at: usize, side: usize) -> Option<(usize, usize)> {
        let step = (at + side).checked_sub(1).filter(|&step| step < self.steps.len())?;
        Some((step + side, step))
    }

    /// [`beside`](Self::beside), if a slab joins the two.
    pub(crate) fn joined_beside(&self, at: usize, side: usize) -> Option<(usize, usize)> {
        self.beside(at, side).filter(|&(_, step)| self.joined[step])
    }

    /// Which side of the plane of layer `at` the layer `other` is on.
    pub(crate) fn side(&self, at: usize, other: usize) -> Sign {
        self.layers[at].outline.plane.side(self.layers[other].outline.point(0))
    }

    /// Marks the orphans, and adds their shadows. Edges are about `detail` long.
    pub(crate) fn cast_shadows(&mut self, detail: f64) -> Result<(), ContourError> {
        let orphans = work_share::map(self.layers.iter().enumerate(), |(at, layer)| {
            let neighbour = |(other, step): (usize, usize)| {
                // Contours that follow pixels differ by a pixel for no reason, however near their planes are.
                let reach = (1.5 * detail).clamp(self.steps[step], 2.0 * self.steps[step]);
                Neighbour { field: &self.layers[other].field, reach }
            };
            let neighbours = [0, 1].map(|side| self.joined_beside(at, side).map(neighbour));
            counterpart::orphans(&layer.outline, &layer.field, neighbours)
        });
        let shadows = work_share::map(0..self.layers.len(), |at| {
            let plane = &self.layers[at].outline.plane;
            let casters = |side: usize| Some(&orphans[self.beside(at, side)?.0].casters[1 - side]);
            let feet = (0..2).filter_map(casters).flatten().map(|&p| plane.round(p));
            feet.filter(|&p| plane.has_room_for(p) && self.is_between_neighbours(at, p)).collect::<Vec<_>>()
        });
        let jobs = self.layers.iter_mut().zip(orphans.iter().zip(&shadows));
        work_share::map(jobs, |(layer, (orphans, shadows))| layer.receive(orphans, shadows))
            .into_iter()
            .collect::<Result<(), _>>()?;
        if self.is_parallel { Ok(()) } else { first_cut(&self.layers) }
    }

    fn is_between_neighbours(&self, at: usize, p: Point3) -> bool {
        let mut neighbours = (0..2).filter_map(|side| self.beside(at, side));
        self.is_parallel
            || neighbours.all(|(other, _)| self.layers[other].outline.plane.side(p) == self.side(other, at))
    }
}

/// Checks that each layer has its neighbours wholly on opposite sides of its plane.
fn first_cut(layers: &[Layer]) -> Result<(), ContourError> {
    let side = |of: &Layer, layer: &Layer| {
        let first = of.outline.plane.side(layer.outline.point(0));
        let agrees = |&p: &Point3| of.outline.plane.side(p) == first;
        (!first.is_zero() && layer.outline.points.iter().all(agrees)).then_some(first)
    };
    let mut behind = None;
    for [a, b] in layers.array_windows() {
        match (side(a, b), side(b, a)) {
            (Some(ahead), Some(back)) if Some(ahead) != behind => behind = Some(back),
            _ => return Err(ContourError::SectionsCut(a.name, b.name)),
        }
    }
    Ok(())
}

/// Orders a sweep of less than a half turn by how many planes each layer is in front of.
fn by_rank(layers: Vec<Layer>) -> Vec<Layer> {
    let forward = common_direction(layers.iter().map(|layer| layer.outline.plane.normal()));
    let judges = || layers.iter().step_by(layers.len().div_ceil(MOST_RANKED));
    let rank = |layer: &Layer| {
        let is_behind = |judge: &&Layer| {
            let normal = judge.outline.plane.normal();
            dot(&difference(&layer.centre, &judge.centre), &normal) * dot(&normal, &forward) > 0.0
        };
        (judges().filter(is_behind).count(), dot(&layer.centre, &forward))
    };
    let mut ranked: Vec<_> = work_share::map(&layers, rank).into_iter().zip(layers).collect();
    ranked.sort_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    ranked.into_iter().map(|(_, layer)| layer).collect()
}
