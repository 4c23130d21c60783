//! Tetrahedra with materials, and the ways around a vertex and an edge.
//!
//! They fill a box far larger than the domain, so the outside has cells too. As long as every cell
//! is positive, the facets between materials are closed surfaces that cannot cross.

use std::borrow::Borrow;
use std::hint::select_unpredictable;

use bowyer_watson::Complex;
use geom_predicates::Point3;
use smallvec::{SmallVec, smallvec};

use crate::goal::Patch;

/// The vertices below this are the ghost and the corners of the far box.
pub(crate) const FIRST_VERTEX: u32 = 9;

/// A few cells or vertices.
pub(crate) type Few = SmallVec<[u32; 64]>;

/// One side of a facet: a cell, and the place among its corners of the one opposite.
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
    [corners[place ^ 1], corners[place ^ 2], corners[place ^ 3]]
}

/// The cells around an edge from a to b. The cell at i is a, b, `vertices[i]` and the next of
/// those, in positive order.
pub(crate) struct EdgeStar {
    pub(crate) cells: SmallVec<[u32; 16]>,
    pub(crate) vertices: SmallVec<[u32; 16]>,
}

/// `C` holds the cells: the Delaunay engine during refinement, and its bare arrays afterwards.
pub(crate) struct Tetrahedra<C> {
    pub(crate) store: C,
    pub(crate) points: Vec<Point3>,
    /// For each vertex, a cell that has it.
    pub(crate) homes: Vec<u32>,
    /// For each cell.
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

    /// The same facet, in the other cell.
    #[inline]
    pub(crate) fn across(&self, facet: Facet) -> Facet {
        Facet(self.store.borrow().links[facet.cell() as usize][facet.opposite()])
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
        [
            self.material(facet.cell()),
            self.material(self.across(facet).cell()),
        ]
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
    pub(crate) fn patch(&self, facet: Facet) -> Patch {
        Patch::new(self.points(self.triangle(facet)), self.sides(facet))
    }

    /// The facet of `cell` that is opposite its corner `vertex`.
    #[inline]
    pub(crate) fn facing(&self, cell: u32, vertex: u32) -> Facet {
        let corners = self.corners(cell);
        // Just one corner matches, so the sum is its place. A search would branch, and could not be
        // predicted.
        Facet::new(
            cell,
            (1..4)
                .map(|place| place * usize::from(corners[place] == vertex))
                .sum(),
        )
    }

    /// The three facets of `cell` that have its corner `vertex`.
    #[inline]
    pub(crate) fn facets_at(&self, cell: u32, vertex: u32) -> [Facet; 3] {
        facet_of(Facet::all(cell), self.facing(cell, vertex).opposite())
    }

    /// The cells that have `vertex`.
    pub(crate) fn star(&self, vertex: u32) -> Few {
        const PLACES: usize = 256;
        const EMPTY: u32 = u32::MAX;
        let place = |cell: u32| (cell.wrapping_mul(0x9e37_79b9) >> 24) as usize;
        let home = self.homes[vertex as usize];
        let mut star: Few = smallvec![home; 64];
        // The first cell of the star that hashes to each place. Only one that finds its place taken
        // is searched for.
        let mut seen = [EMPTY; PLACES];
        seen[place(home)] = home;
        let mut count = 1;
        let mut next = 0;
        while next < count {
            if count + 3 > star.len() {
                star.resize(2 * count, home);
            }
            let star = &mut star[..];
            for facet in self.facets_at(star[next], vertex) {
                let beyond = self.across(facet).cell();
                let known = seen[place(beyond)];
                // Whether a cell is new cannot be predicted, so it is always written, and only
                // sometimes counted.
                star[count] = beyond;
                let is_settled = (known == beyond) | (known == EMPTY);
                if is_settled {
                    seen[place(beyond)] = beyond;
                    count += usize::from(known == EMPTY);
                } else {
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
        // That facet, read on from b, follows a in a positive order.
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

    /// How far the surfaces at `vertex` are from being manifolds. It is 0 if each material has one
    /// fan there, or none.
    pub(crate) fn pinches(&self, vertex: u32, star: &[u32]) -> usize {
        // Each triangle of a material's surface is a step around the vertex, from one neighbour to
        // another.
        let mut steps: SmallVec<[[u32; 3]; 32]> = SmallVec::new();
        for &cell in star {
            let material = self.material(cell);
            let opposite = self.facing(cell, vertex).opposite();
            let [a, b, c] = facet_of(self.corners(cell), opposite);
            for (facet, [from, to]) in
                facet_of(Facet::all(cell), opposite)
                    .into_iter()
                    .zip([[b, c], [c, a], [a, b]])
            {
                if self.material(self.across(facet).cell()) != material {
                    steps.push([material, from, to]);
                }
            }
        }
        // Between just two materials, the steps of the one are those of the other in reverse.
        // Nearly always they are one loop.
        let Some(&[first, ..]) = steps.first() else {
            return 0;
        };
        let mut others = steps
            .iter()
            .map(|step| step[0])
            .filter(|&material| material != first);
        let second = others.next();
        if others.all(|material| Some(material) == second) && is_one_loop(&steps, first) {
            return 0;
        }
        steps.sort_unstable();
        steps.chunk_by_mut(|a, b| a[0] == b[0]).map(excess).sum()
    }
}

/// Whether the `steps` of `material`, which are half of all and include the first, pass each of
/// their starts once in one loop.
fn is_one_loop(steps: &[[u32; 3]], material: u32) -> bool {
    let [_, start, mut end] = steps[0];
    for _ in 1..steps.len() / 2 {
        if end == start {
            return false;
        }
        // The first step from a vertex is always taken, so a walk that meets any vertex twice never
        // gets back to its start.
        let next = steps.iter().rev().fold(end, |next, &[own, from, to]| {
            select_unpredictable((own == material) & (from == end), to, next)
        });
        end = next;
    }
    end == start
}

/// For sorted steps of one material: how many start where another does, and how many loops there
/// are beyond one.
fn excess(steps: &mut [[u32; 3]]) -> usize {
    let mut count = steps
        .array_windows()
        .filter(|[first, second]| first[1] == second[1])
        .count();
    for done in 1..steps.len() {
        let end = steps[done - 1][2];
        match steps[done..].iter().position(|step| step[1] == end) {
            Some(next) => steps.swap(done, done + next),
            None => count += 1,
        }
    }
    count
}
