//! The cells as a tree, which can be explored with no record of where one has been (Avis and
//! Fukuda, 1992).
//!
//! The shelling is seen from an *observer*, a point inside the first cell. Every other cell has the
//! observer beyond some of its facets, and the cells across those come earlier in the shelling. The
//! cell's *parent* is the one across the facet whose opposite corner has the least number.
//!
//! So a cell's parent and children follow from the cell alone, by a query for each facet.

use std::array::from_fn;

use geom_predicates::Observer;

use crate::forms::Sphere;
use crate::sections::Sections;

/// The Delaunay cells, each positively oriented, in the numbers of [`Sections`].
pub(crate) struct ShellingTree<const D: usize, const N: usize> {
    pub(crate) sections: Sections<D>,
    pub(crate) observer: Observer<N, D>,
}

/// A cell, as it is found from its parent.
pub(crate) struct Child<const N: usize> {
    pub(crate) cell: [u32; N],
    /// The corner of the parent that it lies opposite.
    pub(crate) opposite: u32,
}

impl<const D: usize, const N: usize> ShellingTree<D, N> {
    pub(crate) fn points(&self, cell: &[u32; N]) -> [[f64; D]; N] {
        cell.map(|site| self.sections.points[site as usize])
    }

    /// The first child of `cell` that lies opposite a corner numbered `least` or more. Children are
    /// in the order of those corners.
    pub(crate) fn child(&mut self, cell: [u32; N], least: u32) -> Option<Child<N>> {
        let points = self.points(&cell);
        let mut sphere = None;
        for i in ascending(&cell) {
            // Across a facet that has the observer beyond it lies an earlier cell, and no child.
            if cell[i] < least || self.observer.is_beyond(points, i) {
                continue;
            }
            let sphere = sphere.get_or_insert_with(|| Sphere::new(&points));
            if let Some(next) = self.across(cell, i, sphere)
                && self.has_parent_opposite_last(&next)
            {
                return Some(Child {
                    cell: next,
                    opposite: cell[i],
                });
            }
        }
        None
    }

    /// Whether the parent of `cell` is opposite its last corner, given that an earlier cell is.
    fn has_parent_opposite_last(&self, cell: &[u32; N]) -> bool {
        let mut lesser_corners = (0..D).filter(|&k| cell[k] < cell[D]);
        !lesser_corners.any(|k| self.observer.is_beyond(self.points(cell), k))
    }

    /// The parent of `cell`. Its last corner is the one that `cell` lies opposite.
    fn parent(&mut self, cell: [u32; N]) -> [u32; N] {
        let points = self.points(&cell);
        let back = ascending(&cell)
            .into_iter()
            .find(|&i| self.observer.is_beyond(points, i));
        back.and_then(|i| self.across(cell, i, &Sphere::new(&points)))
            .expect("a child has a parent")
    }

    /// The cell opposite corner `i` of `cell`, with its new corner last, unless the hull is there.
    fn across(&mut self, mut cell: [u32; N], i: usize, sphere: &Sphere<D, N>) -> Option<[u32; N]> {
        // One exchange of corners turns the cell over, so that the old corner is behind the facet.
        // Unless that corner is last already, the exchange also puts it there.
        if i == D {
            cell.swap(0, 1)
        } else {
            cell.swap(i, D)
        }
        cell[D] = self.sections.ahead(from_fn(|k| cell[k]), sphere)?;
        Some(cell)
    }
}

/// A depth-first search of all that descends from one cell. It climbs back by finding parents, and
/// so needs no stack.
pub(crate) struct Descent<const N: usize> {
    cell: [u32; N],
    depth: u64,
}

impl<const N: usize> Descent<N> {
    pub(crate) fn below(cell: [u32; N]) -> Self {
        Self { cell, depth: 0 }
    }

    /// The next descendant. It must not be asked again after the last.
    pub(crate) fn next<const D: usize>(
        &mut self,
        tree: &mut ShellingTree<D, N>,
    ) -> Option<[u32; N]> {
        let mut least = 0;
        loop {
            if let Some(child) = tree.child(self.cell, least) {
                self.cell = child.cell;
                self.depth += 1;
                return Some(child.cell);
            }

            // No child is left. Go up, and carry on after the corner that this cell lies opposite.
            self.depth = self.depth.checked_sub(1)?;
            self.cell = tree.parent(self.cell);
            least = self.cell[D] + 1;
        }
    }
}

/// The positions of the corners, from the least corner to the greatest.
fn ascending<const N: usize>(cell: &[u32; N]) -> [usize; N] {
    let mut positions = from_fn(|i| i);
    positions.sort_unstable_by_key(|&i| cell[i]);
    positions
}
