//! Cells and facets, named by the parts of the two planar maps.
//!
//! ```text
//!        d                  apex
//!       /|\                  /\
//!   c--+-+-+--      ________/__\______
//!     /  |  \              /face\
//!    a-------b            +------+
//!    crossing               cone
//! ```
//!
//! A *crossing* joins an edge of each plane: there the two diagrams' edges cross. A *cone* joins a
//! triangle of one to a site of the other: there a vertex of one diagram lies in a face of the
//! other.

use dt2d::{FaceId, HalfEdge, VertexId};
use geom_predicates::{Point3, Sign};

use crate::chart::Chart;
use crate::overlay::{Overlay, SectionDiagram};
use crate::planar::Planar;

/// A site of either section.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ColouredSite {
    pub(crate) colour: usize,
    pub(crate) site: VertexId,
}

/// A Delaunay cell.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cell {
    /// The red edge and the blue, whose four ends are positively oriented.
    Crossing([HalfEdge; 2]),
    /// A triangle of `colour`, and a site of the other colour.
    Cone {
        colour: usize,
        face: FaceId,
        apex: VertexId,
    },
}

/// A facet, facing out of its cell.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Facet {
    /// An edge of `colour` and a site of the other, counterclockwise from outside. If the cell is a
    /// crossing, `entry` is its other edge, out of the apex.
    Hinge {
        colour: usize,
        edge: HalfEdge,
        apex: VertexId,
        entry: Option<HalfEdge>,
    },
    /// A triangle, facing this side of its plane.
    Base {
        colour: usize,
        face: FaceId,
        side: Sign,
    },
}

impl Facet {
    /// A hinge whose way into the face of `apex` is not known.
    #[inline(always)]
    pub(crate) fn hinge(colour: usize, edge: HalfEdge, apex: VertexId) -> Self {
        Self::Hinge {
            colour,
            edge,
            apex,
            entry: None,
        }
    }
}

/// Numbers that identify a facet in a hash table.
#[derive(Clone, Copy)]
pub(crate) struct FacetKeys {
    /// For the facet as it faces.
    pub(crate) own: u64,
    /// For the same facet as the cell beyond has it.
    pub(crate) reverse: u64,
}

impl<C: Chart> SectionDiagram<'_, C> {
    /// The edges of the three hinges of the cone on `side` of `face`, head to tail. They run
    /// counterclockwise as seen from the apex.
    #[inline(always)]
    pub(crate) fn hinges(&self, face: FaceId, side: Sign) -> [HalfEdge; 3] {
        let [ab, bc, ca] = self.planar.sides(face);
        if side.is_positive() {
            [ab, bc, ca]
        } else {
            [
                self.planar.twin(ab),
                self.planar.twin(ca),
                self.planar.twin(bc),
            ]
        }
    }
}

impl<C: Chart> Overlay<'_, C> {
    /// The corners, positively oriented.
    #[inline]
    pub(crate) fn corners(&self, cell: Cell) -> [ColouredSite; 4] {
        let origin = |colour: usize, edge| ColouredSite {
            colour,
            site: self.diagrams[colour].planar.origin(edge),
        };
        match cell {
            Cell::Crossing([red, blue]) => [
                origin(0, red),
                origin(0, self.diagrams[0].planar.twin(red)),
                origin(1, blue),
                origin(1, self.diagrams[1].planar.twin(blue)),
            ],
            Cell::Cone { colour, face, apex } => {
                let side = self.diagrams[1 - colour].side(apex);
                let [ab, bc, ca] = self.diagrams[colour].hinges(face, side);
                let apex = ColouredSite {
                    colour: 1 - colour,
                    site: apex,
                };
                [
                    origin(colour, ab),
                    origin(colour, bc),
                    origin(colour, ca),
                    apex,
                ]
            }
        }
    }

    /// Where the corners are.
    #[inline]
    pub(crate) fn points(&self, cell: Cell) -> [Point3; 4] {
        let [a, b, c, d] = self.corners(cell);
        [self.point(a), self.point(b), self.point(c), self.point(d)]
    }

    #[inline]
    pub(crate) fn point(&self, ColouredSite { colour, site }: ColouredSite) -> Point3 {
        self.diagrams[colour].planar.place(site)
    }

    /// The facet opposite each corner.
    #[inline]
    pub(crate) fn facets(&self, cell: Cell) -> [Facet; 4] {
        match cell {
            Cell::Crossing([ab, cd]) => {
                let ba = self.diagrams[0].planar.twin(ab);
                let dc = self.diagrams[1].planar.twin(cd);
                let hinge = |colour: usize, edge, entry| Facet::Hinge {
                    colour,
                    edge,
                    apex: self.diagrams[1 - colour].planar.origin(entry),
                    entry: Some(entry),
                };
                [
                    hinge(1, cd, ba),
                    hinge(1, dc, ab),
                    hinge(0, ab, dc),
                    hinge(0, ba, cd),
                ]
            }
            Cell::Cone { colour, face, apex } => {
                let side = self.diagrams[1 - colour].side(apex);
                let [ab, bc, ca] = self.diagrams[colour].hinges(face, side);
                let hinge = |edge| Facet::hinge(colour, edge, apex);
                let base = Facet::Base {
                    colour,
                    face,
                    side: -side,
                };
                [hinge(bc), hinge(ca), hinge(ab), base]
            }
        }
    }

    #[inline]
    pub(crate) fn keys(&self, facet: Facet) -> FacetKeys {
        // Two bits for the kind (a hinge or a base, of either colour), 32 for the edge or the
        // triangle, and 30 for the apex or the side.
        let pack = |kind: usize, first: usize, second: usize| {
            (kind as u64) << 62 | (first as u64) << 30 | second as u64
        };
        match facet {
            Facet::Hinge {
                colour, edge, apex, ..
            } => {
                let twin = self.diagrams[colour].planar.twin(edge);
                let key = |edge: HalfEdge| pack(colour, edge.index(), apex.index());
                FacetKeys {
                    own: key(edge),
                    reverse: key(twin),
                }
            }
            Facet::Base { colour, face, side } => {
                let key = |side: Sign| pack(2 + colour, face.index(), side.is_positive().into());
                FacetKeys {
                    own: key(side),
                    reverse: key(-side),
                }
            }
        }
    }

    /// The cell with these corners, which must be Delaunay.
    pub(crate) fn cell_of(&self, corners: [ColouredSite; 4]) -> Cell {
        let mut sites = [Vec::new(), Vec::new()];
        for corner in corners {
            sites[corner.colour].push(corner.site);
        }
        let cell = match [&sites[0][..], &sites[1][..]] {
            [&[a, b, c], &[apex]] => self.cone_of(0, [a, b, c], apex),
            [&[apex], &[a, b, c]] => self.cone_of(1, [a, b, c], apex),
            [&[a, b], &[c, d]] => self.crossing_of([a, b], [c, d]),
            _ => None,
        };
        cell.expect("a cell's triangles are Delaunay, and it is not flat")
    }

    /// The cone on the triangle `abc` of `colour`, whose corners may turn either way.
    fn cone_of(&self, colour: usize, [a, b, c]: [VertexId; 3], apex: VertexId) -> Option<Cell> {
        let planar = self.diagrams[colour].planar;
        let face = both_directions(planar, a, b)
            .into_iter()
            .filter_map(|edge| planar.left_of(edge))
            .find(|&face| planar.corners(face).contains(&c))?;
        Some(Cell::Cone { colour, face, apex })
    }

    /// The crossing of the red edge `ab` and the blue edge `cd`. The red one is turned round if
    /// that makes the orientation positive.
    fn crossing_of(&self, [a, b]: [VertexId; 2], [c, d]: [VertexId; 2]) -> Option<Cell> {
        let [red, blue] = &self.diagrams;
        let [blue_edge, _] = both_directions(blue.planar, c, d);
        let red_edge = both_directions(red.planar, a, b)
            .into_iter()
            .find(|&edge| blue.faces_line(blue_edge, &red.line_of(edge)))?;
        Some(Cell::Crossing([red_edge, blue_edge]))
    }
}

/// The half-edge from `from` to `to`, and its twin.
fn both_directions(planar: &impl Planar, from: VertexId, to: VertexId) -> [HalfEdge; 2] {
    let edge = planar
        .star(from)
        .find(|&edge| planar.head(edge) == to)
        .expect("a cell's edges are Delaunay");
    [edge, planar.twin(edge)]
}
