//! One section of a sweep.

use contour_solid::regions::Region;
use geom_predicates::vector::{along, distance, mean, sides};
use geom_predicates::{Point2, Point3};
use rstar::RTree;
use rstar::primitives::Line;

use crate::plane::PlaneAxes;
use crate::polygon::{BandedPolygon, stations};

/// About so many points stand for the rings of a frame where it is compared with each other frame.
const OUTLINE: f64 = 48.0;

pub(super) struct Frame {
    /// Its first ring in the input.
    pub(super) ring: usize,
    pub(super) area: f64,
    pub(super) perimeter: f64,
    /// The centre and the radius of a sphere around its rings.
    pub(super) centre: Point3,
    pub(super) radius: f64,
    /// Its rings, with few points.
    pub(super) outline: Vec<Vec<Point3>>,
    axes: PlaneAxes,
    height: f64,
    rings: Vec<Vec<Point2>>,
    polygon: BandedPolygon,
    edges: RTree<Line<Point2>>,
}

impl Frame {
    pub(super) fn new(region: &Region) -> Self {
        let axes = PlaneAxes::across(region.normal);
        let height = axes.local(region.rings[0].points[0])[2];
        let rings: Vec<Vec<_>> = region
            .rings
            .iter()
            .map(|ring| ring.points.iter().map(|&p| axes.flat(p)).collect())
            .collect();
        Self::on_plane(region.name.ring, region.area, axes, height, rings)
    }

    /// The same rings, moved by `offset` along its [`directions`](Self::directions).
    pub(super) fn slid(&self, offset: Point2) -> Self {
        let slid = |ring: &Vec<Point2>| ring.iter().map(|&p| along(p, offset, 1.0)).collect();
        let rings = self.rings.iter().map(slid).collect();
        Self::on_plane(self.ring, self.area, self.axes, self.height, rings)
    }

    fn on_plane(
        ring: usize,
        area: f64,
        axes: PlaneAxes,
        height: f64,
        rings: Vec<Vec<Point2>>,
    ) -> Self {
        let edges = || rings.iter().flat_map(|ring| sides(ring));
        let perimeter: f64 = edges().map(|[a, b]| distance(a, b)).sum();

        let sparse = |ring: &Vec<Point2>| {
            stations(ring, perimeter / OUTLINE)
                .map(|([x, y], _)| axes.world([x, y, height]))
                .collect()
        };
        let outline: Vec<Vec<_>> = rings.iter().map(sparse).collect();
        let centre = mean(outline.iter().flatten().copied());
        let distances = outline.iter().flatten().map(|&p| distance(p, centre));
        let radius = distances.fold(0.0, f64::max);
        Self {
            ring,
            area,
            perimeter,
            centre,
            radius,
            outline,
            axes,
            height,
            polygon: BandedPolygon::new(&rings),
            edges: RTree::bulk_load(edges().map(|[a, b]| Line::new(a, b)).collect()),
            rings,
        }
    }

    /// Two unit vectors along its plane, square to each other.
    pub(super) fn directions(&self) -> [Point3; 2] {
        [self.axes.0[0], self.axes.0[1]]
    }

    pub(super) fn normal(&self) -> Point3 {
        self.axes.normal()
    }

    /// How far `p` is from its plane, along the normal.
    pub(super) fn rise(&self, p: Point3) -> f64 {
        self.axes.local(p)[2] - self.height
    }

    /// The signed distance from its rings to the foot of `p`. It is negative inside.
    pub(super) fn distance(&self, p: Point3) -> f64 {
        let foot = self.axes.flat(p);
        let edge = self
            .edges
            .nearest_neighbor(foot)
            .expect("a region has edges");
        let apart = distance(foot, edge.nearest_point(&foot));
        if self.polygon.contains(foot) {
            -apart
        } else {
            apart
        }
    }

    /// Points of its rings, about `spacing` apart, each with the ring's outward normal within the
    /// plane.
    pub(super) fn stations(&self, spacing: f64) -> impl Iterator<Item = (Point3, Point3)> {
        let in_space = |([x, y], [dx, dy]): (Point2, Point2)| {
            let point = self.axes.world([x, y, self.height]);
            let outward = self.axes.world([dx, dy, 0.0]);
            (point, outward)
        };
        self.rings
            .iter()
            .flat_map(move |ring| stations(ring, spacing))
            .map(in_space)
    }
}
