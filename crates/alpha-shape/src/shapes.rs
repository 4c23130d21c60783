//! The shapes in the plane and in space, and how each is read from the cells that were kept.

use geom_predicates::vector::sides;
use simplex_mesh::{RIM, facets, outlines};

use crate::complex::AlphaComplex;

/// An alpha shape in the plane. Points are given by their positions in the input.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outline {
    /// The radius that was given or chosen.
    pub radius: f64,
    /// The rings of each piece: the counterclockwise shell, and then the clockwise holes. Rings
    /// touch only at points.
    pub polygons: Vec<Vec<Vec<u32>>>,
    /// The points that are in no piece, ascending.
    pub outside: Vec<u32>,
}

/// An alpha shape in space. Points are given by their positions in the input.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Surface {
    /// The radius that was given or chosen.
    pub radius: f64,
    /// The tetrahedra, positively oriented.
    pub cells: Vec<[u32; 4]>,
    /// Their boundary, facing outward. It is closed, but may touch itself along edges and at
    /// points.
    pub triangles: Vec<[u32; 3]>,
    /// The number of edges along which it does.
    pub pinches: usize,
    /// The points that are in no tetrahedron, ascending.
    pub outside: Vec<u32>,
}

impl Outline {
    pub(crate) fn of(complex: &AlphaComplex<'_, 2, 3>) -> Self {
        // The kept triangles have one label. `outlines` leaves out those that are labelled `RIM`.
        let label = |&is_kept: &bool| if is_kept { 0 } else { RIM };
        let labels: Vec<u32> = complex.is_kept.iter().map(label).collect();
        let pieces = outlines(&complex.mesh.cells, &complex.mesh.neighbours, &labels);

        let place = |corner: u32| complex.points[corner as usize];
        let mut polygons: Vec<_> = pieces.iter().map(|piece| piece.rings(place)).collect();
        // The order of the pieces follows the numbers of the triangles, which depend on the
        // threads.
        polygons.sort_unstable();
        Self {
            radius: complex.radius,
            polygons,
            outside: complex.outside(),
        }
    }
}

impl Surface {
    pub(crate) fn of(complex: &AlphaComplex<'_, 3, 4>) -> Self {
        let mesh = complex.mesh;
        let mut cells = Vec::new();
        let mut triangles = Vec::new();
        for (cell, corners) in complex.kept_cells() {
            cells.push(corners);
            for (facet, beyond) in facets(corners).into_iter().zip(mesh.neighbours[cell]) {
                if beyond == RIM || !complex.is_kept[beyond as usize] {
                    triangles.push(facet);
                }
            }
        }
        Self {
            radius: complex.radius,
            cells,
            pinches: count_pinches(&triangles),
            triangles,
            outside: complex.outside(),
        }
    }
}

/// How many edges of a closed surface have more than two `triangles`.
fn count_pinches(triangles: &[[u32; 3]]) -> usize {
    // Half of the triangles at an edge run along it in each direction, so one direction is counted.
    let all_sides = triangles.iter().flat_map(|triangle| sides(triangle));
    let mut ascending: Vec<_> = all_sides.filter(|[a, b]| a < b).collect();
    ascending.sort_unstable();
    let edges = ascending.chunk_by(|a, b| a == b);
    edges.filter(|copies| copies.len() > 1).count()
}
