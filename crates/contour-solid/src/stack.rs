//! The layers in order, and which of them are joined.

use geom_predicates::vector::{dot, median};
use geom_predicates::{Point3, Sign};

use crate::gaps::{self, Evidence, Span};
use crate::layer::Layer;
use crate::sweep::{self, Hinge};
use crate::{ContourError, Reconstruction};

/// The two sides of a layer, in the order of the stack.
pub(crate) const BEFORE: usize = 0;
pub(crate) const AFTER: usize = 1;

pub(crate) struct Stack {
    pub(crate) layers: Vec<Layer>,
    /// From each layer to the next. If a sweep comes round, the last leads to the first.
    pub(crate) spans: Vec<Span>,
    pub(crate) is_parallel: bool,
    /// For each layer, how thick the file's slices are there, if its other structures show that.
    slice_thicknesses: Vec<Option<f64>>,
    /// The spacing that the file declares, or that of other structures.
    outside_spacing: Option<f64>,
}

/// The layer on one side of another.
#[derive(Clone, Copy)]
pub(crate) struct Neighbour {
    pub(crate) layer: usize,
    /// The number of the span to it.
    pub(crate) number: usize,
    pub(crate) span: Span,
}

impl Stack {
    /// Orders `layers`, which come in the order of the input. There is at least one.
    pub(crate) fn new(
        mut layers: Vec<Layer>,
        hinge: Option<&Hinge>,
        options: &Reconstruction,
    ) -> Result<Self, ContourError> {
        let first_plane = layers[0].outline.plane;
        let is_parallel = layers
            .iter()
            .all(|layer| layer.outline.plane.is_parallel_to(&first_plane));
        if is_parallel {
            layers.sort_by(|a, b| b.outline.plane.side(a.outline.point(0)).into());
        } else {
            layers = sweep::order(layers, hinge)?;
        }

        // In a stack these are heights. In a sweep they only add up the steps.
        let steps: Vec<_> = layers
            .array_windows()
            .map(|[before, after]| before.distance_to(after))
            .collect();
        let mut positions = vec![dot(&layers[0].outline.point(0), &first_plane.normal())];
        for step in &steps {
            positions.push(positions[positions.len() - 1] + step);
        }
        let known = if is_parallel {
            options.slices.along(first_plane.normal(), &positions)
        } else {
            Vec::new()
        };
        let declared_spacing = options.slices.declared_spacing;
        let outside_spacing = declared_spacing
            .or(options.spacing)
            .or_else(|| options.slices.spacing());
        let evidence = Evidence {
            slices: &known,
            declared_spacing,
            usual_spacing: outside_spacing,
            max_gap: options.max_gap,
        };
        let mut spans = gaps::spans(&positions, evidence);
        for (span, step) in spans.iter_mut().zip(steps) {
            // The difference of two positions has been rounded twice more.
            span.length = step;
        }
        if !is_parallel && sweep::comes_round(&layers) {
            spans.push(closing_span(&layers, &spans, options.max_gap));
        }

        let thickness = |&position: &f64| declared_spacing.or(slice_thickness(&known, position));
        let slice_thicknesses = positions.iter().map(thickness).collect();
        Ok(Self {
            layers,
            spans,
            is_parallel,
            slice_thicknesses,
            outside_spacing,
        })
    }

    /// The layers at the ends of span `number`.
    pub(crate) fn ends(&self, number: usize) -> [usize; 2] {
        [number, (number + 1) % self.layers.len()]
    }

    /// The layer on `side` of layer `at`.
    pub(crate) fn beside(&self, at: usize, side: usize) -> Option<Neighbour> {
        let number = (at + side + self.layers.len() - 1) % self.layers.len();
        Some(Neighbour {
            layer: self.ends(number)[side],
            number,
            span: *self.spans.get(number)?,
        })
    }

    /// [`beside`](Self::beside), if a slab joins the two.
    pub(crate) fn joined_beside(&self, at: usize, side: usize) -> Option<Neighbour> {
        self.beside(at, side)
            .filter(|neighbour| neighbour.span.is_joined)
    }

    /// Which side of the plane of layer `at` the layer `other` is on.
    pub(crate) fn side(&self, at: usize, other: usize) -> Sign {
        self.layers[at]
            .outline
            .plane
            .side(self.layers[other].outline.point(0))
    }

    /// The median length of the spans that are joined.
    pub(crate) fn spacing(&self) -> Option<f64> {
        median(
            self.spans
                .iter()
                .filter(|span| span.is_joined)
                .map(|span| span.length)
                .collect(),
        )
    }

    /// The thickness of each layer if it is joined to no other, by the best evidence that there is.
    pub(crate) fn lone_thicknesses(
        &self,
        options: &Reconstruction,
    ) -> Result<Vec<f64>, ContourError> {
        let any_step = || median(self.spans.iter().map(|span| span.length).collect());
        let usual = self.spacing().or(self.outside_spacing).or_else(any_step);
        let best = |of_slices: &Option<f64>| options.thickness.or(*of_slices).or(usual);
        self.slice_thicknesses
            .iter()
            .map(best)
            .collect::<Option<_>>()
            .ok_or(ContourError::NoThickness)
    }

    /// The sum of each layer's area times the thickness of its slice.
    pub(crate) fn area_times_spacing(&self, lone_thicknesses: &[f64]) -> f64 {
        let mut sum = 0.0;
        for (at, layer) in self.layers.iter().enumerate() {
            let thickness = match [BEFORE, AFTER].map(|side| self.joined_beside(at, side)) {
                [Some(before), Some(after)] => before.span.length.midpoint(after.span.length),
                [Some(only), None] | [None, Some(only)] => only.span.length,
                [None, None] => lone_thicknesses[at],
            };
            sum += thickness * layer.area;
        }
        sum
    }

    /// Whether `p`, of layer `at`, is on the same side of the neighbours' planes as the rest of
    /// that layer.
    pub(crate) fn is_between_neighbours(&self, at: usize, p: Point3) -> bool {
        let mut neighbours = [BEFORE, AFTER]
            .into_iter()
            .filter_map(|side| self.beside(at, side));
        self.is_parallel
            || neighbours.all(|other| {
                self.layers[other.layer].outline.plane.side(p) == self.side(other.layer, at)
            })
    }

    /// Checks again that no section cuts the plane of its neighbour, since points were added.
    pub(crate) fn check_cuts(&self) -> Result<(), ContourError> {
        if self.is_parallel {
            return Ok(());
        }
        sweep::first_cut(self.layers.iter().cycle().take(self.spans.len() + 1))
    }
}

/// The span from the last layer to the first. However wide a gap may be bridged, a fan closes only
/// if it nearly does.
fn closing_span(layers: &[Layer], spans: &[Span], max_gap: Option<f64>) -> Span {
    let length = layers[layers.len() - 1].distance_to(&layers[0]);
    let nearby = spans[0].length.min(spans[spans.len() - 1].length);
    let is_joined =
        gaps::is_within_stretch(length, nearby) && max_gap.is_none_or(|max_gap| length <= max_gap);
    Span {
        length,
        skipped: 0,
        is_joined,
    }
}

/// Half the distance between the ascending `slices` on either side of `position`, unless one of
/// those is across a gap.
fn slice_thickness(slices: &[f64], position: f64) -> Option<f64> {
    let next = slices.partition_point(|&slice| slice < position);
    let below = position - slices[next.checked_sub(1)?];
    let above = slices.get(next)? - position;
    gaps::is_within_stretch(below.max(above), below.min(above)).then_some(below.midpoint(above))
}
