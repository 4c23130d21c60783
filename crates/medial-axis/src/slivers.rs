//! Taking out the triangles that are thinner than rounding, in which floats could not stop a disk.
//!
//! First the ends of each very short edge become one corner. Then the slivers at the rim are peeled
//! off, so that a corner that all but touched an edge is on the boundary twice. From then on, what
//! touches is told by indices.
//!
//! ```text
//!        \     /              \     /
//!         \   /                \   /
//!           v          =>        v
//!     a-----------b        a--''   ''--b
//! ```
//!
//! A side that is left with no triangle stays, as a *thread* of the axis. So the parts and loops
//! are those of the polygon, but for holes that shrink to a point.

use cdt_hier::{LayerMesh, RIM};
use geom_predicates::Point2;
use geom_predicates::planar::{cross, scale_for, square};
use geom_predicates::vector::difference;
use planar_map::UnionFind;
use simplex_mesh::{Outline, outlines};
use site_order::bounding_box;

/// A sliver's height is less than this share of its longest side: some hundred roundings.
const THIN: f64 = 1e-13;

/// An edge is very short if it is less than this share of the longest one in the triangles of its
/// polygon.
const SHORT: f64 = 1e-13;

/// A polygon without its slivers.
#[derive(Clone, Default)]
pub(crate) struct Peeled {
    /// The connected parts. They touch at points, hang together by threads, or are apart.
    pub(crate) parts: Vec<Outline>,
    /// The ends of each thread.
    pub(crate) threads: Vec<[u32; 2]>,
}

impl Peeled {
    /// Each corner, as often as the boundary passes it or a thread ends there.
    pub(crate) fn corners(&self) -> impl Iterator<Item = u32> {
        let cycles = self.parts.iter().flat_map(|part| &part.cycles);
        cycles.flatten().chain(self.threads.as_flattened()).copied()
    }
}

/// The polygons of `mesh`, by their numbers.
pub(crate) fn peel<const D: usize>(points: &[[f64; D]], mesh: &LayerMesh<D>) -> Vec<Peeled> {
    let corners = mesh.cells.as_flattened().iter();
    let bounds = bounding_box(corners.map(|&corner| mesh.place(points, corner)));
    let scale = scale_for(bounds);
    let place = |corner: u32| mesh.place(points, corner).map(|x| x * scale);

    let last_polygon = mesh.regions.iter().max();
    let polygon_count = last_polygon.map_or(0, |&last| last as usize + 1);
    let mut peeling = Peeling {
        cells: mesh.cells.clone(),
        neighbours: mesh.neighbours.clone(),
        labels: mesh.regions.clone(),
        polygons: vec![Peeled::default(); polygon_count],
    };
    peeling.contract_short_edges(points.len() + mesh.added.len(), place);
    peeling.remove_slivers(place);
    for part in outlines(&peeling.cells, &peeling.neighbours, &peeling.labels) {
        peeling.polygons[part.label as usize].parts.push(part);
    }
    peeling.polygons
}

/// A copy of a mesh, from which triangles are being taken out.
struct Peeling {
    cells: Vec<[u32; 3]>,
    neighbours: Vec<[u32; 3]>,
    /// The polygon of each triangle, or [`RIM`] once it is out.
    labels: Vec<u32>,
    polygons: Vec<Peeled>,
}

impl Peeling {
    /// The triangle of the same polygon opposite corner `i` of `cell`.
    fn beyond(&self, cell: usize, i: usize) -> Option<usize> {
        let far = self.neighbours[cell][i] as usize;
        (self.labels.get(far) == Some(&self.labels[cell])).then_some(far)
    }

    /// Makes a thread of the side of `cell` that is `opposite` a corner.
    fn add_thread(&mut self, cell: usize, opposite: usize) {
        let ends = [1, 2].map(|step| self.cells[cell][(opposite + step) % 3]);
        self.polygons[self.labels[cell] as usize].threads.push(ends);
    }

    /// Makes the ends of each very short edge one corner, and takes out the triangles that
    /// collapse.
    fn contract_short_edges(&mut self, point_count: usize, place: impl Fn(u32) -> Point2) {
        let mut longest = vec![0.0f64; self.polygons.len()];
        for (corners, &label) in self.cells.iter().zip(&self.labels) {
            let squares = sides(corners.map(&place)).map(square);
            longest[label as usize] = squares.into_iter().fold(longest[label as usize], f64::max);
        }

        let mut sets = UnionFind::new(point_count);
        for (corners, &label) in self.cells.iter().zip(&self.labels) {
            let squares = sides(corners.map(&place)).map(square);
            for i in (0..3).filter(|&i| squares[i] < SHORT * SHORT * longest[label as usize]) {
                sets.unite(corners[(i + 1) % 3], corners[(i + 2) % 3]);
            }
        }
        for corner in self.cells.as_flattened_mut() {
            *corner = sets.find(*corner);
        }
        self.remove_collapsed();
    }

    /// Takes out each triangle of which two corners are the same.
    fn remove_collapsed(&mut self) {
        for cell in 0..self.cells.len() {
            let corners = self.cells[cell];
            let Some(apex) = (0..3).find(|&i| corners[(i + 1) % 3] == corners[(i + 2) % 3]) else {
                continue;
            };
            // Its two long sides have become one, so the triangles beyond them are neighbours.
            if corners[apex] != corners[(apex + 1) % 3] {
                let [one, other] = [1, 2].map(|step| self.beyond(cell, (apex + step) % 3));
                self.redirect(one, cell, other);
                self.redirect(other, cell, one);
                if one.is_none() && other.is_none() {
                    self.add_thread(cell, (apex + 1) % 3);
                }
            }
            self.labels[cell] = RIM;
        }
    }

    /// Gives `cell`, if there is one, the neighbour `new` in place of `old`.
    fn redirect(&mut self, cell: Option<usize>, old: usize, new: Option<usize>) {
        let Some(cell) = cell else {
            return;
        };
        let mut neighbours = self.neighbours[cell].iter_mut();
        if let Some(slot) = neighbours.find(|far| **far as usize == old) {
            *slot = new.map_or(RIM, |new| new as u32);
        }
    }

    /// Removes each sliver whose longest side is on the rim, or comes to be.
    fn remove_slivers(&mut self, place: impl Fn(u32) -> Point2) {
        let mut suspects: Vec<usize> = (0..self.cells.len()).collect();
        while let Some(cell) = suspects.pop() {
            let Some(apex) = apex_of_sliver(self.cells[cell].map(&place)) else {
                continue;
            };
            if self.labels[cell] == RIM || self.beyond(cell, apex).is_some() {
                continue;
            }
            for i in [(apex + 1) % 3, (apex + 2) % 3] {
                match self.beyond(cell, i) {
                    Some(far) => suspects.push(far),
                    None => self.add_thread(cell, i),
                }
            }
            self.labels[cell] = RIM;
        }
    }
}

/// The side opposite each corner.
fn sides(triangle: [Point2; 3]) -> [Point2; 3] {
    [0, 1, 2].map(|i| difference(&triangle[(i + 2) % 3], &triangle[(i + 1) % 3]))
}

/// The corner opposite the longest side, if `triangle` is a sliver.
fn apex_of_sliver(triangle: [Point2; 3]) -> Option<usize> {
    let sides = sides(triangle);
    let apex = (0..3).max_by(|&i, &k| square(sides[i]).total_cmp(&square(sides[k])))?;
    (cross(sides[0], sides[1]) < THIN * square(sides[apex])).then_some(apex)
}
