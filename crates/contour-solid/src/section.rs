//! Sorts the rings into planes, and moves them onto grids on which every later construction is exact.

use geom_predicates::Point3;
use plane_sets::{GridPlane, SnapError};
use site_order::InputError;

use crate::rings::Ring;
use crate::vector::dot;
use crate::{ContourError, PlaneName, Precision};

/// The bits of each coordinate that are left for points between the planes: four to cut an edge at a sixteenth,
/// and two to cut a piece of it at a quarter.
const SPARE_BITS: u8 = 6;

/// The rings on one plane.
pub(crate) struct Section {
    pub(crate) plane: GridPlane,
    pub(crate) name: PlaneName,
    pub(crate) rings: Vec<Vec<Point3>>,
}

/// The sections in the order of their first rings, and the farthest that a point moved: no more than `limit`.
///
/// The grid leaves room for coordinates up to `reach`.
pub(crate) fn sections(
    rings: &[Ring<'_>],
    precision: Precision,
    limit: f64,
    reach: f64,
) -> Result<(Vec<Section>, f64), ContourError> {
    let (mut points, mut labels, mut starts) = (Vec::new(), Vec::new(), vec![0]);
    for (label, ring) in (0..).zip(rings) {
        points.extend_from_slice(ring.points);
        labels.resize(points.len(), label);
        starts.push(points.len());
    }
    let spare_bits = match precision {
        Precision::Double => SPARE_BITS,
        Precision::Single => SPARE_BITS + (f64::MANTISSA_DIGITS - f32::MANTISSA_DIGITS) as u8,
    };
    let snapped = plane_sets::snap_to_grid(&mut points, &labels, limit, spare_bits, reach);
    let snapped = snapped.map_err(|error| match error {
        SnapError::Input(InputError::OffPlane { index, distance }) => {
            let at = labels[index] as usize;
            ContourError::OffPlane { ring: rings[at].index, point: index - starts[at], distance, limit }
        }
        SnapError::Input(error) => ContourError::Build(error.into()),
        _ => ContourError::NotALength { option: "snapping distance", value: limit },
    })?;
    let section = |(plane, members): (GridPlane, Vec<u32>)| {
        let mut own: Vec<_> = members
            .chunk_by(|a, b| a + 1 == *b && labels[*a as usize] == labels[*b as usize])
            .map(|run| labels[run[0] as usize] as usize)
            .collect();
        own.sort_unstable();
        own.dedup();
        let name = PlaneName { ring: rings[own[0]].index, height: height(&plane, points[starts[own[0]]]) };
        Section {
            plane,
            name,
            rings: own.iter().map(|&at| points[starts[at]..starts[at + 1]].to_vec()).collect(),
        }
    };
    let mut sections: Vec<_> = snapped.planes.into_iter().map(section).collect();
    sections.sort_by_key(|section| section.name.ring);
    Ok((sections, snapped.greatest_move))
}

/// The height of `plane`, which holds `p`, along the normal that points the way of the nearest axis.
fn height(plane: &GridPlane, p: Point3) -> f64 {
    dot(&p, &plane.normal()) * plane.normal()[plane.axis() as usize].signum() + 0.0
}
