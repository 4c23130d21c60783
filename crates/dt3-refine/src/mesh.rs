//! The result.

use bowyer_watson::Complex;
use geom_predicates::Point3;
use geom_predicates::vector::{area_vector, length};
use simplex_mesh::MeshView;

use crate::OUTSIDE;
use crate::goal::Kind;
use crate::simplex::volume;
use crate::tetrahedra::Tetrahedra;

/// One conforming mesh of several materials: they share the points and the triangles of their
/// interfaces.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MaterialMesh {
    /// Each is a corner of something. They are exact `f32` values, unless those are too coarse for
    /// the tolerance.
    pub points: Vec<Point3>,
    /// Positively oriented tetrahedra, sorted by material. There are none if only the surface was
    /// asked for.
    pub cells: Vec<[u32; 4]>,
    /// The material of each cell.
    pub materials: Vec<u32>,
    /// The facets between two materials, or between one and the outside, sorted by their `sides`.
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, the material behind it and the one that it faces. The first is the
    /// greater.
    pub sides: Vec<[u32; 2]>,
    /// The parts and cavities that are left out, since they are thinner than the tolerance or under
    /// the least volume.
    pub lost: Vec<LostPart>,
}

/// A part or a cavity that is not in the mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LostPart {
    /// Its seed, or else its centre.
    pub point: Point3,
    /// That of a cavity is [`OUTSIDE`].
    pub material: u32,
}

/// The boundary of one material: a closed manifold that faces outward and does not cross itself.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Surface {
    /// Each is a corner of a triangle.
    pub points: Vec<Point3>,
    /// Counterclockwise, seen from outside.
    pub triangles: Vec<[u32; 3]>,
}

impl MaterialMesh {
    /// The tetrahedra, for a writer or a query.
    pub fn view(&self) -> MeshView<'_, 3, 4> {
        MeshView::new(&self.points, &self.cells)
    }

    pub(crate) fn new(tetrahedra: &Tetrahedra<Complex>, kind: Kind, lost: Vec<LostPart>) -> Self {
        let is_wanted = |&cell: &u32| kind == Kind::Solid && tetrahedra.material(cell) != OUTSIDE;
        let mut cells: Vec<_> = tetrahedra.cells().filter(is_wanted).collect();
        cells.sort_by_key(|&cell| tetrahedra.material(cell));
        let mut facets: Vec<_> = tetrahedra
            .interface()
            .map(|facet| (tetrahedra.sides(facet), facet))
            .collect();
        facets.sort_by_key(|&(sides, _)| sides);

        let mut used = UsedPoints::among(&tetrahedra.points);
        Self {
            cells: cells
                .iter()
                .map(|&cell| used.number(tetrahedra.corners(cell)))
                .collect(),
            materials: cells
                .iter()
                .map(|&cell| tetrahedra.material(cell))
                .collect(),
            triangles: facets
                .iter()
                .map(|&(_, facet)| used.number(tetrahedra.triangle(facet)))
                .collect(),
            sides: facets.iter().map(|&(sides, _)| sides).collect(),
            points: used.points,
            lost,
        }
    }

    /// The boundary of `material`, with points of its own. That of [`OUTSIDE`] faces into the
    /// materials.
    pub fn surface(&self, material: u32) -> Surface {
        let mut used = UsedPoints::among(&self.points);
        let mut triangles = Vec::new();
        for (&[a, b, c], &[behind, ahead]) in self.triangles.iter().zip(&self.sides) {
            if behind == material {
                triangles.push(used.number([a, b, c]));
            } else if ahead == material {
                triangles.push(used.number([a, c, b]));
            }
        }
        Surface {
            points: used.points,
            triangles,
        }
    }
}

impl Surface {
    /// The triangles, for a writer or a query.
    pub fn view(&self) -> MeshView<'_, 3, 3> {
        MeshView::new(&self.points, &self.triangles)
    }

    /// What it encloses.
    pub fn volume(&self) -> f64 {
        self.corners()
            .map(|[a, b, c]| volume([self.points[0], a, b, c]))
            .sum::<f64>()
            / 6.0
    }

    /// That of its triangles.
    pub fn area(&self) -> f64 {
        self.corners()
            .map(|corners| length(area_vector(corners)))
            .sum::<f64>()
            / 2.0
    }

    fn corners(&self) -> impl Iterator<Item = [Point3; 3]> {
        self.triangles
            .iter()
            .map(|triangle| triangle.map(|corner| self.points[corner as usize]))
    }
}

/// Numbers points in the order in which they are first used.
struct UsedPoints<'a> {
    all: &'a [Point3],
    numbers: Vec<Option<u32>>,
    points: Vec<Point3>,
}

impl<'a> UsedPoints<'a> {
    fn among(all: &'a [Point3]) -> Self {
        Self {
            all,
            numbers: vec![None; all.len()],
            points: Vec::new(),
        }
    }

    fn number<const N: usize>(&mut self, corners: [u32; N]) -> [u32; N] {
        corners.map(|corner| {
            *self.numbers[corner as usize].get_or_insert_with(|| {
                self.points.push(self.all[corner as usize]);
                self.points.len() as u32 - 1
            })
        })
    }
}
