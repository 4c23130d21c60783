//! Voronoi diagrams in the plane.
//!
//! In the space of circles, those that are empty of sites form a convex polyhedron U_S, and the
//! diagram is its projection (Boissonnat, Cerezo, Devillers and Teillaud, 1996, section 2.1). A
//! facet of U_S becomes the cell of its site, and a vertex the centre of an empty circle.
//!
//! Triangles of one circle are one vertex. Which vertices and edges exist is decided exactly; only
//! their coordinates are rounded.
//!
//! ```
//! use dt2d::voronoi::{Rect, Voronoi};
//!
//! let diagram = Voronoi::new(&[[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]])?;
//! assert_eq!(diagram.vertices(), [[1.0, 1.0]]);
//! assert_eq!(diagram.edges().count(), 4);
//!
//! let cells = diagram.polygons(Rect::new([0.0, 0.0], [5.0, 3.0]).expect("it has an area"));
//! assert_eq!(cells.of(2), [[1.0, 1.0], [5.0, 1.0], [5.0, 3.0], [1.0, 3.0]]);
//! # Ok::<(), dt2d::InputError>(())
//! ```

mod centre;
mod clip;
mod clipper;
mod convex;
mod rect;
mod vertices;

use std::sync::OnceLock;

use circle_space::EmptyCircles;
use geom_predicates::{Axis, Point2};
use planar_map::{FaceId, HalfEdge, VertexId};
use simplex_mesh::{BuildError, Control, ensure_memory};
use site_order::{InputError, Sites};

pub use self::clip::Polygons;
pub use self::rect::Rect;
use self::vertices::Vertices;
use crate::Triangulation;
use crate::build::{MAP_BYTES, build};

/// The Voronoi diagram of points in the plane.
///
/// A site is named by its position in the input. A point that repeats an earlier one is no site,
/// and has no cell. The order of the vertices and the edges is reproducible on one thread, and
/// otherwise unspecified.
#[derive(Debug)]
pub struct Voronoi {
    circles: EmptyCircles<Triangulation>,
    vertices: Vertices,
    /// For each point of the input, its vertex in the triangulation. Filled on first use.
    sites: OnceLock<Vec<Option<VertexId>>>,
}

/// A segment, a ray or a whole line, between two cells.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The site on its left, and the site on its right.
    pub sites: [u32; 2],
    /// Where it starts, and where it ends.
    pub ends: [End; 2],
}

/// One end of an [`Edge`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    /// The vertex of this number.
    Vertex(u32),
    /// A point at infinity. In the Euclidean plane it is given by the unit vector that points
    /// there.
    Ideal(Point2),
}

impl Voronoi {
    /// The diagram of `points`, in O(n log n) expected time.
    ///
    /// Collinear sites give parallel lines and no vertices. One site has the whole plane for its
    /// cell.
    ///
    /// # Errors
    /// A coordinate is not finite, or there are too many points.
    pub fn new(points: &[Point2]) -> Result<Self, InputError> {
        Self::with_control(points, &Control::new()).map_err(|error| error.into_input(points.len()))
    }

    /// [`Voronoi::new`], under a `control`. Its limit is on the diagram's cells, of which each site
    /// has one.
    ///
    /// # Errors
    /// A coordinate is not finite, there are too many points, the memory is too short, or `control`
    /// ended the build.
    pub fn with_control(points: &[Point2], control: &Control) -> Result<Self, BuildError> {
        // The diagram takes less memory than the build of its triangles has given back by then.
        ensure_memory(MAP_BYTES * points.len())?;
        let sites = Sites::of(points)?;
        control.admit(sites.order.len() as u64)?;

        // The limit is on Voronoi cells, so it must not be applied to the triangles.
        let unlimited = control.clone().max_cells(u64::MAX);
        let triangulation = build(points, sites, Axis::Z, &unlimited)?;
        control.report(0, None)?;
        Ok(Self::from(triangulation))
    }

    /// The dual triangulation.
    #[inline]
    pub fn triangulation(&self) -> &Triangulation {
        self.circles.triangulation()
    }

    /// U_S, of which this is the projection.
    #[doc(hidden)]
    pub fn empty_circles(&self) -> &EmptyCircles<Triangulation> {
        &self.circles
    }

    /// How many points the input had, repeats included.
    pub fn point_count(&self) -> usize {
        self.triangulation().points.len() + self.triangulation().duplicates.len()
    }

    /// The centres of the empty circles that pass through three sites or more.
    ///
    /// Each is off by less than 2^-40 of its circle's radius before it is rounded, and mostly by
    /// far less. A coordinate beyond the range of `f64` is infinite.
    #[inline]
    pub fn vertices(&self) -> &[Point2] {
        &self.vertices.centres
    }

    /// For each vertex, the three least of the sites on its circle, in ascending order.
    pub fn vertex_sites(&self) -> Vec<[u32; 3]> {
        let mut least = vec![[u32::MAX; 3]; self.vertices().len()];
        let triangles = self.triangulation().triangles();
        for (corners, &vertex) in triangles.into_iter().zip(&self.vertices.of_face) {
            let sites = &mut least[vertex as usize];
            for site in corners {
                if site < sites[2] && !sites.contains(&site) {
                    sites[2] = site;
                    sites.sort_unstable();
                }
            }
        }
        least
    }

    /// Each edge, once.
    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        self.triangulation()
            .map
            .edges()
            .filter_map(|edge| self.dual(edge))
    }

    /// The edges of the cell of `site`, counterclockwise and with the site on their left.
    ///
    /// A cell that is not bounded starts with an edge that comes from infinity.
    ///
    /// # Panics
    /// If the input had no such point.
    pub fn cell(&self, site: u32) -> impl Iterator<Item = Edge> {
        self.star(site).filter_map(|edge| self.dual(edge))
    }

    /// A site nearest to `p`, decided exactly, unless there are none. Takes O(log n) amortised
    /// time.
    ///
    /// # Errors
    /// `p` is not finite.
    pub fn nearest(&self, p: Point2) -> Result<Option<u32>, InputError> {
        site_order::check(&[p])?;
        let site = self.circles.nearest([p[0], p[1], 0.0]);
        Ok(site.map(|site| self.triangulation().input_index(VertexId::new(site))))
    }

    /// The edge that separates the ends of the Delaunay `edge`, with its origin on the left.
    ///
    /// There is none between two triangles of one circle.
    #[doc(hidden)]
    #[inline]
    pub fn dual(&self, edge: HalfEdge) -> Option<Edge> {
        let planar = self.triangulation();
        let [start, finish] = self.vertices_beside(edge)?;
        let a = planar.map.origin(edge);
        let b = planar.map.head(edge);
        // Where there is no triangle on the left of `from -> to`, the dual leaves for infinity.
        let end = |vertex: Option<u32>, from, to| match vertex {
            Some(vertex) => End::Vertex(vertex),
            None => End::Ideal(centre::left_normal(planar.point(from), planar.point(to))),
        };
        Some(Edge {
            sites: [planar.input_index(a), planar.input_index(b)],
            ends: [end(start, b, a), end(finish, a, b)],
        })
    }

    /// The Delaunay edges out of `site`, in the order of [`Voronoi::cell`].
    ///
    /// # Panics
    /// If the input had no such point.
    #[doc(hidden)]
    pub fn star(&self, site: u32) -> impl Iterator<Item = HalfEdge> {
        let vertex_of_point = self.sites.get_or_init(|| self.vertex_of_each_point());
        let vertex = vertex_of_point[site as usize];
        // A repeated point has no vertex, and so an empty star.
        vertex.into_iter().flat_map(|vertex| self.around(vertex))
    }

    /// The vertex that is the centre of the circle of `face`.
    #[doc(hidden)]
    #[inline]
    pub fn vertex_of(&self, face: FaceId) -> u32 {
        self.vertices.of_face[face.index()]
    }

    /// Three sites on the circle of `vertex`, counterclockwise.
    #[doc(hidden)]
    #[inline]
    pub fn triangle_of(&self, vertex: u32) -> [Point2; 3] {
        vertices::triangle(self.triangulation(), self.vertices.faces[vertex as usize])
    }

    /// Where the Delaunay `edge` starts and ends.
    #[doc(hidden)]
    #[inline]
    pub fn sites_of(&self, edge: HalfEdge) -> [Point2; 2] {
        let planar = self.triangulation();
        [
            planar.point(planar.map.origin(edge)),
            planar.point(planar.map.head(edge)),
        ]
    }

    /// For each point of the input, its vertex in the triangulation, unless it is a repeat.
    fn vertex_of_each_point(&self) -> Vec<Option<VertexId>> {
        let planar = self.triangulation();
        let mut vertices = vec![None; self.point_count()];
        for vertex in planar.map.vertices() {
            vertices[planar.input_index(vertex) as usize] = Some(vertex);
        }
        vertices
    }

    /// The vertices on the right and on the left of the Delaunay `edge`, where its dual starts and
    /// ends. An end at infinity has no vertex. If the two are one vertex, there is no dual.
    #[inline]
    fn vertices_beside(&self, edge: HalfEdge) -> Option<[Option<u32>; 2]> {
        let planar = self.triangulation();
        let left_of = |edge| planar.faces.left_of(edge).map(|face| self.vertex_of(face));
        let right = left_of(planar.map.twin(edge));
        let left = left_of(edge);
        let is_one_vertex = left.is_some() && left == right;
        (!is_one_vertex).then_some([right, left])
    }

    /// The star of `site`, from a start that does not depend on how the triangulation was built.
    fn around(&self, site: VertexId) -> impl Iterator<Item = HalfEdge> {
        let Triangulation { map, faces, .. } = self.triangulation();
        // On the hull, start with the outer face on the right. Elsewhere, at the least neighbour.
        let has_face_on_right = |edge| faces.left_of(map.twin(edge)).is_some();
        let first = map
            .star(site)
            .min_by_key(|&edge| (has_face_on_right(edge), map.head(edge)));
        std::iter::successors(first, move |&edge| {
            let next = map.turn_left(edge);
            (Some(next) != first).then_some(next)
        })
    }
}

/// The diagram of the triangulation's sites, in O(n) time.
impl From<Triangulation> for Voronoi {
    fn from(triangulation: Triangulation) -> Self {
        let vertices = Vertices::of(&triangulation);
        Self {
            circles: EmptyCircles::new(triangulation),
            vertices,
            sites: OnceLock::new(),
        }
    }
}
