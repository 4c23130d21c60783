//! Sorts the rings into planes, and moves them onto grids on which every later construction is
//! exact.

use geom_predicates::Point3;
use geom_predicates::vector::{dot, mean};
use plane_sets::{GridPlane, SnapError};
use site_order::InputError;

use crate::rings::InputRing;
use crate::{ContourError, PlaneName, Precision};

/// The bits of each coordinate that are left for points between the planes: four to cut an edge at
/// a sixteenth, and two to cut a piece of it at a quarter.
const SPARE_BITS: u8 = 6;

/// The rings on one plane, on its grid but not yet repaired.
pub(crate) struct RawSection {
    pub(crate) plane: GridPlane,
    pub(crate) rings: Vec<Vec<Point3>>,
    /// The place of each ring in the input, in ascending order.
    indices: Vec<usize>,
}

/// Groups `rings` by plane. Also returns the farthest that a point moved, which is at most `limit`.
///
/// The grid leaves room for coordinates up to `reach`.
pub(crate) fn group_by_plane(
    rings: &[InputRing<'_>],
    precision: Precision,
    limit: f64,
    reach: f64,
) -> Result<(Vec<RawSection>, f64), ContourError> {
    // All points go in one list. Each is labelled with its ring, so that a ring stays on one plane.
    let mut points = Vec::new();
    let mut labels = Vec::new();
    let mut starts = vec![0];
    for (label, ring) in (0..).zip(rings) {
        points.extend_from_slice(ring.points);
        labels.resize(points.len(), label);
        starts.push(points.len());
    }

    let spare_bits = match precision {
        Precision::Double => SPARE_BITS,
        Precision::Single => (f64::MANTISSA_DIGITS - f32::MANTISSA_DIGITS) as u8,
    };
    let snapped = plane_sets::snap_to_grid(&mut points, &labels, limit, spare_bits, reach);
    let snapped = snapped.map_err(|error| match error {
        SnapError::Input(InputError::OffPlane { index, distance }) => {
            let at = labels[index] as usize;
            ContourError::OffPlane {
                ring: rings[at].index,
                point: index - starts[at],
                distance,
                limit,
            }
        }
        SnapError::Input(error) => ContourError::Build(error.into()),
        _ => ContourError::NotALength {
            option: "snapping distance",
            value: limit,
        },
    })?;

    let mut sections = Vec::new();
    for (plane, members) in snapped.planes {
        let own_rings = distinct_labels(&members, &labels);
        let snapped_ring = |&at: &usize| points[starts[at]..starts[at + 1]].to_vec();
        sections.push(RawSection {
            plane,
            rings: own_rings.iter().map(snapped_ring).collect(),
            indices: own_rings.iter().map(|&at| rings[at].index).collect(),
        });
    }
    Ok((sections, snapped.greatest_move))
}

/// The labels that occur among the points `members`, in ascending order.
fn distinct_labels(members: &[u32], labels: &[u32]) -> Vec<usize> {
    let label = |&point: &u32| labels[point as usize] as usize;
    let mut distinct: Vec<_> = members.iter().map(label).collect();
    // The points of a ring come together, so the first pass leaves little to sort.
    distinct.dedup();
    distinct.sort_unstable();
    distinct.dedup();
    distinct
}

impl RawSection {
    /// Its name. The height is measured along the normal that points the way of the nearest axis.
    pub(crate) fn name(&self) -> PlaneName {
        let normal = self.plane.normal();
        let height = dot(&self.rings[0][0], &normal) * normal[self.plane.axis() as usize].signum();
        PlaneName {
            ring: self.indices[0],
            // Adding zero turns -0 into 0.
            height: height + 0.0,
        }
    }

    /// The mean of the rings' first points.
    pub(crate) fn centre(&self) -> Point3 {
        mean(self.rings.iter().map(|ring| ring[0]))
    }

    /// The rings that are `chosen` and the others, as sections of their own if there are any.
    pub(crate) fn split(self, chosen: impl Fn(&[Point3]) -> bool) -> Vec<Self> {
        let mut halves = [(); 2].map(|()| Self {
            plane: self.plane,
            rings: Vec::new(),
            indices: Vec::new(),
        });
        for (ring, index) in self.rings.into_iter().zip(self.indices) {
            let half = &mut halves[usize::from(chosen(&ring))];
            half.rings.push(ring);
            half.indices.push(index);
        }
        halves
            .into_iter()
            .filter(|half| !half.rings.is_empty())
            .collect()
    }
}
