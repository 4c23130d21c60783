//! The cells as a tree, which can be explored with no record of where one has been (Avis and
//! Fukuda, 1992).
//!
//! Every cell but the observer's own has the observer beyond some of its facets, and the cells
//! across those come earlier in the shelling. Its *parent* is the one opposite the least such
//! corner.

use std::array::from_fn;

use geom_predicates::Observer;

use crate::forms::Sphere;
use crate::sections::Sections;

/// The Delaunay cells, each positively oriented, in the numbers of [`Sections`].
pub(crate) struct Tree<const D: usize, const N: usize> {
    pub(crate) sections: Sections<D>,
    pub(crate) observer: Observer<N, D>,
}

impl<const D: usize, const N: usize> Tree<D, N> {
    pub(crate) fn points(&self, cell: &[u32; N]) -> [[f64; D]; N] {
        cell.map(|site| self.sections.points[site as usize])
    }

    /// The child of `cell` opposite the least corner from `least` on that has one, and that corner.
    pub(crate) fn child(&mut self, cell: [u32; N], least: u32) -> Option<([u32; N], u32)> {
        let points = self.points(&cell);
        let mut sphere = None;
        ascending(&cell)
            .into_iter()
            .filter(|&i| cell[i] >= least)
            .find_map(|i| {
                (!self.observer.is_beyond(points, i)).then_some(())?;
                let next =
                    self.across(cell, i, sphere.get_or_insert_with(|| Sphere::new(&points)))?;
                let faces_back =
                    |k: usize| next[k] < next[D] && self.observer.is_beyond(self.points(&next), k);
                (!(0..D).any(faces_back)).then_some((next, cell[i]))
            })
    }

    /// The parent of `cell`, with the corner opposite that cell last.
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
        // One exchange puts the old corner last, and behind the facet.
        if i == D {
            cell.swap(0, 1)
        } else {
            cell.swap(i, D)
        }
        cell[D] = self.sections.ahead(from_fn(|k| cell[k]), sphere)?;
        Some(cell)
    }
}

/// A search, depth first, of all that descends from one cell. It climbs back by finding parents,
/// and keeps no stack.
pub(crate) struct Descent<const N: usize> {
    cell: [u32; N],
    depth: u64,
}

impl<const N: usize> Descent<N> {
    pub(crate) fn below(cell: [u32; N]) -> Self {
        Self { cell, depth: 0 }
    }

    /// The next descendant. It must not be asked again after the last.
    pub(crate) fn next<const D: usize>(&mut self, tree: &mut Tree<D, N>) -> Option<[u32; N]> {
        let mut least = 0;
        loop {
            if let Some((child, _)) = tree.child(self.cell, least) {
                (self.cell, self.depth) = (child, self.depth + 1);
                return Some(child);
            }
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
