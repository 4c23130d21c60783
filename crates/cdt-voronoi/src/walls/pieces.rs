//! One triangle as convex pieces with owners, and how one more site takes its part from them.
//!
//! A site takes what is in its wedge and nearer to it than to the owner. That is an intersection of
//! at most three half-planes, so each piece is clipped by them in turn.
//!
//! *Local* coordinates are scaled, and have their origin at the triangle's first corner.

use cdt_hier::RIM;
use geom_predicates::Point2;
use geom_predicates::planar::{cross, direction, left_of};
use geom_predicates::vector::{along, between, closest_on, difference, square_distance};

use super::borders::{PieceSide, SideLine};
use super::scene::Scene;
use super::sight::VisibleSite;
use crate::area::Area;

/// A convex polygon, counterclockwise.
type Convex = Vec<PieceCorner>;

#[derive(Clone, Copy)]
struct PieceCorner {
    /// In local coordinates.
    point: Point2,
    /// The line of the side that starts here.
    line: SideLine,
}

/// The two parts of a convex polygon that a half-plane makes. Either may be empty.
struct Clipped {
    inside: Option<Convex>,
    outside: Option<Convex>,
}

struct OwnedPiece {
    corners: Convex,
    owner: Option<VisibleSite>,
}

/// What is to the left of a line.
#[derive(Clone, Copy)]
struct HalfPlane {
    through: Point2,
    /// A unit vector.
    direction: Point2,
    line: SideLine,
}

/// A triangle that is being shared among sites.
pub(super) struct SharedTriangle<'a> {
    scene: &'a Scene,
    origin: Point2,
    scale: f64,
    /// That of the area, scaled.
    tolerance: f64,
    /// The triangle itself.
    whole: Convex,
    pieces: Vec<OwnedPiece>,
    /// The sites that have owned a piece.
    visible_sites: Vec<VisibleSite>,
}

impl<'a> SharedTriangle<'a> {
    /// The triangle `cell`, shared among the sites at its corners.
    pub(super) fn of_corners(scene: &'a Scene, area: &Area, cell: usize) -> Self {
        let origin = scene.triangles.place(scene.triangles.mesh.cells[cell][0]);
        let tolerance = area.tolerance * area.scale;
        let mut pieces = Self {
            scene,
            origin,
            scale: area.scale,
            tolerance,
            whole: Vec::new(),
            pieces: Vec::new(),
            visible_sites: Vec::new(),
        };
        for i in 0..3 {
            let [a, b] = scene.triangles.side(cell, i);
            let line = if scene.open_neighbours[cell][i] == RIM {
                SideLine::Wall
            } else {
                SideLine::Through([a.min(b), a.max(b)])
            };
            pieces.whole.push(PieceCorner {
                point: pieces.place(a),
                line,
            });
        }
        pieces.pieces.push(OwnedPiece {
            corners: pieces.whole.clone(),
            owner: None,
        });

        for corner in scene.triangles.mesh.cells[cell] {
            if let Some(site) = scene.site_at(corner) {
                pieces.add(VisibleSite { site, wedge: None });
            }
        }
        pieces
    }

    pub(super) fn has_unowned(&self) -> bool {
        self.pieces.iter().any(|piece| piece.owner.is_none())
    }

    /// Whether some of `segment` is nearer to a corner of a piece than that piece's owner is.
    ///
    /// The corners stand for the whole piece. Take the disks that have the owner on their rim: one
    /// centred anywhere in the piece lies within the union of those centred at the corners.
    pub(super) fn is_within_reach(&self, segment: [Point2; 2]) -> bool {
        let segment = segment.map(|end| self.local(end));
        self.is_any_beaten(|corner| square_distance(closest_on(segment, corner), corner))
    }

    /// Whether `site` would take a part if it saw all.
    pub(super) fn could_lose_to(&self, site: u32) -> bool {
        let site = self.place(site);
        self.is_any_beaten(|corner| square_distance(site, corner))
    }

    /// Whether a piece has no owner, or a corner whose `square_distance_to` something is less than
    /// that to the owner.
    ///
    /// A tie up to rounding does not count, or each site on a circle would draw the search on to
    /// all the others.
    fn is_any_beaten(&self, square_distance_to: impl Fn(Point2) -> f64) -> bool {
        self.pieces.iter().any(|piece| {
            let Some(owner) = piece.owner else {
                return true;
            };
            let owner = self.place(owner.site);
            let is_beaten = |corner: &PieceCorner| {
                square_distance_to(corner.point)
                    < square_distance(owner, corner.point) * (1.0 - 1e-14)
            };
            piece.corners.iter().any(is_beaten)
        })
    }

    /// Gives `newcomer` all that it sees, and is nearer to than the owners are.
    pub(super) fn add(&mut self, newcomer: VisibleSite) {
        let mut has_taken = false;
        for piece in std::mem::take(&mut self.pieces) {
            match self.without(&piece.corners, piece.owner, newcomer) {
                Some(rest) => {
                    has_taken = true;
                    self.pieces.extend(
                        rest.into_iter()
                            .map(|corners| OwnedPiece { corners, ..piece }),
                    );
                }
                None => self.pieces.push(piece),
            }
        }
        if !has_taken {
            return;
        }

        // The newcomer's own pieces are made anew from the whole triangle, since what it took from
        // each owner would be cut along borders that are gone.
        let mut own = Vec::from_iter(self.seen_part(newcomer));
        for &other in &self.visible_sites {
            if other.site == newcomer.site {
                continue;
            }
            for convex in std::mem::take(&mut own) {
                match self.without(&convex, Some(newcomer), other) {
                    Some(rest) => own.extend(rest),
                    None => own.push(convex),
                }
            }
        }
        let owner = Some(newcomer);
        self.pieces
            .extend(own.into_iter().map(|corners| OwnedPiece { corners, owner }));
        self.visible_sites.push(newcomer);
    }

    /// The part of the triangle that is in the wedge of `visible`, unless that is empty.
    fn seen_part(&self, visible: VisibleSite) -> Option<Convex> {
        let mut part = self.whole.clone();
        for half in self.wedge_half_planes(visible) {
            part = self.clip(&part, half).inside?;
        }
        Some(part)
    }

    /// What is left of `convex` when `taker` has taken its part from `owner`, or `None` if it takes
    /// nothing.
    fn without(
        &self,
        convex: &Convex,
        owner: Option<VisibleSite>,
        taker: VisibleSite,
    ) -> Option<Vec<Convex>> {
        if owner.is_some_and(|owner| owner.site == taker.site) {
            return None;
        }
        let nearer = owner.map(|owner| self.nearer(taker.site, owner.site));
        // Clipping would find this too, but only after it has copied the polygon.
        if let Some(half) = nearer
            && convex
                .iter()
                .all(|corner| self.height(corner.point, &half) <= 0.0)
        {
            return None;
        }

        let mut rest = Vec::new();
        let mut taken = convex.clone();
        for half in nearer.into_iter().chain(self.wedge_half_planes(taker)) {
            let Clipped { inside, outside } = self.clip(&taken, half);
            taken = inside?;
            rest.extend(outside);
        }
        Some(rest)
    }

    /// Where `site` is nearer than `other`.
    fn nearer(&self, site: u32, other: u32) -> HalfPlane {
        let [p, q] = [site, other].map(|point| self.scene.triangles.place(point));
        HalfPlane {
            through: between(self.local(p), self.local(q), 0.5),
            direction: left_of(direction(p, q)),
            line: SideLine::Bisector([site.min(other), site.max(other)]),
        }
    }

    /// The two half-planes whose intersection is the wedge of `visible`, if it has one.
    fn wedge_half_planes(&self, visible: VisibleSite) -> impl Iterator<Item = HalfPlane> {
        let site = visible.site;
        // The half-plane on the left of the ray from the site through `end` if `sense` is 1, and on
        // its right if that is -1.
        let beside_ray = move |end: u32, sense: f64| {
            let [eye, corner] = [site, end].map(|point| self.scene.triangles.place(point));
            HalfPlane {
                through: self.local(corner),
                direction: direction(eye, corner).map(|x| x * sense),
                line: SideLine::Through([site.min(end), site.max(end)]),
            }
        };
        let halves = visible
            .wedge
            .map(|wedge| [beside_ray(wedge.right, 1.0), beside_ray(wedge.left, -1.0)]);
        halves.into_iter().flatten()
    }

    /// How far `point` is inside `half`, or 0 if that is within the tolerance.
    fn height(&self, point: Point2, half: &HalfPlane) -> f64 {
        let height = cross(half.direction, difference(&point, &half.through));
        if height.abs() > self.tolerance {
            height
        } else {
            0.0
        }
    }

    /// Cuts `convex` along the line of `half`. A polygon that is all within the tolerance of that
    /// line counts as outside.
    fn clip(&self, convex: &Convex, half: HalfPlane) -> Clipped {
        let heights: Vec<f64> = convex
            .iter()
            .map(|corner| self.height(corner.point, &half))
            .collect();
        if heights.iter().all(|&height| height <= 0.0) {
            return Clipped {
                inside: None,
                outside: Some(convex.clone()),
            };
        }
        let has_outside = heights.iter().any(|&height| height < 0.0);
        Clipped {
            inside: Some(part_on_side(convex, &heights, 1.0, half.line)),
            outside: has_outside.then(|| part_on_side(convex, &heights, -1.0, half.line)),
        }
    }

    /// Appends the sides of the pieces that have an owner, but for those on walls.
    pub(super) fn list_sides(&self, sides: &mut Vec<PieceSide>) {
        let in_plane = |corner: &PieceCorner| along(self.origin, corner.point, self.scale.recip());
        for OwnedPiece { corners, owner } in &self.pieces {
            let Some(owner) = owner else {
                continue;
            };
            for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                if from.line != SideLine::Wall {
                    sides.push(PieceSide {
                        line: from.line,
                        ends: [from, to].map(in_plane),
                        owner: owner.site,
                    });
                }
            }
        }
    }

    /// The sites that own a piece, and perhaps some that have lost theirs.
    pub(super) fn into_visible_sites(self) -> Vec<VisibleSite> {
        self.visible_sites
    }

    /// The local coordinates of a point of the scene.
    fn place(&self, point: u32) -> Point2 {
        self.local(self.scene.triangles.place(point))
    }

    fn local(&self, place: Point2) -> Point2 {
        difference(&place, &self.origin).map(|x| x * self.scale)
    }
}

/// The part of `convex` on one side of the line `cut`: where its `heights` times `sense` are not
/// negative.
fn part_on_side(convex: &Convex, heights: &[f64], sense: f64, cut: SideLine) -> Convex {
    let mut part = Convex::new();
    for (at, &PieceCorner { point, line }) in convex.iter().enumerate() {
        let next = (at + 1) % convex.len();
        let [here, there] = [heights[at], heights[next]].map(|height| height * sense);
        if here >= 0.0 {
            // Where the boundary leaves the part, the new side runs along the cut.
            let leaves_at_corner = here == 0.0 && there < 0.0;
            let line = if leaves_at_corner { cut } else { line };
            part.push(PieceCorner { point, line });
        }
        if here * there < 0.0 {
            part.push(PieceCorner {
                point: between(point, convex[next].point, here / (here - there)),
                line: if here > 0.0 { cut } else { line },
            });
        }
    }
    part
}
