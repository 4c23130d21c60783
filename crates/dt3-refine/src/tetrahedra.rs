//! Tetrahedra with materials, and the ways around a vertex and an edge.
//!
//! They fill a box far larger than the domain, so the outside has cells too. As long as every cell
//! is positive, the facets between materials are closed surfaces that cannot cross.

use std::borrow::Borrow;

use bowyer_watson::Complex;
use geom_predicates::Point3;
use smallvec::{SmallVec, smallvec};

use crate::goal::InterfacePatch;

/// The vertices below this are the ghost and the corners of the far box.
pub(crate) const FIRST_VERTEX: u32 = 9;

/// A list of cells, vertices or materials, which is on the stack while it is short.
pub(crate) type IndexList = SmallVec<[u32; 64]>;

/// The distinct `indices`, in ascending order.
pub(crate) fn distinct(indices: impl Iterator<Item = u32>) -> IndexList {
    let mut list: IndexList = indices.collect();
    list.sort_unstable();
    list.dedup();
    list
}

/// One side of a facet: a cell, and the place among the cell's corners of the corner opposite the
/// facet. It is stored as `4 * cell + place`, as the links of a [`Complex`] are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Facet(pub(crate) u32);

impl Facet {
    #[inline]
    pub(crate) fn new(cell: u32, opposite: usize) -> Self {
        Self(4 * cell + opposite as u32)
    }

    /// The four facets of `cell`.
    #[inline]
    pub(crate) fn all(cell: u32) -> [Self; 4] {
        [0, 1, 2, 3].map(|opposite| Self::new(cell, opposite))
    }

    #[inline]
    pub(crate) fn cell(self) -> u32 {
        self.0 / 4
    }

    #[inline]
    pub(crate) fn opposite(self) -> usize {
        self.0 as usize % 4
    }
}

/// The facet of a positive cell that is opposite the corner at `place`, facing out of the cell.
#[inline]
pub(crate) fn facet_of<T: Copy>(corners: [T; 4], place: usize) -> [T; 3] {
    // XOR with `place` is an even permutation of 0..4, so (place, place ^ 1, place ^ 2, place ^ 3)
    // is the cell in a positive order.
    [corners[place ^ 1], corners[place ^ 2], corners[place ^ 3]]
}

/// The cells around an edge from a to b. `cells[i]` has the corners a, b, `vertices[i]` and
/// `vertices[i + 1]` (cyclically), in positive order.
pub(crate) struct EdgeStar {
    pub(crate) cells: SmallVec<[u32; 16]>,
    pub(crate) vertices: SmallVec<[u32; 16]>,
}

/// `C` holds the cells: the Delaunay engine during refinement, and its bare arrays afterwards.
pub(crate) struct Tetrahedra<C> {
    pub(crate) store: C,
    pub(crate) points: Vec<Point3>,
    /// For each vertex, a cell that has it.
    pub(crate) incident_cells: Vec<u32>,
    /// The material of each cell.
    pub(crate) materials: Vec<u32>,
}

impl<C: Borrow<Complex>> Tetrahedra<C> {
    #[inline]
    pub(crate) fn is_alive(&self, cell: u32) -> bool {
        !self.store.borrow().dead[cell as usize]
    }

    /// Every cell that is alive.
    pub(crate) fn cells(&self) -> impl Iterator<Item = u32> {
        (0..self.materials.len() as u32).filter(|&cell| self.is_alive(cell))
    }

    #[inline]
    pub(crate) fn corners(&self, cell: u32) -> [u32; 4] {
        self.store.borrow().corners[cell as usize]
    }

    #[inline]
    pub(crate) fn material(&self, cell: u32) -> u32 {
        self.materials[cell as usize]
    }

    #[inline]
    pub(crate) fn point(&self, vertex: u32) -> Point3 {
        self.points[vertex as usize]
    }

    #[inline]
    pub(crate) fn points<const N: usize>(&self, vertices: [u32; N]) -> [Point3; N] {
        vertices.map(|vertex| self.point(vertex))
    }

    /// The points at the corners of `cell`.
    #[inline]
    pub(crate) fn cell_points(&self, cell: u32) -> [Point3; 4] {
        self.points(self.corners(cell))
    }

    /// The points at the corners of `facet`, facing out of its cell.
    #[inline]
    pub(crate) fn facet_points(&self, facet: Facet) -> [Point3; 3] {
        self.points(self.triangle(facet))
    }

    /// The same facet, in the other cell.
    #[inline]
    pub(crate) fn across(&self, facet: Facet) -> Facet {
        Facet(self.store.borrow().links[facet.cell() as usize][facet.opposite()])
    }

    /// The cell on the other side of `facet`.
    #[inline]
    pub(crate) fn cell_beyond(&self, facet: Facet) -> u32 {
        self.across(facet).cell()
    }

    /// The material on the other side of `facet`.
    #[inline]
    pub(crate) fn material_beyond(&self, facet: Facet) -> u32 {
        self.material(self.cell_beyond(facet))
    }

    /// The corners of `facet`, facing out of its cell.
    #[inline]
    pub(crate) fn triangle(&self, facet: Facet) -> [u32; 3] {
        facet_of(self.corners(facet.cell()), facet.opposite())
    }

    /// The corner of its cell that `facet` lacks.
    #[inline]
    pub(crate) fn apex(&self, facet: Facet) -> u32 {
        self.corners(facet.cell())[facet.opposite()]
    }

    /// The materials behind `facet` and in front of it.
    #[inline]
    pub(crate) fn sides(&self, facet: Facet) -> [u32; 2] {
        [self.material(facet.cell()), self.material_beyond(facet)]
    }

    #[inline]
    pub(crate) fn is_interface(&self, facet: Facet) -> bool {
        let [behind, ahead] = self.sides(facet);
        behind != ahead
    }

    /// Whether `facet` is between two materials and is in the greater, so that each such facet is
    /// met once.
    #[inline]
    pub(crate) fn is_outward(&self, facet: Facet) -> bool {
        let [behind, ahead] = self.sides(facet);
        behind > ahead
    }

    /// Each facet between two materials, once.
    pub(crate) fn interface(&self) -> impl Iterator<Item = Facet> {
        self.cells()
            .flat_map(Facet::all)
            .filter(|&facet| self.is_outward(facet))
    }

    #[inline]
    pub(crate) fn patch(&self, facet: Facet) -> InterfacePatch {
        InterfacePatch::new(self.points(self.triangle(facet)), self.sides(facet))
    }

    /// The facet of `cell` that is opposite its corner `vertex`.
    #[inline]
    pub(crate) fn facing(&self, cell: u32, vertex: u32) -> Facet {
        let corners = self.corners(cell);
        // Just one corner matches, so the sum is its place. A search would branch, and could not be
        // predicted.
        let mut opposite = 0;
        for (place, &corner) in corners.iter().enumerate().skip(1) {
            opposite += place * usize::from(corner == vertex);
        }
        Facet::new(cell, opposite)
    }

    /// The three facets of `cell` that have its corner `vertex`.
    #[inline]
    pub(crate) fn facets_at(&self, cell: u32, vertex: u32) -> [Facet; 3] {
        facet_of(Facet::all(cell), self.facing(cell, vertex).opposite())
    }

    /// The cells that have `vertex`, in the order of a breadth-first search.
    pub(crate) fn star(&self, vertex: u32) -> IndexList {
        const BUCKETS: usize = 256;
        const EMPTY: u32 = u32::MAX;
        // The top byte of a multiplicative hash.
        let bucket = |cell: u32| (cell.wrapping_mul(0x9e37_79b9) >> 24) as usize;

        // `star[..count]` are the cells found so far, and the rest is room for more.
        let first = self.incident_cells[vertex as usize];
        let mut star: IndexList = smallvec![first; 64];
        let mut count = 1;

        // Each bucket holds the first cell of the star that hashes to it.
        let mut seen = [EMPTY; BUCKETS];
        seen[bucket(first)] = first;

        let mut next = 0;
        while next < count {
            if count + 3 > star.len() {
                star.resize(2 * count, first);
            }
            let star = &mut star[..];
            for facet in self.facets_at(star[next], vertex) {
                let beyond = self.cell_beyond(facet);
                let occupant = seen[bucket(beyond)];

                // Whether a cell is new cannot be predicted, so it is always written, and is
                // counted only if it is new.
                star[count] = beyond;
                let bucket_decides = (occupant == beyond) | (occupant == EMPTY);
                if bucket_decides {
                    seen[bucket(beyond)] = beyond;
                    count += usize::from(occupant == EMPTY);
                } else {
                    // Another cell has the bucket, so the list itself must be searched.
                    count += usize::from(!star[..count].contains(&beyond));
                }
            }
            next += 1;
        }
        star.truncate(count);
        star
    }

    /// Each facet between two materials that has `vertex`, once. `star` is that of the vertex.
    pub(crate) fn fan(&self, vertex: u32, star: &[u32]) -> impl Iterator<Item = Facet> {
        star.iter()
            .flat_map(move |&cell| self.facets_at(cell, vertex))
            .filter(|&facet| self.is_outward(facet))
    }

    /// The cells around the edge from `a` to `b`, starting with `first`.
    pub(crate) fn edge_star(&self, first: u32, [a, b]: [u32; 2]) -> EdgeStar {
        let triangle = self.triangle(self.facing(first, a));
        // The corner a, followed by this triangle rotated to start at b, is in positive order.
        let place = triangle
            .iter()
            .position(|&corner| corner == b)
            .expect("the cell has the edge");
        let mut behind = triangle[(place + 1) % 3];
        let mut ahead = triangle[(place + 2) % 3];
        let mut star = EdgeStar {
            cells: SmallVec::new(),
            vertices: SmallVec::new(),
        };

        // Step from cell to cell, each time through the facet that lacks `behind`.
        let mut cell = first;
        loop {
            star.cells.push(cell);
            star.vertices.push(behind);
            let next = self.across(self.facing(cell, behind));
            if next.cell() == first {
                return star;
            }
            cell = next.cell();
            behind = ahead;
            ahead = self.apex(next);
        }
    }
}
