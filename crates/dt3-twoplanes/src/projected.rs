//! The first algorithm's diagrams: the front and the back of U_S, projected (section 3).
//!
//! For parallel planes they are the Euclidean Voronoi diagrams.

use circle_space::{
    Counted, Exit, ProjectedEdge, ProjectedSite, ProjectedVertex, Projection, SpherePencil,
};
use dt2d::{FaceId, VertexId};
use geom_predicates::exact::ROUNDOFF;
use geom_predicates::{Point3, Sign, ties};

use crate::chart::Chart;
use crate::level;
use crate::overlay::Overlay;
use crate::planar::Planar;
use crate::sheet::Sheet;

pub(crate) struct Projected<'a, P> {
    sheet: &'a Sheet<P>,
    /// For this sheet's triangles, and for its sites.
    projections: [Projection; 2],
    heights: Heights<'a, P>,
}

impl<'a, P: Planar> Overlay<'a, Projected<'a, P>> {
    /// The overlay of the projected diagrams of both sheets.
    pub(crate) fn projected(sheets: [&'a Sheet<P>; 2]) -> Self {
        let survey = |colour: usize| {
            (
                site_order::bounding_box(sheets[colour].points()),
                Heights::new(sheets[colour], sheets[1 - colour]),
            )
        };
        let ((red_box, red), (blue_box, blue)) = work_share::join(|| survey(0), || survey(1));
        let bounds = site_order::bounding_box(red_box.into_iter().chain(blue_box));
        let projections = [
            Projection::new(sheets[0].plane.axis(), bounds, blue.error),
            Projection::new(sheets[1].plane.axis(), bounds, red.error),
        ];
        let red = Projected {
            sheet: sheets[0],
            projections,
            heights: red,
        };
        let blue = Projected {
            sheet: sheets[1],
            projections: [projections[1], projections[0]],
            heights: blue,
        };
        Self::new(sheets, [red, blue])
    }
}

impl<P: Planar> Chart for Projected<'_, P> {
    type Planar = P;
    type Vertex = ProjectedVertex;
    type Site = ProjectedSite;
    type Edge = ProjectedEdge;

    #[inline(always)]
    fn side(&self, site: VertexId) -> Sign {
        self.heights.side(self.sheet.planar().place(site))
    }

    #[inline(always)]
    fn site(&self, site: VertexId) -> ProjectedSite {
        let point = self.sheet.planar().place(site);
        self.projections[1].site(point, self.heights.height(point))
    }

    #[inline(always)]
    fn vertex(&self, face: FaceId) -> ProjectedVertex {
        self.projections[0].vertex(self.sheet.planar().triangle(face))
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
        let [a, b, c] = self.sheet.planar().triangle(face);
        let planar = other.sheet.planar();
        let from = planar.place(from);
        let to = planar.place(to);
        let Some(side) = other
            .heights
            .constant
            .filter(|_| self.sheet.plane.is_level())
        else {
            return ties::in_sphere([a, b, c, from], to);
        };
        let axis = self.sheet.plane.axis();
        let farther = level::farther_from_centre(
            [a, b, c].map(|p| axis.project(p)),
            [from, to].map(|p| axis.project(p)),
        );
        (side * farther).or_else(|| ties::on_sphere([a, b, c, from], to))
    }

    /// By Lemma 1.
    fn locate(
        &self,
        other: &Self,
        face: FaceId,
        side: Sign,
        hint: Option<VertexId>,
    ) -> (Option<VertexId>, u64) {
        let [a, b, c] = other.sheet.planar().triangle(face);
        let ray = Counted::new(SpherePencil(if side.is_positive() {
            [a, b, c]
        } else {
            [b, a, c]
        }));
        let Exit::Site(apex) = self.sheet.empty.exit(&ray, hint.map(u32::from)) else {
            return (None, ray.tests());
        };
        (Some(VertexId::new(apex)), ray.tests())
    }
}

/// How the sites of one sheet lie over the plane of the other.
struct Heights<'a, P> {
    over: &'a Sheet<P>,
    /// The side of all the sites, if the planes are parallel.
    constant: Option<Sign>,
    /// What brings every height within ±1, and the error after that.
    scale: f64,
    error: f64,
}

impl<'a, P: Planar> Heights<'a, P> {
    fn new(sheet: &Sheet<P>, over: &'a Sheet<P>) -> Self {
        if sheet.plane.is_parallel_to(&over.plane) {
            return Self {
                over,
                constant: Some(over.plane.side(sheet.plane.anchor())),
                scale: 1.0,
                error: 0.0,
            };
        }
        let greater = |most: f64, x: f64| if x <= most || most.is_nan() { most } else { x };
        let heights = sheet.points().map(|p| over.plane.height(p));
        let (most, error) = heights.fold((0.0, 0.0), |most, (height, error)| {
            (greater(most.0, height.abs()), greater(most.1, error))
        });
        let scale = 0.5 / most;
        // Scaling rounds once more, unless the scale is so small that it may underflow.
        let error = if scale.is_normal() {
            error * scale + ROUNDOFF
        } else {
            f64::INFINITY
        };
        Self {
            over,
            constant: None,
            scale,
            error,
        }
    }

    #[inline(always)]
    fn height(&self, p: Point3) -> f64 {
        self.constant.map_or_else(
            || self.over.plane.height(p).0 * self.scale,
            |side| f64::from(side as i8),
        )
    }

    #[inline(always)]
    fn side(&self, p: Point3) -> Sign {
        self.constant.unwrap_or_else(|| self.over.plane.side(p))
    }
}
