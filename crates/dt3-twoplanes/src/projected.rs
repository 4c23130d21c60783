//! The first algorithm's diagrams: the front and the back of U_S, projected (section 3).
//!
//! For parallel planes they are the Euclidean Voronoi diagrams.

use circle_space::{
    Counted, Exit, ProjectedEdge, ProjectedSite, ProjectedVertex, Projection, SpherePencil,
};
use dt2d::{FaceId, VertexId};
use geom_predicates::{Sign, ties};

use crate::chart::{ApexSearch, Chart};
use crate::heights::SiteHeights;
use crate::level;
use crate::overlay::Overlay;
use crate::planar::Planar;
use crate::section::Section;

/// The chart of one section.
pub(crate) struct Projected<'a, P> {
    section: &'a Section<P>,
    /// This section's vertices are tested against the other's edges, so the two share a projection.
    for_vertices: Projection,
    /// The other section's `for_vertices`.
    for_sites: Projection,
    heights: SiteHeights<'a, P>,
}

impl<'a, P: Planar> Overlay<'a, Projected<'a, P>> {
    /// The overlay of the projected diagrams of both sections.
    pub(crate) fn projected([red, blue]: [&'a Section<P>; 2]) -> Self {
        let measure = |section: &Section<P>, other| {
            let bounds = site_order::bounding_box(section.points());
            (bounds, SiteHeights::new(section, other))
        };
        let ((red_box, red_heights), (blue_box, blue_heights)) =
            work_share::join(|| measure(red, blue), || measure(blue, red));

        let bounds = site_order::bounding_box(red_box.into_iter().chain(blue_box));
        let onto_red = Projection::new(red.plane.axis(), bounds, blue_heights.error);
        let onto_blue = Projection::new(blue.plane.axis(), bounds, red_heights.error);
        let red_chart = Projected {
            section: red,
            for_vertices: onto_red,
            for_sites: onto_blue,
            heights: red_heights,
        };
        let blue_chart = Projected {
            section: blue,
            for_vertices: onto_blue,
            for_sites: onto_red,
            heights: blue_heights,
        };
        Self::new([red, blue], [red_chart, blue_chart])
    }
}

impl<P: Planar> Chart for Projected<'_, P> {
    type Planar = P;
    type Vertex = ProjectedVertex;
    type Site = ProjectedSite;
    type Edge = ProjectedEdge;

    #[inline(always)]
    fn side(&self, site: VertexId) -> Sign {
        self.heights.side(self.section.planar().place(site))
    }

    #[inline(always)]
    fn site(&self, site: VertexId) -> ProjectedSite {
        let point = self.section.planar().place(site);
        self.for_sites.site(point, self.heights.height(point))
    }

    #[inline(always)]
    fn vertex(&self, face: FaceId) -> ProjectedVertex {
        self.for_vertices
            .vertex(self.section.planar().triangle(face))
    }

    #[inline(always)]
    fn edge(from: &ProjectedSite, to: &ProjectedSite) -> ProjectedEdge {
        from.edge_to(to)
    }

    #[inline(always)]
    fn is_on(side: Sign, edge: &ProjectedEdge, vertex: &ProjectedVertex) -> bool {
        edge.has_on(side, vertex)
    }

    fn exactly_beside(&self, face: FaceId, other: &Self, [from, to]: [VertexId; 2]) -> Sign {
        let [a, b, c] = self.section.planar().triangle(face);
        let planar = other.section.planar();
        let from = planar.place(from);
        let to = planar.place(to);

        // Two level planes have a test of lower degree.
        let side = match other.heights.constant_side {
            Some(side) if self.section.plane.is_level() => side,
            _ => return ties::in_sphere([a, b, c, from], to),
        };
        let axis = self.section.plane.axis();
        let farther = level::farther_from_centre(
            [a, b, c].map(|p| axis.project(p)),
            [from, to].map(|p| axis.project(p)),
        );
        (side * farther).or_else(|| ties::on_sphere([a, b, c, from], to))
    }

    /// By Lemma 1 of Boissonnat, Cérézo, Devillers and Teillaud (1991): a sphere through the
    /// triangle grows towards `side` until it meets a site.
    fn locate(&self, other: &Self, face: FaceId, side: Sign, hint: Option<VertexId>) -> ApexSearch {
        let [a, b, c] = other.section.planar().triangle(face);
        let triangle = if side.is_positive() {
            [a, b, c]
        } else {
            [b, a, c]
        };
        let ray = Counted::new(SpherePencil(triangle));
        let apex = match self.section.empty.exit(&ray, hint.map(u32::from)) {
            Exit::Site(site) => Some(VertexId::new(site)),
            _ => None,
        };
        ApexSearch {
            apex,
            tests: ray.tests(),
        }
    }
}
