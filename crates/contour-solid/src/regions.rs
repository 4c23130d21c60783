//! The region on each plane, with its gaps and ends, for a crate that makes something other than a
//! surface of them.

use std::f64::consts::PI;

use geom_predicates::Point3;
use geom_predicates::vector::{area_vector, length, mean};

pub use crate::cap::Profile;
use crate::cap::SolidEnd;
pub use crate::gaps::STRETCH;
use crate::lengths::ContourLengths;
use crate::raw_section::{self, RawSection};
use crate::rings::{self, InputRing};
use crate::section::Section;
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
    /// The options for ends and gaps. They are passed on unapplied, since only the caller can tell
    /// where such sections end.
    pub caps: Caps,
    pub max_gap: Option<f64>,
}

/// What is inside on one plane.
pub struct Region {
    pub name: PlaneName,
    /// The unit normal of its plane.
    pub normal: Point3,
    pub area: f64,
    /// Disjoint simple rings with the region to their left.
    pub rings: Vec<RegionRing>,
    /// A point well inside each connected part.
    pub parts: Vec<Point3>,
    /// The rings before any repair, if the region is what lies inside an odd number of them.
    pub given: Option<Vec<Vec<Point3>>>,
}

/// One ring of a region.
pub struct RegionRing {
    pub points: Vec<Point3>,
    /// The number of the connected part that it bounds.
    pub part: usize,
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
/// The same as for a reconstruction, except that sections may cut each other.
pub fn regions(
    input: &[impl AsRef<[Point3]>],
    options: &Reconstruction,
    bridging: Bridging,
) -> Result<Regions, ContourError> {
    options.check()?;
    let mut repairs = Repairs::default();
    let rings = rings::checked(input, options.overlaps, &mut repairs)?;
    let lengths = ContourLengths::of(&rings, options)?;
    let raw = raw_sections(&rings, &lengths, options)?;

    // Where an ultrasound probe rests, several frames share a plane. Their rings are then tracings
    // of one thing, and do not cancel.
    let is_sweep = !are_parallel(&raw);
    let overlaps = if is_sweep && options.overlaps == Overlaps::EvenOdd {
        Overlaps::Union
    } else {
        options.overlaps
    };
    let sections = Section::repair_all(&raw, lengths.weld_distance, overlaps, &mut repairs)?;

    // Once overlapping rings have been united, the given rings describe another region.
    let has_unions = overlaps == Overlaps::Union && repairs.overlaps > 0;
    let region = |section: &Section| {
        let at = raw.partition_point(|raw| raw.name().ring < section.name.ring);
        let given = (!has_unions).then(|| raw[at].rings.clone());
        Region::of(section, given)
    };

    // Sections that enclose nothing have been dropped, and the rest may be parallel after all.
    let first_plane = &sections[0].outline.plane;
    let is_parallel = |section: &Section| section.outline.plane.is_parallel_to(first_plane);
    if !sections.iter().all(is_parallel) {
        let regions = work_share::map(&sections, region);
        return Ok(Regions::Swept(Swept {
            regions,
            caps: options.caps,
            max_gap: options.max_gap,
        }));
    }

    let mut stack = Stack::new(sections, None, options)?;
    if bridging == Bridging::AlsoShort && options.max_gap.is_none() {
        bridge_short_gaps(&mut stack);
    }
    let lone_thicknesses = stack.lone_thicknesses(options)?;
    Ok(Regions::Stacked(Stacked {
        regions: work_share::map(&stack.sections, region),
        caps: caps(&stack, &lone_thicknesses, options.caps),
        detail: lengths.detail,
        area_times_spacing: stack.area_times_spacing(&lone_thicknesses),
        warnings: report::warnings(&stack, &repairs, options),
    }))
}

/// The sections, in the order of the input.
fn raw_sections(
    rings: &[InputRing<'_>],
    lengths: &ContourLengths,
    options: &Reconstruction,
) -> Result<Vec<RawSection>, ContourError> {
    let within = |snap| {
        let grouped = raw_section::group_by_plane(rings, Precision::Double, snap, 0.0);
        grouped.map(|(sections, _)| sections)
    };
    let mut sections = match within(lengths.snap) {
        // Sections that cut each other have no spacing, so the limit that was derived from it means
        // nothing. Try a limit from their roughness, but accept it only for a sweep.
        Err(error @ ContourError::OffPlane { .. }) if options.snap.is_none() => {
            match within((3.0 * lengths.roughness).min(lengths.detail / 2.0)) {
                Ok(sections) if !are_parallel(&sections) => sections,
                _ => return Err(error),
            }
        }
        outcome => outcome?,
    };
    sections.sort_by_key(|section| section.name().ring);
    Ok(sections)
}

fn are_parallel(sections: &[RawSection]) -> bool {
    sections
        .iter()
        .all(|section| section.plane.is_parallel_to(&sections[0].plane))
}

/// Joins each gap that is no longer than the smaller region beside it is wide, taken as a disk.
fn bridge_short_gaps(stack: &mut Stack) {
    for (span, [before, after]) in stack.spans.iter_mut().zip(stack.sections.array_windows()) {
        let width = 2.0 * (before.area.min(after.area) / PI).sqrt();
        span.is_joined |= span.length <= width;
    }
}

fn caps(stack: &Stack, lone_thicknesses: &[f64], caps: Caps) -> Vec<[Option<Cap>; 2]> {
    // A cap leans as the slab behind it does, so only slabs at an end need their shear.
    let shears = work_share::map(stack.spans.iter().enumerate(), |(number, span)| {
        let [first, second] = stack.ends(number);
        let is_at_an_end = stack.joined_beside(first, BEFORE).is_none()
            || stack.joined_beside(second, AFTER).is_none();
        if span.is_joined && is_at_an_end {
            let outlines = [first, second].map(|at| &stack.sections[at].outline);
            matching::shear(outlines, span.length)
        } else {
            [0.0; 3]
        }
    });

    let cap = |at: usize, side: usize| {
        if stack.joined_beside(at, side).is_some() {
            return None;
        }
        let end = SolidEnd::new(stack, at, side, &shears, lone_thicknesses[at]);
        let (profiles, lean) = end.profiles(caps);
        Some(Cap { profiles, lean })
    };
    work_share::map(0..stack.sections.len(), |at| {
        [cap(at, BEFORE), cap(at, AFTER)]
    })
}

impl Region {
    fn of(section: &Section, given: Option<Vec<Vec<Point3>>>) -> Self {
        let outline = &section.outline;
        let triangles = outline.triangles();
        let (part_of, count) = number_parts(outline.points.len(), &triangles);

        // The middle of a part's largest triangle is well inside it.
        let mut largest = vec![(f64::MIN, [0.0; 3]); count];
        for triangle in triangles {
            let corners = triangle.map(|v| outline.point(v));
            let area = length(area_vector(corners));
            let (best_area, middle) = &mut largest[part_of[triangle[0] as usize] as usize];
            if area > *best_area {
                *best_area = area;
                *middle = mean(corners);
            }
        }

        let mut rings = Vec::new();
        for ring in &outline.rings {
            let points = ring.clone().map(|v| outline.point(v)).collect();
            let part = part_of[ring.start as usize] as usize;
            rings.push(RegionRing { points, part });
        }
        Self {
            name: section.name,
            normal: outline.plane.normal(),
            area: section.area,
            rings,
            parts: largest.into_iter().map(|(_, middle)| middle).collect(),
            given,
        }
    }
}
