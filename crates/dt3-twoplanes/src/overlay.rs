//! Two polyhedra U_S in one projection, and the tests between them.
//!
//! The planes are told apart by *colour*, 0 for red and 1 for blue. A site's *side* is its side of the other
//! plane: the two sides are the front and the back of its U_S, and their four pairings are the four wedges.
//! No test below needs to know which wedge it is in.

use circle_space::{ProjectedEdge, ProjectedSite, ProjectedVertex, Projection};
use dt2d::{FaceId, Faces, HalfEdge, PlanarMap, Triangulation, VertexId};
use geom_predicates::exact::ROUNDOFF;
use geom_predicates::{Point3, Sign, orient3d, ties};

use crate::cache::{span, touch};
use crate::sheet::Sheet;

/// Both sheets, ready to be overlaid. Together they span space.
pub(crate) struct Overlay<'a> {
    pub(crate) layers: [Layer<'a>; 2],
}

/// One sheet, as the other sees it.
pub(crate) struct Layer<'a> {
    pub(crate) sheet: &'a Sheet,
    pub(crate) planar: &'a Triangulation<3>,
    pub(crate) map: &'a PlanarMap,
    pub(crate) faces: &'a Faces,
    /// For this layer's triangles, and for its sites.
    projections: [Projection; 2],
    heights: Heights<'a>,
    sides: Vec<Sign>,
    /// The sides, other than zero, that some site is on.
    pub(crate) occupied: Vec<Sign>,
}

/// A directed edge of one layer, as a line across the other.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub(crate) layer: &'a Layer<'a>,
    pub(crate) ends: [VertexId; 2],
    pub(crate) projected: ProjectedEdge,
}

impl<'a> Overlay<'a> {
    pub(crate) fn new(sheets: [&'a Sheet; 2]) -> Self {
        let boxes = sheets.map(|sheet| site_order::bounding_box(sheet.points()));
        let bounds = site_order::bounding_box(boxes.into_iter().flatten());
        let heights = work_share::map(0..2, |colour| Heights::new(sheets[colour], sheets[1 - colour]));
        let projection =
            |colour: usize| Projection::new(sheets[colour].plane.axis(), bounds, heights[1 - colour].error);
        let layer =
            |colour: usize| Layer::new(sheets[colour], heights[colour], [colour, 1 - colour].map(projection));
        Self { layers: work_share::join(|| layer(0), || layer(1)).into() }
    }
}

/// How the sites of one sheet lie over the plane of the other.
#[derive(Clone, Copy)]
struct Heights<'a> {
    over: &'a Sheet,
    /// The side of all the sites, if the planes are parallel.
    constant: Option<Sign>,
    /// What brings every height within ±1, and the error after that.
    scale: f64,
    error: f64,
}

impl<'a> Heights<'a> {
    fn new(sheet: &Sheet, over: &'a Sheet) -> Self {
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
        let error = if scale.is_normal() { error * scale + ROUNDOFF } else { f64::INFINITY };
        Self { over, constant: None, scale, error }
    }

    #[inline(always)]
    fn height(&self, p: Point3) -> f64 {
        self.constant.map_or_else(|| self.over.plane.height(p).0 * self.scale, |side| f64::from(side as i8))
    }

    #[inline(always)]
    fn side(&self, p: Point3) -> Sign {
        self.constant.unwrap_or_else(|| self.over.plane.side(p))
    }
}

impl<'a> Layer<'a> {
    fn new(sheet: &'a Sheet, heights: Heights<'a>, projections: [Projection; 2]) -> Self {
        let planar = sheet.planar();
        let sides: Vec<_> = sheet.points().map(|p| heights.side(p)).collect();
        let occupied =
            [Sign::Positive, Sign::Negative].into_iter().filter(|side| sides.contains(side)).collect();
        Self {
            sheet,
            planar,
            map: planar.map(),
            faces: planar.faces(),
            projections,
            heights,
            sides,
            occupied,
        }
    }

    /// Reads through what lies near the sites of `block`.
    #[inline(never)]
    pub(crate) fn warm(&self, block: usize) {
        let (map, sites) = (self.map, span(block, 1, self.map.vertex_count()));
        let face = |edge| self.faces.left_of(edge).map_or(0, u32::from);
        touch(span(block, 3, map.edge_count()), 5, |i| {
            let (edge, twin) = (HalfEdge::new(i), map.twin(HalfEdge::new(i)));
            u32::from(map.origin(edge)) ^ u32::from(map.origin(twin)) ^ face(edge) ^ face(twin)
        });
        touch(sites, 16, |i| (self.planar.input_index(VertexId::new(i)), map.outgoing(VertexId::new(i))));
    }

    /// Reads through the coordinates of the sites of `block`.
    pub(crate) fn warm_points(&self, block: usize) {
        touch(span(block, 1, self.map.vertex_count()), 2, |i| self.planar.point(VertexId::new(i))[0]);
    }

    /// Which side of the other plane `site` is on.
    #[inline(always)]
    pub(crate) fn side(&self, site: VertexId) -> Sign {
        self.sides[site.index()]
    }

    #[inline(always)]
    pub(crate) fn project_site(&self, site: VertexId) -> ProjectedSite {
        let point = self.planar.point(site);
        self.projections[1].site(point, self.heights.height(point))
    }

    #[inline(always)]
    pub(crate) fn project_vertex(&self, face: FaceId) -> ProjectedVertex {
        self.projections[0].vertex(self.triangle(face))
    }

    #[inline(always)]
    pub(crate) fn line_of(&'a self, edge: HalfEdge) -> Line<'a> {
        let ends = [self.map.origin(edge), self.map.head(edge)];
        Line { layer: self, ends, projected: self.project_site(ends[0]).edge_to(&self.project_site(ends[1])) }
    }

    /// Which side of the line for an edge of the `other` layer the vertex for `face` is on.
    #[cold]
    pub(crate) fn exactly_beside(&self, face: FaceId, other: &Layer<'_>, [from, to]: [VertexId; 2]) -> Sign {
        let [a, b, c] = self.triangle(face);
        ties::in_sphere([a, b, c, other.planar.point(from)], other.planar.point(to))
    }

    /// Whether the other layer's `line`, followed by `edge`, is a positively oriented cell.
    #[inline(never)]
    pub(crate) fn faces_line(&self, edge: HalfEdge, line: &Line<'_>) -> bool {
        let (a, b) = (line.layer.planar.point(line.ends[0]), line.layer.planar.point(line.ends[1]));
        orient3d([a, b, self.planar.point(self.map.origin(edge)), self.planar.point(self.map.head(edge))])
            .is_positive()
    }

    #[inline(always)]
    pub(crate) fn triangle(&self, face: FaceId) -> [Point3; 3] {
        let [a, b, c] = self.planar.corners(face);
        [self.planar.point(a), self.planar.point(b), self.planar.point(c)]
    }

    /// The triangle that a hinge on `edge` swings towards, when its apex is on `side` of this plane.
    #[inline(always)]
    pub(crate) fn ahead(&self, edge: HalfEdge, side: Sign) -> Option<FaceId> {
        let facing = if side.is_positive() { self.map.twin(edge) } else { edge };
        self.faces.left_of(facing).filter(|_| !side.is_zero())
    }
}
