//! To and from the planar map of `dt2d`, which is what the algorithms in space read, and from flat
//! arrays.

use dt2d::{Axis, BuildError, Complex, RIM, Triangulation};
use planar_map::{FaceId, GHOST, HalfEdge, NO_SIDE, VertexId};
use site_order::Sites;

use super::Cdt;

impl<const D: usize> Cdt<D> {
    /// The triangles of `planar`, which has some. Its vertex i is vertex i + 1 here.
    pub fn of_triangulation(planar: &Triangulation<D>) -> Self {
        let old = planar.map();
        let outer: Vec<_> = old
            .boundary(planar.outer_edge().expect("triangles have a hull"))
            .collect();
        let first_ghost = planar.faces().count() + 1;
        let ghost_face = |at: usize| FaceId::new((first_ghost + at % outer.len()) as u32);
        let mut renamed = vec![NO_SIDE; old.capacity()];
        for face in planar.faces().iter() {
            for (side, new) in planar
                .sides(face)
                .into_iter()
                .zip(FaceId::new(u32::from(face) + 1).sides())
            {
                renamed[side.index()] = new;
            }
        }
        for (at, side) in outer.iter().enumerate() {
            renamed[side.index()] = ghost_face(at).sides()[0];
        }

        let mut cdt = Self::new(planar.axis());
        cdt.attached = old.vertex_count();
        cdt.make_room(cdt.attached)
            .expect("a copy of one triangulation fits in memory");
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
            let twins = [
                twin(side),
                ghost_face(at + 1).sides()[2],
                ghost_face(at + outer.len() - 1).sides()[1],
            ];
            ([corner(side), corner(old.twin(side)), GHOST], twins)
        });
        cdt.map.load(finite.chain(ghosts));
        cdt
    }

    /// Some `cells` that fill the hull of distinct `points`, with the `neighbours` opposite their
    /// corners.
    ///
    /// Point i is vertex i + 1, and cell i is triangle i + 1. The caller fixes the edges that are
    /// not locally Delaunay.
    ///
    /// # Errors
    /// The memory is full.
    pub fn of_cells(
        points: &[[f64; D]],
        cells: &[[u32; 3]],
        neighbours: &[[u32; 3]],
    ) -> Result<Self, BuildError> {
        let mut cdt = Self::new(Axis::Z);
        cdt.attached = points.len();
        cdt.make_room(cdt.attached)?;
        for &point in points {
            cdt.map.push_vertex(point);
        }
        let vertex = |point: u32| VertexId::new(point + 1);
        let mut rim = Vec::new();
        cdt.map.load((0..cells.len()).map(|cell| {
            let twin = |i: usize| {
                let beyond = neighbours[cell][(i + 2) % 3];
                if beyond == RIM {
                    rim.push(FaceId::new(cell as u32 + 1).sides()[i]);
                    return NO_SIDE;
                }
                twin_side(
                    cells[cell],
                    i,
                    cells[beyond as usize],
                    FaceId::new(beyond + 1),
                )
            };
            (cells[cell].map(vertex), [0, 1, 2].map(twin))
        }));

        // The hull passes each of its vertices once, so the ghost's edge to a vertex is found by
        // that vertex.
        let mut from_ghost = vec![NO_SIDE; points.len() + 1];
        let mut to_ghost = Vec::new();
        for side in rim {
            let [a, b] = cdt.map.ends(side);
            let face = cdt.map.take_row();
            let [ba, outward, inward] = cdt.map.set_face(face, [b, a, GHOST]);
            cdt.map.link(ba, side);
            from_ghost[b.index()] = inward;
            to_ghost.push(outward);
        }
        for side in to_ghost {
            cdt.map.link(side, from_ghost[cdt.map.origin(side).index()]);
        }
        cdt.map.clear_journal();
        Ok(cdt)
    }

    /// The triangles as a planar map, in which each vertex has the input index that `indices` gives
    /// it, from vertex 1 on.
    ///
    /// Every vertex must be attached, and no edge fixed. Vertex i is vertex i - 1 there. Also
    /// returns the triangle here for each one there.
    pub fn to_triangulation(&self, indices: Vec<u32>) -> (Triangulation<D>, Vec<FaceId>) {
        let points = (1..self.map.vertex_limit() as u32)
            .map(|i| self.point(VertexId::new(i)))
            .collect();
        let mut complex = Complex::default();
        let faces = (1..self.map.face_limit() as u32).map(FaceId::new);
        let slot = |side: HalfEdge| u32::from(self.map.twin(side).prev()).wrapping_sub(4);
        complex.dead = faces.clone().map(|face| self.map.is_vacant(face)).collect();
        complex.corners = faces
            .clone()
            .map(|face| self.map.corners(face).map(u32::from))
            .map(|[a, b, c]| [a, b, c, a])
            .collect();
        complex.links = faces
            .map(FaceId::sides)
            .map(|[ab, bc, ca]| [slot(bc), slot(ca), slot(ab), 0])
            .collect();
        complex.status.work = self.work;
        let sites = Sites {
            order: indices,
            duplicates: Vec::new(),
        };
        let (triangulation, cells) = Triangulation::of_complex(
            self.has_triangles().then_some(complex),
            points,
            sites,
            self.axis,
        );
        (
            triangulation,
            cells
                .into_iter()
                .map(|cell| FaceId::new(cell + 1))
                .collect(),
        )
    }
}

/// The twin of the side out of corner `i` of `cell`, in the neighbour that has these `far_corners`
/// and the row `far_face`.
#[inline]
pub(super) fn twin_side(
    cell: [u32; 3],
    i: usize,
    far_corners: [u32; 3],
    far_face: FaceId,
) -> HalfEdge {
    let start = far_corners
        .iter()
        .position(|&corner| corner == cell[(i + 1) % 3]);
    far_face.sides()[start.expect("neighbours share two corners")]
}
