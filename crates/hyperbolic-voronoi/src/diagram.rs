//! The diagram, as a part of the Euclidean one (Boissonnat, Cérézo, Devillers and Teillaud, 1996,
//! section 4.1).
//!
//! In both models a hyperbolic circle is a Euclidean circle that misses the boundary. So each
//! hyperbolic vertex is a Euclidean vertex, moved to the hyperbolic centre of its circle.
//!
//! A Euclidean edge is an interval of the circles through two sites. The hyperbolic ones among
//! those circles form an open interval too. Its ends are two *horocycles*, which touch the
//! boundary, and it holds the circle that has the two sites as its hyperbolic diameter:
//!
//! ```text
//!  ----------(-----------------+-----------------)---------->  circles through the two sites
//!        horocycle         diameter          horocycle
//! ```
//!
//! Take the right end of a Euclidean edge, when it is not a hyperbolic circle. If it is to the
//! right of the diameter, the edge passes a horocycle, and gets an *ideal* end on the boundary.
//! Otherwise the whole edge is to the left of both horocycles, and there is no hyperbolic edge.

use circle_space::Exit;
use dt2d::voronoi::{Edge, End, Voronoi};
use dt2d::{BuildError, Control, HalfEdge, InputError, VertexId};
use geom_predicates::Point2;
use simplex_mesh::ensure_memory;

use crate::Model;
use crate::predicates::GrowingCircles;

/// Stands for the number of a circle that has no hyperbolic centre.
const ABSENT: u32 = u32::MAX;

/// Points that have no diagram.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A point is not finite, or there are too many.
    #[error(transparent)]
    Input(#[from] InputError),
    /// A point is on the boundary or beyond it.
    #[error("point {index}, at {point:?}, is not in {model}")]
    Outside {
        /// Its position in the input.
        index: usize,
        /// Where it is.
        point: Point2,
        /// What it should be in.
        model: Model,
    },
    /// The control ended the build.
    #[error(transparent)]
    Ended(BuildError),
}

impl Error {
    /// The error of a build of `count` points.
    #[doc(hidden)]
    pub fn of_build(error: BuildError, count: usize) -> Self {
        match error {
            BuildError::Input(_) | BuildError::OutOfMemory => Self::Input(error.into_input(count)),
            ended => Self::Ended(ended),
        }
    }
}

/// The Voronoi diagram of points in the hyperbolic plane.
///
/// Sites, vertices and edges are named and ordered as in [`Voronoi`]. An [`End::Ideal`] is a point
/// of the boundary, as in [`Geodesic::ends`](crate::Geodesic::ends).
#[derive(Debug)]
pub struct Hyperbolic {
    model: Model,
    euclidean: Voronoi,
    vertices: Vec<Point2>,
    /// For each Euclidean vertex, its number here, or [`ABSENT`].
    numbers: Vec<u32>,
}

impl Hyperbolic {
    /// The diagram of `points`.
    ///
    /// # Errors
    /// A point is not finite or not strictly inside the boundary, or there are too many.
    pub fn new(model: Model, points: &[Point2]) -> Result<Self, Error> {
        Self::with_control(model, points, &Control::new())
    }

    /// [`Hyperbolic::new`], under a `control`. Its limit is on the diagram's cells, of which each
    /// site has one.
    ///
    /// # Errors
    /// Those of [`Hyperbolic::new`], or `control` ended the build.
    pub fn with_control(model: Model, points: &[Point2], control: &Control) -> Result<Self, Error> {
        check(model, points)?;
        let failure = |error| Error::of_build(error, points.len());
        let euclidean = Voronoi::with_control(points, control).map_err(failure)?;

        // Each Euclidean vertex gets a position of 16 bytes and a number of 4. NaN stands for no
        // position, so that the missing ones can be removed in place.
        ensure_memory(20 * euclidean.vertices().len()).map_err(failure)?;
        let mut vertices = work_share::tabulate(euclidean.vertices().len(), |vertex| {
            let centre = euclidean.vertices()[vertex];
            let triangle = euclidean.triangle_of(vertex as u32);
            model.recentre(centre, triangle).unwrap_or([f64::NAN; 2])
        });

        let mut numbers = Vec::with_capacity(vertices.len());
        let mut count = 0;
        for vertex in 0..vertices.len() {
            if vertices[vertex][0].is_nan() {
                numbers.push(ABSENT);
            } else {
                numbers.push(count as u32);
                vertices[count] = vertices[vertex];
                count += 1;
            }
        }
        vertices.truncate(count);

        Ok(Self {
            model,
            euclidean,
            vertices,
            numbers,
        })
    }

    /// The model that the coordinates are in.
    pub fn model(&self) -> Model {
        self.model
    }

    /// The Euclidean diagram of the same sites.
    pub fn euclidean(&self) -> &Voronoi {
        &self.euclidean
    }

    /// The hyperbolic centres of the empty circles that pass through three sites or more and miss
    /// the boundary.
    ///
    /// Each is off by less than 2^-38 of the greatest coordinate of itself and its sites. So one
    /// that is very near the boundary may come out on it.
    pub fn vertices(&self) -> &[Point2] {
        &self.vertices
    }

    /// For each vertex, the three least of the sites on its circle, in ascending order.
    pub fn vertex_sites(&self) -> Vec<[u32; 3]> {
        let all = self.euclidean.vertex_sites().into_iter().zip(&self.numbers);
        all.filter(|(_, number)| **number != ABSENT)
            .map(|(sites, _)| sites)
            .collect()
    }

    /// Each edge, once. Their [`Edge::sites`] are the edges of the hyperbolic Delaunay graph.
    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        self.euclidean
            .triangulation()
            .map()
            .edges()
            .filter_map(|edge| self.dual(edge))
    }

    /// The triangles of the hyperbolic Delaunay graph, counterclockwise. The tie rule cuts up its
    /// larger faces.
    ///
    /// They need not fill the hull, and an edge of the graph may be a side of none.
    pub fn triangles(&self) -> Vec<[u32; 3]> {
        let planar = self.euclidean.triangulation();
        let exists = |face| self.numbers[self.euclidean.vertex_of(face) as usize] != ABSENT;
        let all = planar.faces().iter().zip(planar.triangles());
        all.filter(|&(face, _)| exists(face))
            .map(|(_, corners)| corners)
            .collect()
    }

    /// The edges of the cell of `site`, counterclockwise and with the site on their left.
    ///
    /// A cell may reach the boundary several times. If it does at all, it starts with an edge that
    /// comes from there.
    ///
    /// # Panics
    /// If the input had no such point.
    pub fn cell(&self, site: u32) -> Vec<Edge> {
        let mut edges: Vec<_> = self
            .euclidean
            .star(site)
            .filter_map(|edge| self.dual(edge))
            .collect();
        let first = edges
            .iter()
            .position(|edge| matches!(edge.ends[0], End::Ideal(_)));
        edges.rotate_left(first.unwrap_or(0));
        edges
    }

    /// A site nearest to `p`, decided exactly, unless there are none. Takes O(log n) amortised
    /// time.
    ///
    /// # Errors
    /// `p` is not finite, or not strictly inside the boundary.
    pub fn nearest(&self, p: Point2) -> Result<Option<u32>, Error> {
        check(self.model, &[p])?;
        let circles = GrowingCircles {
            model: self.model,
            centre: p,
        };
        let planar = self.euclidean.triangulation();
        match self.euclidean.empty_circles().exit(&circles, None) {
            Exit::Site(site) => Ok(Some(planar.input_index(VertexId::new(site)))),
            Exit::Never | Exit::Missed => Ok(None),
        }
    }

    /// The edge that parts the ends of the Euclidean Delaunay `edge`, if they have one here.
    #[inline]
    pub(crate) fn dual(&self, edge: HalfEdge) -> Option<Edge> {
        let mut dual = self.euclidean.dual(edge)?;
        let twin = self.euclidean.triangulation().map().twin(edge);
        dual.ends = [self.end(dual.ends[0], twin)?, self.end(dual.ends[1], edge)?];
        Some(dual)
    }

    /// What becomes of the `euclidean` end on the left of `edge`, unless the edge stops short of
    /// the hyperbolic circles.
    #[inline]
    fn end(&self, euclidean: End, edge: HalfEdge) -> Option<End> {
        match euclidean {
            End::Vertex(vertex) if self.numbers[vertex as usize] != ABSENT => {
                Some(End::Vertex(self.numbers[vertex as usize]))
            }
            _ => self.ideal_end(edge),
        }
    }

    /// [`Hyperbolic::end`] where the Euclidean end is not a hyperbolic circle.
    #[inline(never)]
    fn ideal_end(&self, edge: HalfEdge) -> Option<End> {
        let planar = self.euclidean.triangulation();
        let [a, b] = self.euclidean.sites_of(edge);

        // Without a triangle on the left, the Euclidean edge is endless, and so passes the
        // diameter.
        if planar.faces().left_of(edge).is_some() {
            let map = planar.map();
            let apex = planar.point(map.origin(map.prev(edge)));
            if !self.model.is_beyond_diameter([a, b, apex]) {
                return None;
            }
        }
        Some(End::Ideal(self.model.bisector_of_sites(a, b).ends[1]))
    }
}

fn check(model: Model, points: &[Point2]) -> Result<(), Error> {
    site_order::check(points)?;
    match points.iter().position(|&p| !model.side(p).is_positive()) {
        Some(index) => Err(Error::Outside {
            index,
            point: points[index],
            model,
        }),
        None => Ok(()),
    }
}
