//! What a site can see of a triangle, decided exactly.
//!
//! Rays from the site are followed through the triangles in bundles, which split at each vertex and
//! end at each wall (the triangular expansion of Bungiu and others 2014).

use std::ops::ControlFlow;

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

/// The rays from a site between the points `right` and `left`, which are less than a half turn
/// apart.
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
        for duplicate in mesh
            .duplicates
            .iter()
            .filter(|duplicate| (duplicate.index as usize) < count)
        {
            sites[duplicate.first as usize] = sites[duplicate.first as usize].min(duplicate.index);
        }

        let corners = mesh
            .cells
            .as_flattened()
            .iter()
            .map(|&corner| sites[corner as usize])
            .enumerate();
        let at_sites = corners.filter(|&(_, site)| site != RIM);
        let mut stars = vec![0; at_sites.clone().count()];
        let mut star_ends = vec![0; count];
        counting_sort(
            at_sites,
            |&(_, site)| site as usize,
            &mut star_ends,
            |at, (slot, _)| stars[at] = slot,
        );
        Self {
            doors: triangles.open_neighbours(),
            triangles,
            sites,
            stars,
            star_ends,
        }
    }

    /// Whether `place` is in the wedge of `view`, or on its rim.
    pub(super) fn shows(&self, view: &View, place: Point2) -> bool {
        let turn = |end: u32| {
            orient2d([
                self.triangles.place(view.site),
                self.triangles.place(end),
                place,
            ])
        };
        view.wedge
            .is_none_or(|wedge| !turn(wedge.right).is_negative() && !turn(wedge.left).is_positive())
    }

    /// The triangle beyond the side of `cell` opposite corner `i`, and its own corner opposite,
    /// unless a wall is between.
    #[inline]
    pub(super) fn through(&self, cell: usize, i: usize) -> Option<(usize, usize)> {
        let beyond = self.doors[cell][i] as usize;
        Some((
            beyond,
            self.doors
                .get(beyond)?
                .iter()
                .position(|&back| back as usize == cell)?,
        ))
    }

    /// The views that `site`, which is no corner of it, has of the triangle `target`.
    pub(super) fn views(&self, site: u32, target: usize) -> Vec<View> {
        let eye = Eye::at(self, site);
        let whole = eye.wedge_around(target);
        let narrowed = |bundle: Bundle| {
            Some(Bundle {
                wedge: eye.overlap(bundle.wedge, whole)?,
                ..bundle
            })
        };
        let bundles = eye.all_bundles().into_iter().filter_map(narrowed).collect();
        let mut wedges = Vec::new();
        eye.follow(bundles, |cell, wedge| {
            if cell == target {
                wedges.push(wedge);
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        });
        eye.join(wedges, whole)
    }

    /// The views that `site` has of the triangles that are `wanted`, but for those of which it is a
    /// corner.
    pub(super) fn all_views(
        &self,
        site: u32,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Vec<(usize, View)> {
        let eye = Eye::at(self, site);
        let mut reached = Vec::new();
        eye.follow(eye.all_bundles(), |cell, wedge| {
            if is_wanted(cell) {
                reached.push((cell, wedge));
            }
            ControlFlow::Continue(())
        });
        reached.sort_by_key(|&(cell, _)| cell);
        let mut views = Vec::new();
        for of_cell in reached.chunk_by(|a, b| a.0 == b.0) {
            let cell = of_cell[0].0;
            let wedges = of_cell.iter().map(|&(_, wedge)| wedge).collect();
            views.extend(
                eye.join(wedges, eye.wedge_around(cell))
                    .into_iter()
                    .map(|view| (cell, view)),
            );
        }
        views
    }
}

/// Rays that are about to leave `cell` by the side opposite its corner `exit`.
struct Bundle {
    cell: usize,
    exit: usize,
    wedge: Wedge,
}

/// A site that looks about.
struct Eye<'a> {
    floor: &'a Floor,
    site: u32,
    place: Point2,
}

impl<'a> Eye<'a> {
    fn at(floor: &'a Floor, site: u32) -> Self {
        Self {
            floor,
            site,
            place: floor.triangles.place(site),
        }
    }

    /// Positive if the point `to` is seen to the left of the point `from`.
    #[inline]
    fn turn(&self, from: u32, to: u32) -> Sign {
        orient2d([
            self.place,
            self.floor.triangles.place(from),
            self.floor.triangles.place(to),
        ])
    }

    fn wedge_around(&self, cell: usize) -> Wedge {
        let [first, second, third] = self.floor.triangles.mesh.cells[cell];
        let outermost = |way: Sign| {
            let outer = |best: u32, corner: u32| {
                if self.turn(best, corner) == way {
                    corner
                } else {
                    best
                }
            };
            outer(outer(first, second), third)
        };
        Wedge {
            right: outermost(Sign::Negative),
            left: outermost(Sign::Positive),
        }
    }

    /// The rays that are in both wedges, unless they are at most one.
    fn overlap(&self, one: Wedge, other: Wedge) -> Option<Wedge> {
        let starts_in = |inner: Wedge, outer: Wedge| {
            !self.turn(outer.right, inner.right).is_negative()
                && self.turn(inner.right, outer.left).is_positive()
        };
        let right = if starts_in(other, one) {
            other.right
        } else {
            starts_in(one, other).then_some(one.right)?
        };
        let left = if self.turn(one.left, other.left).is_positive() {
            one.left
        } else {
            other.left
        };
        Some(Wedge { right, left })
    }

    /// One bundle for each triangle at the site.
    fn all_bundles(&self) -> Vec<Bundle> {
        let Floor {
            stars,
            star_ends,
            triangles,
            ..
        } = self.floor;
        let start = self
            .site
            .checked_sub(1)
            .map_or(0, |before| star_ends[before as usize]);
        let bundle = |&slot: &usize| {
            let [right, left] = triangles.side(slot / 3, slot % 3);
            Bundle {
                cell: slot / 3,
                exit: slot % 3,
                wedge: Wedge { right, left },
            }
        };
        stars[start as usize..star_ends[self.site as usize] as usize]
            .iter()
            .map(bundle)
            .collect()
    }

    /// Tells `enter` of each triangle that a bundle enters. The bundle goes on to the walls, unless
    /// `enter` ends it.
    fn follow(
        &self,
        mut bundles: Vec<Bundle>,
        mut enter: impl FnMut(usize, Wedge) -> ControlFlow<()>,
    ) {
        while let Some(Bundle { cell, exit, wedge }) = bundles.pop() {
            let Some((cell, back)) = self.floor.through(cell, exit) else {
                continue;
            };
            if enter(cell, wedge).is_break() {
                continue;
            }
            let apex = self.floor.triangles.mesh.cells[cell][back];
            let passes_right = self.turn(wedge.right, apex).is_positive();
            let passes_left = self.turn(apex, wedge.left).is_positive();
            // The side opposite the next corner is the one on the right.
            if passes_right {
                let wedge = if passes_left {
                    Wedge {
                        left: apex,
                        ..wedge
                    }
                } else {
                    wedge
                };
                bundles.push(Bundle {
                    cell,
                    exit: (back + 1) % 3,
                    wedge,
                });
            }
            if passes_left {
                let wedge = if passes_right {
                    Wedge {
                        right: apex,
                        ..wedge
                    }
                } else {
                    wedge
                };
                bundles.push(Bundle {
                    cell,
                    exit: (back + 2) % 3,
                    wedge,
                });
            }
        }
    }

    /// Joins the `wedges` that abut. They all reach one triangle, which takes up the `whole` one.
    fn join(&self, mut wedges: Vec<Wedge>, whole: Wedge) -> Vec<View> {
        wedges.sort_by(|a, b| self.turn(b.right, a.right).into());
        wedges.dedup_by(|next, wedge| {
            let is_joined = self.turn(wedge.left, next.right).is_zero();
            if is_joined {
                wedge.left = next.left;
            }
            is_joined
        });
        let is_part = |wedge: &Wedge| {
            !self.turn(wedge.right, whole.right).is_zero()
                || !self.turn(wedge.left, whole.left).is_zero()
        };
        wedges
            .into_iter()
            .map(|wedge| View {
                site: self.site,
                wedge: Some(wedge).filter(is_part),
            })
            .collect()
    }
}
