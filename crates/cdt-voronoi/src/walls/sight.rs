//! What a site can see of a triangle, decided exactly.
//!
//! Rays from the site are followed through the triangles in bundles, which split at each vertex and
//! end at each wall (the triangular expansion of Bungiu and others 2014).
//!
//! ```text
//!            left o-._
//!                 |   '-._            A bundle enters a triangle through one side. If the apex
//!   site o  ===>  |      _o apex      is within its wedge, it leaves as two bundles, one
//!                 |  _.-'             through each of the other sides.
//!           right o-'
//! ```

use std::ops::ControlFlow;

use geom_predicates::{Point2, Sign, orient2d};

use super::scene::{Scene, SideOfCell};

/// A site that can be seen from some triangle, with a wedge of its rays that reach the triangle.
///
/// Walls may cut those rays into several wedges. The site then has one of these for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct VisibleSite {
    pub(super) site: u32,
    /// `None` if the site sees all of the triangle.
    pub(super) wedge: Option<Wedge>,
}

/// The rays from a site between the points `right` and `left`, which are less than a half turn
/// apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Wedge {
    pub(super) right: u32,
    pub(super) left: u32,
}

impl VisibleSite {
    /// Whether `place`, which is in the triangle, is in the wedge or on its rim.
    pub(super) fn sees(&self, scene: &Scene, place: Point2) -> bool {
        let Some(wedge) = self.wedge else {
            return true;
        };
        let eye = scene.triangles.place(self.site);
        let turn = |end: u32| orient2d([eye, scene.triangles.place(end), place]);
        !turn(wedge.right).is_negative() && !turn(wedge.left).is_positive()
    }
}

/// What `site` sees of the triangle `target`, of which it is no corner.
pub(super) fn of_cell(scene: &Scene, site: u32, target: usize) -> Vec<VisibleSite> {
    let eye = Viewpoint::at(scene, site);
    let whole = eye.wedge_around(target);

    // Only the rays that point at the target are followed.
    let mut bundles = Vec::new();
    for bundle in eye.all_bundles() {
        if let Some(wedge) = eye.overlap(bundle.wedge, whole) {
            bundles.push(Bundle { wedge, ..bundle });
        }
    }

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

/// What `site` sees of each triangle that `is_wanted`, but for those of which it is a corner.
pub(super) fn of_all_cells(
    scene: &Scene,
    site: u32,
    is_wanted: impl Fn(usize) -> bool,
) -> Vec<(usize, VisibleSite)> {
    let eye = Viewpoint::at(scene, site);
    let mut reached = Vec::new();
    eye.follow(eye.all_bundles(), |cell, wedge| {
        if is_wanted(cell) {
            reached.push((cell, wedge));
        }
        ControlFlow::Continue(())
    });
    reached.sort_by_key(|&(cell, _)| cell);

    let mut seen = Vec::new();
    for in_cell in reached.chunk_by(|(a, _), (b, _)| a == b) {
        let (cell, _) = in_cell[0];
        let wedges = in_cell.iter().map(|&(_, wedge)| wedge).collect();
        for visible in eye.join(wedges, eye.wedge_around(cell)) {
            seen.push((cell, visible));
        }
    }
    seen
}

/// Rays that are about to leave a triangle.
struct Bundle {
    exit: SideOfCell,
    wedge: Wedge,
}

/// The site from which the rays start.
struct Viewpoint<'a> {
    scene: &'a Scene,
    site: u32,
    place: Point2,
}

impl<'a> Viewpoint<'a> {
    fn at(scene: &'a Scene, site: u32) -> Self {
        Self {
            scene,
            site,
            place: scene.triangles.place(site),
        }
    }

    /// Positive if the point `to` is seen to the left of the point `from`.
    #[inline]
    fn turn(&self, from: u32, to: u32) -> Sign {
        orient2d([
            self.place,
            self.scene.triangles.place(from),
            self.scene.triangles.place(to),
        ])
    }

    /// The least wedge that holds the triangle `cell`.
    fn wedge_around(&self, cell: usize) -> Wedge {
        let [first, second, third] = self.scene.triangles.mesh.cells[cell];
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

    /// The rays that are in both wedges, unless the wedges at most touch.
    fn overlap(&self, one: Wedge, other: Wedge) -> Option<Wedge> {
        let starts_in = |inner: Wedge, outer: Wedge| {
            !self.turn(outer.right, inner.right).is_negative()
                && self.turn(inner.right, outer.left).is_positive()
        };
        let right = if starts_in(other, one) {
            other.right
        } else if starts_in(one, other) {
            one.right
        } else {
            return None;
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
        let bundle = |exit: SideOfCell| {
            let [right, left] = self.scene.ends(exit);
            Bundle {
                exit,
                wedge: Wedge { right, left },
            }
        };
        self.scene.sides_around(self.site).map(bundle).collect()
    }

    /// Tells `enter` of each triangle that a bundle enters. The bundle goes on to the walls, unless
    /// `enter` ends it.
    fn follow(
        &self,
        mut bundles: Vec<Bundle>,
        mut enter: impl FnMut(usize, Wedge) -> ControlFlow<()>,
    ) {
        while let Some(Bundle { exit, wedge }) = bundles.pop() {
            let Some(entry) = self.scene.cross(exit) else {
                continue;
            };
            if enter(entry.cell, wedge).is_break() {
                continue;
            }

            // Whether some rays pass on the right of the apex, and some on its left.
            let apex = self.scene.apex(entry);
            let passes_right = self.turn(wedge.right, apex).is_positive();
            let passes_left = self.turn(apex, wedge.left).is_positive();
            let [right_exit, left_exit] = entry.other_sides();
            if passes_right {
                let left = if passes_left { apex } else { wedge.left };
                bundles.push(Bundle {
                    exit: right_exit,
                    wedge: Wedge { left, ..wedge },
                });
            }
            if passes_left {
                let right = if passes_right { apex } else { wedge.right };
                bundles.push(Bundle {
                    exit: left_exit,
                    wedge: Wedge { right, ..wedge },
                });
            }
        }
    }

    /// Joins the `wedges` that abut. They all reach one triangle, whose own wedge is `whole`.
    fn join(&self, mut wedges: Vec<Wedge>, whole: Wedge) -> Vec<VisibleSite> {
        // From right to left. A wedge that starts where the one before ends is absorbed by it.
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
            .map(|wedge| VisibleSite {
                site: self.site,
                wedge: is_part(&wedge).then_some(wedge),
            })
            .collect()
    }
}
