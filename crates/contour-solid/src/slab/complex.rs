//! All the cells of a slab, solid and empty, as they are cut and merged.
//!
//! The surface is where solid cells meet empty ones, or the slab's hull. While every cell is
//! positively oriented it cannot cross itself, so that is all the geometry that an edit has to
//! check.

use geom_predicates::vector::{area_vector, cross, difference, dot};
use geom_predicates::{Point3, orient3d};
use simplex_mesh::{Mesh, RIM};
use smallvec::SmallVec;

use super::label::Label;
use crate::piece::{Piece, WantedCells, facets};

/// The corners of a cell that is gone.
const GONE: [u32; 4] = [u32::MAX; 4];

pub(super) type CellList = SmallVec<[u32; 32]>;

pub(super) struct SlabComplex {
    /// The points of the first plane, those of the second, and then the Steiner points between
    /// them.
    pub(super) points: Vec<Point3>,
    /// Where the points of each plane end.
    plane_ends: [u32; 2],
    pub(super) cells: Vec<[u32; 4]>,
    pub(super) neighbours: Vec<[u32; 4]>,
    /// Once the cuts are made, both halves of a label agree.
    pub(super) labels: Vec<Label>,
    /// A cell at each Steiner point, or [`RIM`] if the point is gone.
    homes: Vec<u32>,
    /// For each cell, the last search that reached it.
    visits: Vec<u32>,
    /// How many searches there have been. Counting them saves clearing `visits`.
    searches: u32,
}

/// The cells around an edge, in order.
pub(super) struct CellsAroundEdge {
    pub(super) cells: CellList,
    /// Whether the edge is on the hull, so that they do not close around it.
    pub(super) is_open: bool,
}

/// The link of a point: the facet opposite it in each of its cells. The point must not cross them.
pub(super) struct VertexLink(SmallVec<[LinkFacet; 32]>);

struct LinkFacet {
    corners: [u32; 3],
    /// The position of one of the corners.
    anchor: Point3,
    outward: Point3,
}

impl VertexLink {
    /// Whether the corner `w` of the link, which is at `place`, is behind all the facets that it is
    /// not on. This is a rounded test that rules out most collapses before the exact one.
    pub(super) fn encloses(&self, w: u32, place: Point3) -> bool {
        let is_behind =
            |facet: &LinkFacet| dot(&facet.outward, &difference(&place, &facet.anchor)) < 0.0;
        self.0
            .iter()
            .all(|facet| is_behind(facet) | facet.corners.contains(&w))
    }
}

impl SlabComplex {
    pub(super) fn new(planes: [&[Point3]; 2], mesh: Mesh, labels: Vec<Label>) -> Self {
        Self {
            points: planes.concat(),
            plane_ends: [planes[0].len(), planes[0].len() + planes[1].len()].map(|end| end as u32),
            cells: mesh.cells,
            neighbours: mesh.neighbours,
            labels,
            homes: Vec::new(),
            visits: Vec::new(),
            searches: 0,
        }
    }

    pub(super) fn point(&self, v: u32) -> Point3 {
        self.points[v as usize]
    }

    /// The side whose plane `v` is on, unless it is a Steiner point.
    pub(super) fn plane_of(&self, v: u32) -> Option<usize> {
        (v < self.plane_ends[1]).then_some(usize::from(v >= self.plane_ends[0]))
    }

    /// Whether an edge or a facet lies in one of the planes.
    pub(super) fn is_in_a_plane<const N: usize>(&self, corners: [u32; N]) -> bool {
        let plane = self.plane_of(corners[0]);
        plane.is_some() && corners[1..].iter().all(|&v| self.plane_of(v) == plane)
    }

    /// The numbers of the Steiner points, with those that are gone.
    pub(super) fn steiner_points(&self) -> std::ops::Range<u32> {
        self.plane_ends[1]..self.points.len() as u32
    }

    pub(super) fn is_gone(&self, cell: u32) -> bool {
        self.cells[cell as usize] == GONE
    }

    /// Beyond the rim all is empty.
    pub(super) fn is_solid(&self, cell: u32) -> bool {
        self.labels.get(cell as usize).is_some_and(|label| label[0])
    }

    /// Which corner of `cell` the point `v` is. It must be one, so the sum finds it without a
    /// branch.
    pub(super) fn slot(&self, cell: u32, v: u32) -> usize {
        let corners = self.cells[cell as usize];
        usize::from(corners[1] == v)
            + 2 * usize::from(corners[2] == v)
            + 3 * usize::from(corners[3] == v)
    }

    /// The cell across the facet that leaves out `v`.
    pub(super) fn opposite(&self, cell: u32, v: u32) -> u32 {
        self.neighbours[cell as usize][self.slot(cell, v)]
    }

    /// The corner of `cell` that is not one of the three `others`.
    pub(super) fn fourth(&self, cell: u32, others: [u32; 3]) -> u32 {
        // Each of the `others` occurs twice, and cancels.
        let [a, b, c, d] = self.cells[cell as usize];
        let [u, v, w] = others;
        a ^ b ^ c ^ d ^ u ^ v ^ w
    }

    /// The cells around the edge `[u, v]` of `start`.
    pub(super) fn edge_star(&self, start: u32, [u, v]: [u32; 2]) -> CellsAroundEdge {
        let corners = self.cells[start as usize];
        let mut cells = CellList::from_slice(&[start]);
        // Each of the two other corners gives one direction to turn in. A step crosses the facet
        // that leaves out `behind`.
        for mut behind in corners.into_iter().filter(|&w| w != u && w != v) {
            let mut cell = start;
            loop {
                let next = self.opposite(cell, behind);
                if next == start {
                    return CellsAroundEdge {
                        cells,
                        is_open: false,
                    };
                } else if next == RIM {
                    break;
                }
                behind = self.fourth(cell, [u, v, behind]);
                cell = next;
                cells.push(cell);
            }
            // The hull is in the way, so go on from `start` in the other direction.
            cells.reverse();
        }
        CellsAroundEdge {
            cells,
            is_open: true,
        }
    }

    /// The cells at the Steiner point `v`: none if it is gone.
    pub(super) fn star(&mut self, v: u32) -> CellList {
        let mut star = CellList::new();
        let home = self.homes[(v - self.plane_ends[1]) as usize];
        if home == RIM {
            return star;
        }
        self.visits.resize(self.cells.len(), 0);
        self.searches += 1;
        self.visits[home as usize] = self.searches;
        star.push(home);

        // A breadth-first search through the facets at `v`, with `star` as its queue.
        let mut done = 0;
        while let Some(&cell) = star.get(done) {
            let corners = self.cells[cell as usize];
            let neighbours = self.neighbours[cell as usize];
            for (corner, next) in corners.into_iter().zip(neighbours) {
                if corner != v && next != RIM && self.visits[next as usize] != self.searches {
                    self.visits[next as usize] = self.searches;
                    star.push(next);
                }
            }
            done += 1;
        }
        star
    }

    /// Bisects the cells around the edge `[u, v]` at `middle`, which lies exactly on it, and
    /// returns that point's number.
    ///
    /// The halves at `u` keep their numbers. Both halves keep the label.
    pub(super) fn split(
        &mut self,
        around: &CellsAroundEdge,
        [u, v]: [u32; 2],
        middle: Point3,
    ) -> u32 {
        //      .              .
        //     / \            /|\
        //    u---v    =>    u-m-v
        //     \ /            \|/
        //      '              '
        let m = self.points.len() as u32;
        self.points.push(middle);
        self.homes.push(around.cells[0]);

        let count = around.cells.len();
        let first_new = self.cells.len();
        for (at, &cell) in around.cells.iter().enumerate() {
            let new = (first_new + at) as u32;
            let slot_u = self.slot(cell, u);
            let slot_v = self.slot(cell, v);
            let mut corners = self.cells[cell as usize];
            let mut neighbours = self.neighbours[cell as usize];

            // Around the edge, the new half at `v` borders the new halves of the cells beside it.
            for slot in (0..4).filter(|&slot| slot != slot_u && slot != slot_v) {
                let mut beside = [(at + 1) % count, (at + count - 1) % count].into_iter();
                if let Some(place) = beside.find(|&place| around.cells[place] == neighbours[slot]) {
                    neighbours[slot] = (first_new + place) as u32;
                }
            }

            // The new half takes over the outer facet at `v`, and meets the old half at `m`.
            self.relink(neighbours[slot_u], cell, new);
            corners[slot_u] = m;
            neighbours[slot_v] = cell;
            self.cells.push(corners);
            self.neighbours.push(neighbours);
            self.labels.push(self.labels[cell as usize]);

            self.cells[cell as usize][slot_v] = m;
            self.neighbours[cell as usize][slot_u] = new;
            self.set_home(v, new);
        }
        m
    }

    /// The cells of `star` that do not have the corner `absorbing`.
    fn kept(&self, star: &[u32], absorbing: Option<u32>) -> impl Iterator<Item = [u32; 4]> {
        let cells = star.iter().map(|&cell| self.cells[cell as usize]);
        cells.filter(move |corners| absorbing.is_none_or(|w| !corners.contains(&w)))
    }

    /// The positions of `corners`, with `v` at `place`.
    fn moved(&self, corners: [u32; 4], v: u32, place: Point3) -> [Point3; 4] {
        corners.map(|w| if w == v { place } else { self.point(w) })
    }

    /// The link of `v`, whose cells are `star`.
    pub(super) fn link(&self, star: &[u32], v: u32) -> VertexLink {
        let facet = |&cell: &u32| {
            let corners = facets(self.cells[cell as usize])[self.slot(cell, v)];
            let [a, b, c] = corners.map(|w| self.point(w));
            LinkFacet {
                corners,
                anchor: a,
                outward: area_vector([a, b, c]),
            }
        };
        VertexLink(star.iter().map(facet).collect())
    }

    /// Whether each cell of `star` stays thick enough with `v` at `place`: thicker than `thinnest`,
    /// or at least half as thick as it is. Cells with the corner `absorbing` are to go, and do not
    /// count. This is rounded.
    pub(super) fn is_roomy(
        &self,
        star: &[u32],
        v: u32,
        place: Point3,
        absorbing: Option<u32>,
        thinnest: f64,
    ) -> bool {
        self.kept(star, absorbing).all(|corners| {
            let after = signed_square_thickness(self.moved(corners, v, place));
            let before = || signed_square_thickness(corners.map(|w| self.point(w)));
            after > thinnest * thinnest || (after > 0.0 && after > before() / 4.0)
        })
    }

    /// Whether the cells of `star`, which is that of `v`, would fill exactly the same space with
    /// `v` at `place`. Cells that have the corner `absorbing` are to go.
    pub(super) fn can_move(
        &self,
        star: &[u32],
        v: u32,
        place: Point3,
        absorbing: Option<u32>,
    ) -> bool {
        let stays_positive = |corners| orient3d(self.moved(corners, v, place)).is_positive();
        self.kept(star, absorbing).all(stays_positive)
            && star.iter().all(|&cell| self.keeps_hull(cell, v, place))
    }

    /// Whether `place` is in the plane of each facet of `cell` that is on the hull and has the
    /// corner `v`. Otherwise moving `v` there would change the hull.
    fn keeps_hull(&self, cell: u32, v: u32, place: Point3) -> bool {
        let corners = self.cells[cell as usize];
        let neighbours = self.neighbours[cell as usize];
        let mut on_hull = (0..4).filter(|&slot| corners[slot] != v && neighbours[slot] == RIM);
        on_hull.all(|slot| {
            let [a, b, c] = facets(corners)[slot].map(|w| self.point(w));
            orient3d([a, b, c, place]).is_zero()
        })
    }

    /// Merges the Steiner point `v`, whose cells are `star`, into its neighbour `w`. The cells at
    /// both go.
    pub(super) fn collapse(&mut self, star: &[u32], v: u32, w: u32) {
        for &cell in star {
            let corners = self.cells[cell as usize];
            if !corners.contains(&w) {
                let slot = self.slot(cell, v);
                self.cells[cell as usize][slot] = w;
                continue;
            }
            // The two facets that leave out `v` and `w` become one.
            let at_w = self.opposite(cell, v);
            let at_v = self.opposite(cell, w);
            self.relink(at_w, cell, at_v);
            self.relink(at_v, cell, at_w);
            // `RIM` is the greatest number, so this is a real cell if either is.
            let survivor = at_v.min(at_w);
            for corner in corners {
                self.set_home(corner, survivor);
            }
            self.cells[cell as usize] = GONE;
            self.labels[cell as usize] = [false; 2];
        }
        self.set_home(v, RIM);
    }

    /// Tells `cell` that its neighbour `old` is now `new`.
    fn relink(&mut self, cell: u32, old: u32, new: u32) {
        if let Some(neighbours) = self.neighbours.get_mut(cell as usize) {
            *neighbours =
                neighbours.map(|neighbour| if neighbour == old { new } else { neighbour });
        }
    }

    fn set_home(&mut self, v: u32, cell: u32) {
        if let Some(steiner) = v.checked_sub(self.plane_ends[1]) {
            self.homes[steiner as usize] = cell;
        }
    }

    /// The surface, and the cells that are `wanted`.
    pub(super) fn into_piece(mut self, wanted: WantedCells) -> Piece {
        let mut piece = Piece::default();
        for (cell, &corners) in (0..).zip(&self.cells) {
            if !self.is_solid(cell) {
                if wanted == WantedCells::All && !self.is_gone(cell) {
                    piece.empty_cells.push(corners);
                }
                continue;
            }

            // A facet in a plane is closed by the slab or cap on the other side of that plane.
            let neighbours = self.neighbours[cell as usize];
            for (facet, beyond) in facets(corners).into_iter().zip(neighbours) {
                if !self.is_solid(beyond) && !self.is_in_a_plane(facet) {
                    piece.triangles.push(facet);
                }
            }
            if wanted != WantedCells::None {
                piece.cells.push(corners);
            }
        }
        piece.points = self.points.split_off(self.plane_ends[1] as usize);
        piece
    }
}

/// About the square of a cell's least height, and negative if the cell is inside out.
fn signed_square_thickness([a, b, c, d]: [Point3; 4]) -> f64 {
    let [u, v, w] = [b, c, d].map(|corner| difference(&corner, &a));
    let normals = [cross(&u, &v), cross(&v, &w), cross(&w, &u)];
    let volume = dot(&normals[0], &w);
    // The fourth facet is no larger than these three together.
    let square_areas: f64 = normals.iter().map(|normal| dot(normal, normal)).sum();
    volume * volume.abs() / square_areas
}
