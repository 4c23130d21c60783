//! The sections in order, and which of them are joined by a slab.
//!
//! A *span* is the step from one section to the next. It is either joined, or a gap. Sections that
//! are not parallel form a [sweep], and are held here too.

use geom_predicates::vector::{dot, median};
use geom_predicates::{Point3, Sign};

use crate::gaps::{self, Evidence, Span};
use crate::section::Section;
use crate::sweep::{self, FanHinge};
use crate::{ContourError, Reconstruction};

/// The two sides of a section, in the order of the stack.
pub(crate) const BEFORE: usize = 0;
pub(crate) const AFTER: usize = 1;

pub(crate) struct Stack {
    pub(crate) sections: Vec<Section>,
    /// From each section to the next. If a sweep comes round, the last leads to the first.
    pub(crate) spans: Vec<Span>,
    pub(crate) is_parallel: bool,
    /// For each section, how thick the file's slices are there, if its other structures show that.
    slice_thicknesses: Vec<Option<f64>>,
    /// The spacing that the file declares, or that of other structures.
    outside_spacing: Option<f64>,
}

/// The section on one side of another.
#[derive(Clone, Copy)]
pub(crate) struct Neighbour {
    pub(crate) section: usize,
    /// The number of the span to it.
    pub(crate) number: usize,
    pub(crate) span: Span,
}

impl Stack {
    /// Orders `sections`, which come in the order of the input. There is at least one.
    pub(crate) fn new(
        mut sections: Vec<Section>,
        hinge: Option<&FanHinge>,
        options: &Reconstruction,
    ) -> Result<Self, ContourError> {
        let first_plane = sections[0].outline.plane;
        let is_parallel = sections
            .iter()
            .all(|section| section.outline.plane.is_parallel_to(&first_plane));
        if is_parallel {
            sections.sort_by(|a, b| b.outline.plane.side(a.outline.point(0)).into());
        } else {
            sections = sweep::order(sections, hinge)?;
        }

        let steps: Vec<_> = sections
            .array_windows()
            .map(|[before, after]| before.distance_to(after))
            .collect();
        // For parallel planes the positions are heights. In a sweep they only add up the steps.
        let mut position = dot(&sections[0].outline.point(0), &first_plane.normal());
        let mut positions = vec![position];
        for step in &steps {
            position += step;
            positions.push(position);
        }

        let other_slices = if is_parallel {
            options.slices.along(first_plane.normal(), &positions)
        } else {
            Vec::new()
        };
        let declared_spacing = options.slices.declared_spacing;
        let outside_spacing = declared_spacing
            .or(options.spacing)
            .or_else(|| options.slices.spacing());
        let evidence = Evidence {
            slices: &other_slices,
            declared_spacing,
            usual_spacing: outside_spacing,
            max_gap: options.max_gap,
        };

        let mut spans = gaps::spans(&positions, evidence);
        for (span, step) in spans.iter_mut().zip(steps) {
            // Keep the measured step: the difference of two positions has been rounded twice more.
            span.length = step;
        }
        if !is_parallel && sweep::comes_round(&sections) {
            spans.push(closing_span(&sections, &spans, options.max_gap));
        }

        let thickness =
            |&position: &f64| declared_spacing.or(slice_thickness(&other_slices, position));
        let slice_thicknesses = positions.iter().map(thickness).collect();
        Ok(Self {
            sections,
            spans,
            is_parallel,
            slice_thicknesses,
            outside_spacing,
        })
    }

    /// The sections at the ends of span `number`.
    pub(crate) fn ends(&self, number: usize) -> [usize; 2] {
        [number, (number + 1) % self.sections.len()]
    }

    /// The section on `side` of section `at`.
    pub(crate) fn beside(&self, at: usize, side: usize) -> Option<Neighbour> {
        let count = self.sections.len();
        let number = if side == AFTER {
            at
        } else {
            (at + count - 1) % count
        };
        // The span from the last section to the first exists only if a sweep comes round.
        let span = *self.spans.get(number)?;
        Some(Neighbour {
            section: self.ends(number)[side],
            number,
            span,
        })
    }

    /// [`beside`](Self::beside), if a slab joins the two.
    pub(crate) fn joined_beside(&self, at: usize, side: usize) -> Option<Neighbour> {
        self.beside(at, side)
            .filter(|neighbour| neighbour.span.is_joined)
    }

    /// Which side of the plane of section `at` the section `other` is on.
    pub(crate) fn side(&self, at: usize, other: usize) -> Sign {
        let plane = &self.sections[at].outline.plane;
        plane.side(self.sections[other].outline.point(0))
    }

    /// The median length of the spans that are joined.
    pub(crate) fn spacing(&self) -> Option<f64> {
        let joined = self.spans.iter().filter(|span| span.is_joined);
        median(joined.map(|span| span.length).collect())
    }

    /// The thickness of each section if it is joined to no other, by the best evidence that there
    /// is.
    pub(crate) fn lone_thicknesses(
        &self,
        options: &Reconstruction,
    ) -> Result<Vec<f64>, ContourError> {
        let any_step = || median(self.spans.iter().map(|span| span.length).collect());
        let usual = self.spacing().or(self.outside_spacing).or_else(any_step);

        let mut thicknesses = Vec::new();
        for &of_slice in &self.slice_thicknesses {
            let best = options.thickness.or(of_slice).or(usual);
            thicknesses.push(best.ok_or(ContourError::NoThickness)?);
        }
        Ok(thicknesses)
    }

    /// The sum of each section's area times the thickness of its slice.
    pub(crate) fn area_times_spacing(&self, lone_thicknesses: &[f64]) -> f64 {
        let mut sum = 0.0;
        for (at, section) in self.sections.iter().enumerate() {
            let thickness = match [BEFORE, AFTER].map(|side| self.joined_beside(at, side)) {
                [Some(before), Some(after)] => before.span.length.midpoint(after.span.length),
                [Some(only), None] | [None, Some(only)] => only.span.length,
                [None, None] => lone_thicknesses[at],
            };
            sum += thickness * section.area;
        }
        sum
    }

    /// Whether `p`, of section `at`, is on the same side of the neighbours' planes as the rest of
    /// that section.
    pub(crate) fn is_between_neighbours(&self, at: usize, p: Point3) -> bool {
        if self.is_parallel {
            return true;
        }
        let sides = [BEFORE, AFTER].into_iter();
        sides.filter_map(|side| self.beside(at, side)).all(|other| {
            let plane = &self.sections[other.section].outline.plane;
            plane.side(p) == self.side(other.section, at)
        })
    }

    /// Checks again that no section cuts the plane of its neighbour, since points were added.
    pub(crate) fn check_cuts(&self) -> Result<(), ContourError> {
        if self.is_parallel {
            return Ok(());
        }
        // If the sweep comes round, the first section is checked again after the last.
        sweep::check_order(self.sections.iter().cycle().take(self.spans.len() + 1))
    }
}

/// The span from the last section to the first. It is joined only if it is about as short as the
/// spans beside it, however large `max_gap` is.
fn closing_span(sections: &[Section], spans: &[Span], max_gap: Option<f64>) -> Span {
    let length = sections[sections.len() - 1].distance_to(&sections[0]);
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
    let is_even = gaps::is_within_stretch(below.max(above), below.min(above));
    is_even.then_some(below.midpoint(above))
}
