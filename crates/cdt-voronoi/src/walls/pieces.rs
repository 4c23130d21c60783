//! One triangle as convex pieces with owners, and how a new view takes its part from them.
//!
//! Coordinates here are scaled, and from the triangle's first corner.

use cdt_hier::RIM;
use geom_predicates::Point2;
use geom_predicates::planar::{cross, direction, left_of};
use geom_predicates::vector::{along, between, closest_on, difference, square_distance};

use super::borders::{Line, Side};
use super::sight::{Floor, View};
use crate::area::Area;

/// The corners, counterclockwise, each with the line of the side that starts there.
type Convex = Vec<(Point2, Line)>;

struct Piece {
    corners: Convex,
    owner: Option<View>,
}

/// What is to the left of a line.
#[derive(Clone, Copy)]
struct HalfPlane {
    through: Point2,
    /// Of the length 1.
    direction: Point2,
    line: Line,
}

pub(super) struct Pieces<'a> {
    floor: &'a Floor,
    origin: Point2,
    scale: f64,
    blur: f64,
    whole: Convex,
    pieces: Vec<Piece>,
    /// Those that have owned a piece.
    views: Vec<View>,
}

impl<'a> Pieces<'a> {
    /// The triangle `cell`, shared among the sites at its corners.
    pub(super) fn of_corners(floor: &'a Floor, area: &Area, cell: usize) -> Self {
        let origin = floor.triangles.place(floor.triangles.mesh.cells[cell][0]);
        let blur = area.blur * area.scale;
        let mut pieces = Self {
            floor,
            origin,
            scale: area.scale,
            blur,
            whole: Vec::new(),
            pieces: Vec::new(),
            views: Vec::new(),
        };
        for i in 0..3 {
            let [a, b] = floor.triangles.side(cell, i);
            let line = if floor.doors[cell][i] == RIM {
                Line::Wall
            } else {
                Line::Through([a.min(b), a.max(b)])
            };
            pieces.whole.push((pieces.place(a), line));
        }
        pieces.pieces.push(Piece {
            corners: pieces.whole.clone(),
            owner: None,
        });
        for corner in floor.triangles.mesh.cells[cell] {
            let site = floor.sites[corner as usize];
            if site != RIM {
                pieces.add(View { site, wedge: None });
            }
        }
        pieces
    }

    pub(super) fn has_unowned(&self) -> bool {
        self.pieces.iter().any(|piece| piece.owner.is_none())
    }

    /// Whether some of `segment` is nearer to a corner of a piece than the owner of that is.
    ///
    /// The corners stand for the whole piece: a disk through the owner about any place in it lies
    /// within those about them.
    pub(super) fn is_within_reach(&self, segment: [Point2; 2]) -> bool {
        let segment = segment.map(|end| self.local(end));
        self.is_any_beaten(|corner| square_distance(closest_on(segment, corner), corner))
    }

    /// Whether `site` would take a part if it saw all.
    pub(super) fn could_lose_to(&self, site: u32) -> bool {
        let site = self.place(site);
        self.is_any_beaten(|corner| square_distance(site, corner))
    }

    /// A tie up to rounding is no win, or each site on a circle would draw the search on to all the
    /// others.
    fn is_any_beaten(&self, rival: impl Fn(Point2) -> f64) -> bool {
        self.pieces.iter().any(|piece| {
            let Some(owner) = piece.owner.map(|owner| self.place(owner.site)) else {
                return true;
            };
            piece
                .corners
                .iter()
                .any(|&(corner, _)| rival(corner) < square_distance(owner, corner) * (1.0 - 1e-14))
        })
    }

    /// Gives `view` all that it sees, and is nearer to than the owners are.
    pub(super) fn add(&mut self, view: View) {
        let mut has_taken = false;
        for piece in std::mem::take(&mut self.pieces) {
            match self.without(&piece.corners, piece.owner, view) {
                Some(rest) => {
                    has_taken = true;
                    self.pieces
                        .extend(rest.into_iter().map(|corners| Piece { corners, ..piece }));
                }
                None => self.pieces.push(piece),
            }
        }
        if !has_taken {
            return;
        }

        // Its own pieces are made anew, since what it took from each would be cut along borders
        // that are gone.
        let seen = self
            .shadows(view)
            .try_fold(self.whole.clone(), |convex, half| {
                self.split(&convex, half).0
            });
        let mut own = Vec::from_iter(seen);
        for &rival in self.views.iter().filter(|rival| rival.site != view.site) {
            own = own
                .into_iter()
                .flat_map(|convex| {
                    self.without(&convex, Some(view), rival)
                        .unwrap_or(vec![convex])
                })
                .collect();
        }
        self.pieces.extend(own.into_iter().map(|corners| Piece {
            corners,
            owner: Some(view),
        }));
        self.views.push(view);
    }

    /// What is left of `convex` when `rival` has taken its part from `owner`, unless that part is
    /// empty.
    fn without(&self, convex: &Convex, owner: Option<View>, rival: View) -> Option<Vec<Convex>> {
        if owner.is_some_and(|owner| owner.site == rival.site) {
            return None;
        }
        let nearer = owner.map(|owner| self.nearer(rival.site, owner.site));
        if nearer.is_some_and(|half| {
            convex
                .iter()
                .all(|&(corner, _)| self.height(corner, &half) <= 0.0)
        }) {
            return None;
        }
        let mut rest = Vec::new();
        let mut taken = convex.clone();
        for half in nearer.into_iter().chain(self.shadows(rival)) {
            let (inside, outside) = self.split(&taken, half);
            taken = inside?;
            rest.extend(outside);
        }
        Some(rest)
    }

    /// Where `site` is nearer than `other`.
    fn nearer(&self, site: u32, other: u32) -> HalfPlane {
        let [p, q] = [site, other].map(|point| self.floor.triangles.place(point));
        HalfPlane {
            through: between(self.local(p), self.local(q), 0.5),
            direction: left_of(direction(p, q)),
            line: Line::Bisector([site.min(other), site.max(other)]),
        }
    }

    /// The half-planes that make the wedge of `view`.
    fn shadows(&self, view: View) -> impl Iterator<Item = HalfPlane> {
        let ends = view
            .wedge
            .into_iter()
            .flat_map(|wedge| [(wedge.right, 1.0), (wedge.left, -1.0)]);
        ends.map(move |(end, sense)| {
            let [eye, corner] = [view.site, end].map(|point| self.floor.triangles.place(point));
            let line = Line::Through([view.site.min(end), view.site.max(end)]);
            HalfPlane {
                through: self.local(corner),
                direction: direction(eye, corner).map(|x| x * sense),
                line,
            }
        })
    }

    /// How far `point` is inside `half`, or 0 if that is within the blur.
    fn height(&self, point: Point2, half: &HalfPlane) -> f64 {
        let height = cross(half.direction, difference(&point, &half.through));
        if height.abs() > self.blur {
            height
        } else {
            0.0
        }
    }

    /// The parts of `convex` inside and outside `half`. One that is all within the blur counts as
    /// outside.
    fn split(&self, convex: &Convex, half: HalfPlane) -> (Option<Convex>, Option<Convex>) {
        let heights: Vec<f64> = convex
            .iter()
            .map(|&(corner, _)| self.height(corner, &half))
            .collect();
        if heights.iter().all(|&height| height <= 0.0) {
            return (None, Some(convex.clone()));
        }
        let part = |sense: f64| {
            let mut part = Convex::new();
            for (at, &(corner, line)) in convex.iter().enumerate() {
                let next = (at + 1) % convex.len();
                let [here, there] = [heights[at], heights[next]].map(|height| height * sense);
                if here >= 0.0 {
                    part.push((
                        corner,
                        if here == 0.0 && there < 0.0 {
                            half.line
                        } else {
                            line
                        },
                    ));
                }
                if here * there < 0.0 {
                    part.push((
                        between(corner, convex[next].0, here / (here - there)),
                        if here > 0.0 { half.line } else { line },
                    ));
                }
            }
            part
        };
        (
            Some(part(1.0)),
            heights
                .iter()
                .any(|&height| height < 0.0)
                .then(|| part(-1.0)),
        )
    }

    /// The sides of the pieces that have an owner, but for those on walls.
    pub(super) fn sides(&self) -> impl Iterator<Item = Side> {
        let in_plane = |corner: Point2| along(self.origin, corner, self.scale.recip());
        let owned = self
            .pieces
            .iter()
            .filter_map(|piece| Some((&piece.corners, piece.owner?.site)));
        owned.flat_map(move |(corners, owner)| {
            let pairs = corners
                .iter()
                .zip(corners.iter().cycle().skip(1))
                .filter(|((_, line), _)| *line != Line::Wall);
            pairs.map(move |(&(from, line), &(to, _))| Side {
                line,
                ends: [from, to].map(in_plane),
                owner,
            })
        })
    }

    /// At least all views that own a piece.
    pub(super) fn into_views(self) -> Vec<View> {
        self.views
    }

    fn place(&self, point: u32) -> Point2 {
        self.local(self.floor.triangles.place(point))
    }

    fn local(&self, place: Point2) -> Point2 {
        difference(&place, &self.origin).map(|x| x * self.scale)
    }
}
