//! What a site can see of a triangle, decided exactly.
//!
//! Rays from the site are followed through the triangles in bundles, which split at each vertex and end at each wall (the
//! triangular expansion of Bungiu and others 2014).

use cdt_hier::RIM;
use geom_predicates::{Point2, Sign, orient2d};
use site_order::counting_sort;

use crate::area::Triangulated;

/// The triangles of the area and the sites.
pub(super) struct Floor {
    pub(super) triangles: Triangulated,
    /// For each triangle, the one opposite each corner, or [`RIM`] beyond a wall.
    pub(super) doors: Vec<[u32; 3]>,
    /// The first site at each point, or [`RIM`].
    pub(super) sites: Vec<u32>,
    /// The triangles at each site, one site after another, and where those of each end.
    stars: Vec<usize>,
    star_ends: Vec<u32>,
}

/// The rays from a site between the points `right` and `left`, which are less than a half turn apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Wedge {
    pub(super) right: u32,
    pub(super) left: u32,
}

/// A site, with rays of it that reach some triangle. Without a wedge, it sees all of that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct View {
    pub(super) site: u32,
    pub(super) wedge: Option<Wedge>,
}

impl Floor {
    /// The first `count` points are the sites.
    pub(super) fn new(triangles: Triangulated, count: usize) -> Self {
        let mesh = &triangles.mesh;
        let mut sites: Vec<u32> = (0..count as u32).collect();
        sites.resize(triangles.points.len() + mesh.added.len(), RIM);
        // A point of a ring stands for the sites that repeat it.
        for duplicate in mesh.duplicates.iter().filter(|duplicate| (duplicate.index as usize) < count) {
            sites[duplicate.first as usize] = sites[duplicate.first as usize].min(duplicate.index);
        }

        let corners = mesh.cells.as_flattened().iter().map(|&corner| sites[corner as usize]).enumerate();
        let at_sites = corners.filter(|&(_, site)| site != RIM);
        let mut stars = vec![0; at_sites.clone().count()];
        let mut star_ends = vec![0; count];
        counting_sort(at_sites, |&(_, site)| site as usize, &mut star_ends, |at, (slot, _)| stars[at] = slot);
        Self { doors: triangles.open_neighbours(), triangles, sites, stars, star_ends }
    }

    /// Whether `place` is in the wedge of `view`, or on its rim.
    pub(super) fn shows(&self, view: &View, place: Point2) -> bool {
        let turn = |end: u32| orient2d([self.triangles.place(view.site), self.triangles.place(end), place]);
        view.wedge.is_none_or(|wedge| !turn(wedge.right).is_negative() && !turn(wedge.left).is_positive())
    }

    /// The triangle beyond the side of `cell` opposite corner `i`, and its own corner opposite, unless a wall is between.
    #[inline]
    pub(super) fn through(&self, cell: usize, i: usize) -> Option<(usize, usize)> {
        let beyond = self.doors[cell][i] as usize;
        Some((beyond, self.doors.get(beyond)?.iter().position(|&back| back as usize == cell)?))
    }

    /// The views that `site`, which is no corner of it, has of the triangle `target`.
    pub(super) fn views(&self, site: u32, target: usize) -> Vec<View> {
        let eye = self.triangles.place(site);
        let turn = |from: u32, to: u32| orient2d([eye, self.triangles.place(from), self.triangles.place(to)]);
        let corners = self.triangles.mesh.cells[target];
        let outermost = |way: Sign| {
            corners.into_iter().reduce(|best, corner| if turn(best, corner) == way { corner } else { best })
        };
        let [Some(right), Some(left)] = [Sign::Negative, Sign::Positive].map(outermost) else {
            unreachable!()
        };
        let whole = Wedge { right, left };

        // A bundle is about to leave a triangle by the side opposite a corner.
        let mut bundles = Vec::new();
        let start = site.checked_sub(1).map_or(0, |before| self.star_ends[before as usize]);
        for &slot in &self.stars[start as usize..self.star_ends[site as usize] as usize] {
            let [u, v] = self.triangles.side(slot / 3, slot % 3);
            let starts_in = |ray: u32, [from, to]: [u32; 2]| {
                !turn(from, ray).is_negative() && turn(ray, to).is_positive()
            };
            let first =
                if starts_in(right, [u, v]) { Some(right) } else { starts_in(u, [right, left]).then_some(u) };
            let last = if turn(v, left).is_positive() { v } else { left };
            bundles.extend(first.map(|right| (slot / 3, slot % 3, Wedge { right, left: last })));
        }
        let mut wedges = Vec::new();
        while let Some((cell, i, wedge)) = bundles.pop() {
            let Some((beyond, back)) = self.through(cell, i) else { continue };
            if beyond == target {
                wedges.push(wedge);
                continue;
            }
            let apex = self.triangles.mesh.cells[beyond][back];
            let passes_right = turn(wedge.right, apex).is_positive();
            let passes_left = turn(apex, wedge.left).is_positive();
            // The side opposite the next corner is the one on the right.
            if passes_right {
                bundles.push((
                    beyond,
                    (back + 1) % 3,
                    if passes_left { Wedge { left: apex, ..wedge } } else { wedge },
                ));
            }
            if passes_left {
                bundles.push((
                    beyond,
                    (back + 2) % 3,
                    if passes_right { Wedge { right: apex, ..wedge } } else { wedge },
                ));
            }
        }

        wedges.sort_by(|a, b| turn(b.right, a.right).into());
        wedges.dedup_by(|next, wedge| {
            let is_joined = turn(wedge.left, next.right).is_zero();
            wedge.left = if is_joined { next.left } else { wedge.left };
            is_joined
        });
        let is_whole = |wedge: &Wedge| {
            turn(wedge.right, whole.right).is_zero() && turn(wedge.left, whole.left).is_zero()
        };
        wedges
            .into_iter()
            .map(|wedge| View { site, wedge: Some(wedge).filter(|wedge| !is_whole(wedge)) })
            .collect()
    }
}
