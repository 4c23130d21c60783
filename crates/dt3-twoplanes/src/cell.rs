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
use geom_predicates::Sign;

use crate::chart::Chart;
use crate::overlay::{Layer, Overlay};
use crate::planar::Planar;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cell {
    /// The red edge and the blue, whose four ends are positively oriented.
    Crossing([HalfEdge; 2]),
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

impl<C: Chart> Layer<'_, C> {
    /// The edges of the hinges of the cone on `side` of `face`. Hinge i is opposite the start of
    /// hinge i + 2.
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
    /// The corners, positively oriented, each with its colour.
    #[inline]
    pub(crate) fn corners(&self, cell: Cell) -> [(usize, VertexId); 4] {
        let start = |colour: usize, edge| (colour, self.layers[colour].planar.origin(edge));
        match cell {
            Cell::Crossing([red, blue]) => [
                start(0, red),
                start(0, self.layers[0].planar.twin(red)),
                start(1, blue),
                start(1, self.layers[1].planar.twin(blue)),
            ],
            Cell::Cone { colour, face, apex } => {
                let [a, b, c] =
                    self.layers[colour].hinges(face, self.layers[1 - colour].side(apex));
                [
                    start(colour, a),
                    start(colour, b),
                    start(colour, c),
                    (1 - colour, apex),
                ]
            }
        }
    }

    /// The facet opposite each corner.
    #[inline]
    pub(crate) fn facets(&self, cell: Cell) -> [Facet; 4] {
        match cell {
            Cell::Crossing(edges) => {
                let ways = |colour: usize| {
                    [
                        edges[colour],
                        self.layers[colour].planar.twin(edges[colour]),
                    ]
                };
                let hinge = |colour: usize, way: usize| {
                    let entry = ways(1 - colour)[1 - way];
                    let apex = self.layers[1 - colour].planar.origin(entry);
                    Facet::Hinge {
                        colour,
                        edge: ways(colour)[way],
                        apex,
                        entry: Some(entry),
                    }
                };
                [hinge(1, 0), hinge(1, 1), hinge(0, 0), hinge(0, 1)]
            }
            Cell::Cone { colour, face, apex } => {
                let side = self.layers[1 - colour].side(apex);
                let [ab, bc, ca] =
                    self.layers[colour]
                        .hinges(face, side)
                        .map(|edge| Facet::Hinge {
                            colour,
                            edge,
                            apex,
                            entry: None,
                        });
                [
                    bc,
                    ca,
                    ab,
                    Facet::Base {
                        colour,
                        face,
                        side: -side,
                    },
                ]
            }
        }
    }

    /// A number for `facet`, and that of the same facet facing the other way.
    #[inline]
    pub(crate) fn keys(&self, facet: Facet) -> [u64; 2] {
        let key = |kind: usize, first: usize, second: usize| {
            (kind as u64) << 62 | (first as u64) << 30 | second as u64
        };
        match facet {
            Facet::Hinge {
                colour, edge, apex, ..
            } => [edge, self.layers[colour].planar.twin(edge)]
                .map(|edge| key(colour, edge.index(), apex.index())),
            Facet::Base { colour, face, side } => {
                [side, -side].map(|side| key(2 + colour, face.index(), side.is_positive().into()))
            }
        }
    }

    /// The cell with these corners, which must be Delaunay.
    pub(crate) fn cell_of(&self, corners: [(usize, VertexId); 4]) -> Cell {
        let sites = [0, 1].map(|colour| {
            corners
                .iter()
                .filter(|corner| corner.0 == colour)
                .map(|corner| corner.1)
                .collect::<Vec<_>>()
        });
        let edge = |colour: usize| {
            let planar = self.layers[colour].planar;
            planar
                .star(sites[colour][0])
                .find(|&edge| planar.head(edge) == sites[colour][1])
                .expect("a cell's edges are Delaunay")
        };
        let colour = usize::from(sites[0].len() < 2);
        let layer = &self.layers[colour];
        let first = edge(colour);
        let ways = [first, layer.planar.twin(first)].into_iter();
        let cell = match sites[1 - colour][..] {
            [apex] => {
                let mut faces = ways.filter_map(|way| layer.planar.left_of(way));
                faces
                    .find(|&face| layer.planar.corners(face).contains(&sites[colour][2]))
                    .map(|face| Cell::Cone { colour, face, apex })
            }
            _ => ways
                .map(|way| [way, edge(1)])
                .find(|&[red, blue]| self.layers[1].faces_line(blue, &layer.line_of(red)))
                .map(Cell::Crossing),
        };
        cell.expect("a cell's triangles are Delaunay, and it is not flat")
    }
}
