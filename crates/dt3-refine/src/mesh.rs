//! The finished mesh, and its extraction from the working tetrahedra.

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
    /// Each is a corner of a cell or a triangle. They are exact `f32` values, unless `f32` is too
    /// coarse for the tolerance.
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
    /// Its material, which is [`OUTSIDE`] for a cavity.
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

    /// Copies the result out of `tetrahedra`, leaving out the outside and all unused points.
    pub(crate) fn new(tetrahedra: &Tetrahedra<Complex>, kind: Kind, lost: Vec<LostPart>) -> Self {
        let is_wanted = |&cell: &u32| kind == Kind::Solid && tetrahedra.material(cell) != OUTSIDE;
        let mut wanted: Vec<_> = tetrahedra.cells().filter(is_wanted).collect();
        wanted.sort_by_key(|&cell| tetrahedra.material(cell));

        let mut facets = Vec::new();
        for facet in tetrahedra.interface() {
            facets.push((tetrahedra.sides(facet), facet));
        }
        facets.sort_by_key(|&(sides, _)| sides);

        let mut used = UsedPoints::among(&tetrahedra.points);
        let mut cells = Vec::with_capacity(wanted.len());
        let mut materials = Vec::with_capacity(wanted.len());
        for &cell in &wanted {
            cells.push(used.number(tetrahedra.corners(cell)));
            materials.push(tetrahedra.material(cell));
        }

        let mut triangles = Vec::with_capacity(facets.len());
        let mut sides = Vec::with_capacity(facets.len());
        for &(facet_sides, facet) in &facets {
            triangles.push(used.number(tetrahedra.triangle(facet)));
            sides.push(facet_sides);
        }

        Self {
            points: used.points,
            cells,
            materials,
            triangles,
            sides,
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

    /// The enclosed volume.
    pub fn volume(&self) -> f64 {
        let cone_volume = |[a, b, c]: [Point3; 3]| volume([self.points[0], a, b, c]);
        let six_volumes: f64 = self.corners().map(cone_volume).sum();
        six_volumes / 6.0
    }

    /// The total area of the triangles.
    pub fn area(&self) -> f64 {
        let twice_area: f64 = self.corners().map(area_vector).map(length).sum();
        twice_area / 2.0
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

    /// The new numbers of `corners`.
    fn number<const N: usize>(&mut self, corners: [u32; N]) -> [u32; N] {
        corners.map(|corner| self.number_of(corner))
    }

    fn number_of(&mut self, corner: u32) -> u32 {
        if let Some(number) = self.numbers[corner as usize] {
            return number;
        }
        let number = self.points.len() as u32;
        self.points.push(self.all[corner as usize]);
        self.numbers[corner as usize] = Some(number);
        number
    }
}
