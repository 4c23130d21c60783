//! The region on each plane, with its gaps and ends, for a crate that makes something other than a
//! surface of them.

use std::f64::consts::PI;

use geom_predicates::Point3;
use geom_predicates::vector::{area_vector, length, mean};

use crate::cap::End;
pub use crate::cap::Profile;
pub use crate::gaps::STRETCH;
use crate::layer::Layer;
use crate::lengths::Lengths;
use crate::rings::{self, Ring};
use crate::section::{self, Section};
use crate::stack::{AFTER, BEFORE, Stack};
use crate::taper::number_parts;
use crate::{
    Caps, ContourError, Overlaps, PlaneName, Precision, Reconstruction, Repairs, Warning, matching,
    report,
};

/// The regions of one structure.
pub enum Regions {
    /// On parallel planes.
    Stacked(Stacked),
    /// On planes that are not parallel and may cut each other, in the order of the input.
    Swept(Swept),
}

pub struct Stacked {
    /// In the order of their heights along their normal.
    pub regions: Vec<Region>,
    /// Below and above each region, its cap, unless it is joined to the next there.
    pub caps: Vec<[Option<Cap>; 2]>,
    /// The median length of an edge.
    pub detail: f64,
    pub area_times_spacing: f64,
    pub warnings: Vec<Warning>,
}

pub struct Swept {
    pub regions: Vec<Region>,
    /// As they were chosen, since only the caller can tell where such sections end.
    pub caps: Caps,
    pub max_gap: Option<f64>,
}

/// What is inside on one plane.
pub struct Region {
    pub name: PlaneName,
    /// Of length 1.
    pub normal: Point3,
    pub area: f64,
    /// Disjoint simple rings with the region to their left, each with the number of its part.
    pub rings: Vec<(Vec<Point3>, usize)>,
    /// A point well inside each connected part.
    pub parts: Vec<Point3>,
    /// The rings before any repair, if the region is what lies inside an odd number of them.
    pub given: Option<Vec<Vec<Point3>>>,
}

/// How the solid goes on beyond an end.
pub struct Cap {
    /// One for each part of the region.
    pub profiles: Vec<Profile>,
    /// The way that they lean, along the plane, over a unit of height.
    pub lean: Point3,
}

/// Which gaps are bridged where no [greatest](Reconstruction::max_gap) is given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bridging {
    /// As in a reconstruction.
    #[default]
    Usual,
    /// Also those that are shorter than the regions on both sides are wide.
    AlsoShort,
}

/// Sorts `input` into planes, as a reconstruction with these `options` does.
///
/// # Errors
/// Those of a reconstruction, but sections may cut each other.
pub fn regions(
    input: &[impl AsRef<[Point3]>],
    options: &Reconstruction,
    bridging: Bridging,
) -> Result<Regions, ContourError> {
    options.check()?;
    let mut repairs = Repairs::default();
    let rings = rings::sound(input, options.overlaps, &mut repairs)?;
    let lengths = Lengths::of(&rings, options)?;
    let sections = sections(&rings, &lengths, options)?;
    let hair = lengths.hair;

    // Where a probe rests, several frames share a plane. Their rings are then tracings of one
    // thing, and do not cancel.
    let is_sweep = !are_parallel(&sections);
    let overlaps = if is_sweep && options.overlaps == Overlaps::EvenOdd {
        Overlaps::Union
    } else {
        options.overlaps
    };
    let layers = Layer::each(&sections, hair, overlaps, &mut repairs)?;
    let has_unions = overlaps == Overlaps::Union && repairs.overlaps > 0;
    let region = |layer: &Layer| {
        let at = sections.partition_point(|section| section.name().ring < layer.name.ring);
        Region::of(layer, (!has_unions).then(|| sections[at].rings.clone()))
    };
    if layers
        .iter()
        .any(|layer| !layer.outline.plane.is_parallel_to(&layers[0].outline.plane))
    {
        let regions = work_share::map(&layers, region);
        return Ok(Regions::Swept(Swept {
            regions,
            caps: options.caps,
            max_gap: options.max_gap,
        }));
    }

    let mut stack = Stack::new(layers, None, options)?;
    if bridging == Bridging::AlsoShort && options.max_gap.is_none() {
        bridge_short_gaps(&mut stack);
    }
    let lone_thicknesses = stack.lone_thicknesses(options)?;
    Ok(Regions::Stacked(Stacked {
        regions: work_share::map(&stack.layers, region),
        caps: caps(&stack, &lone_thicknesses, options.caps),
        detail: lengths.detail,
        area_times_spacing: stack.area_times_spacing(&lone_thicknesses),
        warnings: report::warnings(&stack, &repairs, options),
    }))
}

/// The sections, in the order of the input.
fn sections(
    rings: &[Ring<'_>],
    lengths: &Lengths,
    options: &Reconstruction,
) -> Result<Vec<Section>, ContourError> {
    let within =
        |snap| section::sections(rings, Precision::Double, snap, 0.0).map(|(sections, _)| sections);
    let mut sections = match within(lengths.snap) {
        // Sections that cut each other have no spacing, and so the limit that was taken from it
        // means nothing.
        Err(error @ ContourError::OffPlane { .. }) if options.snap.is_none() => {
            let wider = within((3.0 * lengths.roughness).min(lengths.detail / 2.0));
            wider
                .ok()
                .filter(|sections| !are_parallel(sections))
                .ok_or(error)?
        }
        outcome => outcome?,
    };
    sections.sort_by_key(|section| section.name().ring);
    Ok(sections)
}

fn are_parallel(sections: &[Section]) -> bool {
    sections
        .iter()
        .all(|section| section.plane.is_parallel_to(&sections[0].plane))
}

fn bridge_short_gaps(stack: &mut Stack) {
    for (span, [before, after]) in stack.spans.iter_mut().zip(stack.layers.array_windows()) {
        let width = 2.0 * (before.area.min(after.area) / PI).sqrt();
        span.is_joined |= span.length <= width;
    }
}

fn caps(stack: &Stack, lone_thicknesses: &[f64], caps: Caps) -> Vec<[Option<Cap>; 2]> {
    // A cap follows only the slab behind it.
    let shears = work_share::map(stack.spans.iter().enumerate(), |(number, span)| {
        let [first, second] = stack.ends(number);
        let is_at_an_end = stack.joined_beside(first, BEFORE).is_none()
            || stack.joined_beside(second, AFTER).is_none();
        if span.is_joined && is_at_an_end {
            matching::shear(
                [first, second].map(|at| &stack.layers[at].outline),
                span.length,
            )
        } else {
            [0.0; 3]
        }
    });
    let cap = |at: usize, side: usize| {
        let (profiles, lean) =
            End::new(stack, at, side, &shears, lone_thicknesses[at]).profiles(caps);
        Cap { profiles, lean }
    };
    work_share::map(0..stack.layers.len(), |at| {
        [BEFORE, AFTER].map(|side| {
            stack
                .joined_beside(at, side)
                .is_none()
                .then(|| cap(at, side))
        })
    })
}

impl Region {
    fn of(layer: &Layer, given: Option<Vec<Vec<Point3>>>) -> Self {
        let outline = &layer.outline;
        let triangles = outline.triangles();
        let (part_of, count) = number_parts(outline.points.len(), &triangles);

        // The middle of a part's largest triangle is well inside it.
        let mut largest = vec![(f64::MIN, [0.0; 3]); count];
        for triangle in triangles {
            let corners = triangle.map(|v| outline.point(v));
            let area = length(area_vector(corners));
            let best = &mut largest[part_of[triangle[0] as usize] as usize];
            if area > best.0 {
                *best = (area, mean(corners));
            }
        }

        let mut rings = Vec::new();
        for ring in &outline.rings {
            let points = ring.clone().map(|v| outline.point(v)).collect();
            rings.push((points, part_of[ring.start as usize] as usize));
        }
        Self {
            name: layer.name,
            normal: outline.plane.normal(),
            area: layer.area,
            rings,
            parts: largest.into_iter().map(|(_, middle)| middle).collect(),
            given,
        }
    }
}
