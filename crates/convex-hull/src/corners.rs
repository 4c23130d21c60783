//! Telling the true corners of a hull from the other corners of its facets.
//!
//! A *face* is a set of adjacent facets on one hyperplane. A point that lies within an edge or a
//! face of the hull can be a corner of facets, but is no true corner. The faces at a true corner
//! meet there alone. At any other corner, they all hold one of its neighbours too.

use geom_predicates::rows::orientation;
use planar_map::UnionFind;
use rustc_hash::FxHashMap;

use crate::Points;
use crate::facet::Facet;

/// A corner of some facet of a face.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Incidence {
    corner: u32,
    face: u32,
}

/// The corners of `facets` that are true corners of the hull, in ascending order, and whether there
/// are others.
pub(crate) fn true_corners(points: Points<'_>, facets: &[Facet]) -> (Vec<u32>, bool) {
    let incidences = incidences(points, facets);
    let mut faces_at: FxHashMap<u32, &[Incidence]> = FxHashMap::default();
    let mut is_true_corner = vec![false; points.count()];
    for of_corner in incidences.chunk_by(|a, b| a.corner == b.corner) {
        let corner = of_corner[0].corner;
        faces_at.insert(corner, of_corner);
        is_true_corner[corner as usize] = true;
    }

    let is_on_all_faces_at = |other: u32, corner: u32| {
        let of_other = faces_at[&other];
        faces_at[&corner].iter().all(|&Incidence { face, .. }| {
            of_other
                .binary_search(&Incidence {
                    corner: other,
                    face,
                })
                .is_ok()
        })
    };
    // If each face is a single facet, no incidence was merged, and all corners are true ones.
    let has_merged_facets = incidences.len() < facets.len() * points.dimension();
    if has_merged_facets {
        for facet in facets {
            for &corner in &facet.corners {
                let mut others = facet.corners.iter().filter(|&&other| other != corner);
                if others.any(|&other| is_on_all_faces_at(other, corner)) {
                    is_true_corner[corner as usize] = false;
                }
            }
        }
    }

    let corners: Vec<u32> = (0..points.count() as u32)
        .filter(|&point| is_true_corner[point as usize])
        .collect();
    let has_others = corners.len() < faces_at.len();
    (corners, has_others)
}

/// The corners of each face, sorted and without repeats.
fn incidences(points: Points<'_>, facets: &[Facet]) -> Vec<Incidence> {
    let mut faces = UnionFind::new(facets.len());
    for (near, facet) in (0..).zip(facets) {
        for &far in facet.neighbours.iter().filter(|&&far| far > near) {
            let far_corners = &facets[far as usize].corners;
            let apex = far_corners
                .iter()
                .find(|corner| !facet.corners.contains(corner));
            let simplex = points.gather(facet.corners.iter().chain(apex));
            if orientation(&simplex).is_zero() {
                faces.unite(near, far);
            }
        }
    }

    let mut incidences = Vec::new();
    for (number, facet) in (0..).zip(facets) {
        let face = faces.find(number);
        incidences.extend(
            facet
                .corners
                .iter()
                .map(|&corner| Incidence { corner, face }),
        );
    }
    incidences.sort_unstable();
    incidences.dedup();
    incidences
}
