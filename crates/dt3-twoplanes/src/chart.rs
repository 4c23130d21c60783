//! What the overlay needs to know of a diagram. The paper's two algorithms differ in nothing else:
//! the first is in [`projected`](crate::projected), and the second in
//! [`hyperbolic`](crate::hyperbolic).

use dt2d::{FaceId, VertexId};
use geom_predicates::Sign;

use crate::planar::Planar;

/// The answer of [`Chart::locate`].
pub(crate) struct ApexSearch {
    /// There is none if no empty sphere passes through the triangle and a site on that side.
    pub(crate) apex: Option<VertexId>,
    /// How many tests the search took.
    pub(crate) tests: u64,
}

/// One plane's front and back diagrams, in coordinates that both planes share.
pub(crate) trait Chart: Send + Sync {
    type Planar: Planar;
    /// The rounded position of the vertex for a triangle.
    type Vertex: Copy + Send + Sync;
    /// What the equations of a site's edges are made from.
    type Site: Copy + Send + Sync;
    /// The rounded equation of the edge between the faces of two sites.
    type Edge: Copy;

    /// Which side of the other plane `site` is on.
    fn side(&self, site: VertexId) -> Sign;

    fn site(&self, site: VertexId) -> Self::Site;

    fn vertex(&self, face: FaceId) -> Self::Vertex;

    fn edge(from: &Self::Site, to: &Self::Site) -> Self::Edge;

    /// Whether rounding leaves it certain that a `vertex` of the other plane is on `side` of
    /// `edge`.
    fn is_on(side: Sign, edge: &Self::Edge, vertex: &Self::Vertex) -> bool;

    /// The side exactly, for the vertex of `face` and the edge between `ends` in the `other` plane.
    fn exactly_beside(&self, face: FaceId, other: &Self, ends: [VertexId; 2]) -> Sign;

    /// Finds the site on `side` whose face holds the `other` plane's vertex for `face`: the apex of
    /// that triangle's cone. The search starts from `hint`.
    fn locate(&self, other: &Self, face: FaceId, side: Sign, hint: Option<VertexId>) -> ApexSearch;
}
