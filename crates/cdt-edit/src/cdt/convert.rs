//! To and from the planar map of `dt2d`, which is what the algorithms in space read.

use dt2d::{Complex, Triangulation};
use planar_map::{FaceId, GHOST, HalfEdge, NO_SIDE, VertexId};
use site_order::Sites;

use super::Cdt;

impl<const D: usize> Cdt<D> {
    /// The triangles of `planar`, which has some. Its vertex i is vertex i + 1 here.
    pub fn of_triangulation(planar: &Triangulation<D>) -> Self {
        let old = planar.map();
        let outer: Vec<_> = old.boundary(planar.outer_edge().expect("triangles have a hull")).collect();
        let first_ghost = planar.faces().count() + 1;
        let ghost_face = |at: usize| FaceId::new((first_ghost + at % outer.len()) as u32);
        let mut renamed = vec![NO_SIDE; old.capacity()];
        for face in planar.faces().iter() {
            for (side, new) in planar.sides(face).into_iter().zip(FaceId::new(u32::from(face) + 1).sides()) {
                renamed[side.index()] = new;
            }
        }
        for (at, side) in outer.iter().enumerate() {
            renamed[side.index()] = ghost_face(at).sides()[0];
        }

        let mut cdt = Self::new(planar.axis());
        cdt.attached = old.vertex_count();
        cdt.make_room(cdt.attached).expect("a copy of one triangulation fits in memory");
        for vertex in old.vertices() {
            cdt.map.push_vertex(planar.point(vertex));
        }
        let corner = |side: HalfEdge| VertexId::new(u32::from(old.origin(side)) + 1);
        let twin = |side: HalfEdge| renamed[old.twin(side).index()];
        let finite = planar
            .faces()
            .iter()
            .map(|face| planar.sides(face))
            .map(|sides| (sides.map(corner), sides.map(twin)));
        let ghosts = outer.iter().enumerate().map(|(at, &side)| {
            let twins =
                [twin(side), ghost_face(at + 1).sides()[2], ghost_face(at + outer.len() - 1).sides()[1]];
            ([corner(side), corner(old.twin(side)), GHOST], twins)
        });
        cdt.map.load(finite.chain(ghosts));
        cdt
    }

    /// The triangles as a planar map, in which each vertex has the input index that `indices` gives it, from vertex 1 on.
    ///
    /// Every vertex must be attached, and no edge fixed. Vertex i is vertex i - 1 there. Also returns the triangle here for
    /// each one there.
    pub fn to_triangulation(&self, indices: Vec<u32>) -> (Triangulation<D>, Vec<FaceId>) {
        let points = (1..self.map.vertex_limit() as u32).map(|i| self.point(VertexId::new(i))).collect();
        let mut complex = Complex::default();
        let faces = (1..self.map.face_limit() as u32).map(FaceId::new);
        let slot = |side: HalfEdge| u32::from(self.map.twin(side).prev()).wrapping_sub(4);
        complex.dead = faces.clone().map(|face| self.map.is_vacant(face)).collect();
        complex.corners = faces
            .clone()
            .map(|face| self.map.corners(face).map(u32::from))
            .map(|[a, b, c]| [a, b, c, a])
            .collect();
        complex.links =
            faces.map(FaceId::sides).map(|[ab, bc, ca]| [slot(bc), slot(ca), slot(ab), 0]).collect();
        complex.status.work = self.work;
        let sites = Sites { order: indices, duplicates: Vec::new() };
        let (triangulation, cells) =
            Triangulation::of_complex(self.has_triangles().then_some(complex), points, sites, self.axis);
        (triangulation, cells.into_iter().map(|cell| FaceId::new(cell + 1)).collect())
    }
}
