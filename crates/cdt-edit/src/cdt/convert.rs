//! To and from the planar map of `dt2d`, which is what the algorithms in space read, and from flat
//! arrays.
//!
//! Vertex 0 here is the ghost, and row 0 holds no triangle. So every number here is one more than
//! it is there.

use dt2d::{Axis, BuildError, Complex, RIM, Triangulation};
use planar_map::{FaceId, GHOST, HalfEdge, NO_SIDE, VertexId};
use site_order::Sites;

use super::Cdt;

impl<const D: usize> Cdt<D> {
    /// The triangles of `planar`, which has some. Its vertex i is vertex i + 1 here.
    pub fn of_triangulation(planar: &Triangulation<D>) -> Self {
        let old = planar.map();
        let first_outer = planar.outer_edge().expect("triangles have a hull");
        let outer: Vec<_> = old.boundary(first_outer).collect();

        // The ghost's triangles follow the others, one on each half-edge of the outer face.
        let first_ghost = planar.faces().count() + 1;
        let ghost_sides = |i: usize| FaceId::new((first_ghost + i % outer.len()) as u32).sides();
        let mut renamed = vec![NO_SIDE; old.capacity()];
        for face in planar.faces().iter() {
            let new_sides = face_for(face.into()).sides();
            for (side, new) in planar.sides(face).into_iter().zip(new_sides) {
                renamed[side.index()] = new;
            }
        }
        for (i, side) in outer.iter().enumerate() {
            let [base, ..] = ghost_sides(i);
            renamed[side.index()] = base;
        }

        let mut cdt = Self::new(planar.axis());
        cdt.attached = old.vertex_count();
        cdt.make_room(cdt.attached)
            .expect("a copy of one triangulation fits in memory");
        for vertex in old.vertices() {
            cdt.map.push_vertex(planar.point(vertex));
        }

        let origin = |side: HalfEdge| vertex_for(old.origin(side).into());
        let twin = |side: HalfEdge| renamed[old.twin(side).index()];
        let finite = planar.faces().iter().map(|face| {
            let sides = planar.sides(face);
            (sides.map(origin), sides.map(twin))
        });
        let ghosts = outer.iter().enumerate().map(|(i, &side)| {
            let [_, _, ghost_to_head] = ghost_sides(i + 1);
            let [_, origin_to_ghost, _] = ghost_sides(i + outer.len() - 1);
            let corners = [origin(side), origin(old.twin(side)), GHOST];
            (corners, [twin(side), ghost_to_head, origin_to_ghost])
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

        let mut rim = Vec::new();
        cdt.map
            .load(cells.iter().enumerate().map(|(cell, &corners)| {
                let mut twins = [NO_SIDE; 3];
                for (i, side) in face_for(cell as u32).sides().into_iter().enumerate() {
                    let far = beyond_side(neighbours[cell], i);
                    if far == RIM {
                        rim.push(side);
                    } else {
                        twins[i] = twin_side(corners, i, cells[far as usize], face_for(far));
                    }
                }
                (corners.map(vertex_for), twins)
            }));

        cdt.add_ghost_triangles(&rim);
        cdt.map.clear_journal();
        Ok(cdt)
    }

    /// Closes the map with a triangle of the ghost on each side of the `hull`, given in any order.
    fn add_ghost_triangles(&mut self, hull: &[HalfEdge]) {
        // The hull passes each of its vertices once, so the ghost's edge to a vertex is found by
        // that vertex.
        let mut from_ghost = vec![NO_SIDE; self.map.vertex_limit()];
        let mut to_ghost = Vec::new();
        for &ab in hull {
            let [a, b] = self.map.ends(ab);
            let face = self.map.take_row();
            let [ba, a_to_ghost, ghost_to_b] = self.map.set_face(face, [b, a, GHOST]);
            self.map.link(ba, ab);
            from_ghost[b.index()] = ghost_to_b;
            to_ghost.push(a_to_ghost);
        }
        for side in to_ghost {
            self.map
                .link(side, from_ghost[self.map.origin(side).index()]);
        }
    }

    /// The triangles as a planar map, in which each vertex has the input index that `indices` gives
    /// it, from vertex 1 on.
    ///
    /// Every vertex must be attached, and no edge fixed. Vertex i is vertex i - 1 there. Also
    /// returns the triangle here for each one there.
    pub fn to_triangulation(&self, indices: Vec<u32>) -> (Triangulation<D>, Vec<FaceId>) {
        let vertices = (1..self.map.vertex_limit() as u32).map(VertexId::new);
        let points = vertices.map(|vertex| self.point(vertex)).collect();
        let complex = self.has_triangles().then(|| self.to_complex());
        let sites = Sites {
            order: indices,
            duplicates: Vec::new(),
        };
        let (triangulation, cells) = Triangulation::of_complex(complex, points, sites, self.axis);
        (triangulation, cells.into_iter().map(face_for).collect())
    }

    /// The rows as the cells of a complex, those of the ghost and the vacant ones too.
    fn to_complex(&self) -> Complex {
        let faces = || (1..self.map.face_limit() as u32).map(FaceId::new);
        let corners = |face| {
            let [a, b, c] = self.map.corners(face).map(u32::from);
            [a, b, c, a]
        };
        let links = |face: FaceId| {
            let [ab, bc, ca] = face.sides().map(|side| slot_of_side(self.map.twin(side)));
            [bc, ca, ab, 0]
        };

        let mut complex = Complex {
            dead: faces().map(|face| self.map.is_vacant(face)).collect(),
            corners: faces().map(corners).collect(),
            links: faces().map(links).collect(),
            ..Complex::default()
        };
        complex.status.work = self.work;
        complex
    }
}

/// The vertex for the point at position `point`.
#[inline]
fn vertex_for(point: u32) -> VertexId {
    VertexId::new(point + 1)
}

/// The triangle for the cell at position `cell`.
#[inline]
fn face_for(cell: u32) -> FaceId {
    FaceId::new(cell + 1)
}

/// The half-edge for a slot of a [`Complex`]. The slot 4 c + i names the side of cell c that is
/// opposite corner i, and adding 4 leads to the next row.
#[inline]
pub(super) fn side_at_slot(slot: u32) -> HalfEdge {
    HalfEdge::new(slot + 4).next()
}

/// The inverse of [`side_at_slot`]. It wraps for [`NO_SIDE`], which only vacant rows hold.
#[inline]
fn slot_of_side(side: HalfEdge) -> u32 {
    u32::from(side.prev()).wrapping_sub(4)
}

/// The cell beyond the side out of corner `i`, given the `neighbours` opposite each corner.
#[inline]
pub(super) fn beyond_side(neighbours: [u32; 3], i: usize) -> u32 {
    neighbours[(i + 2) % 3]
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
    let head = cell[(i + 1) % 3];
    let start = far_corners.iter().position(|&corner| corner == head);
    far_face.sides()[start.expect("neighbours share two corners")]
}
