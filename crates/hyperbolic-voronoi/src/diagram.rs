//! The diagram, as a part of the Euclidean one (1996 paper, section 4.1).
//!
//! A Euclidean edge is an interval of the circles through two sites. The hyperbolic ones among
//! those circles are an open interval too, between two horocycles, and the circle with the sites
//! for its diameter is in it. So an end that is no hyperbolic circle either lies beyond a
//! horocycle, which becomes an ideal end, or falls short of both.

use circle_space::Exit;
use dt2d::voronoi::{Edge, End, Voronoi};
use dt2d::{BuildError, Control, HalfEdge, InputError, VertexId};
use geom_predicates::Point2;
use simplex_mesh::ensure_memory;

use crate::Model;
use crate::predicates::Around;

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
    /// For each Euclidean vertex, its number here.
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
        // Each Euclidean vertex gets a place and a number.
        ensure_memory(20 * euclidean.vertices().len()).map_err(failure)?;
        let mut vertices = work_share::tabulate(euclidean.vertices().len(), |vertex| {
            let centre = euclidean.vertices()[vertex];
            let triangle = euclidean.triangle_of(vertex as u32);
            model.recentre(centre, triangle).unwrap_or([f64::NAN; 2])
        });
        let mut numbers = Vec::with_capacity(vertices.len());
        let mut count = 0;
        vertices.retain(|centre| {
            let exists = !centre[0].is_nan();
            numbers.push(if exists { count } else { ABSENT });
            count += u32::from(exists);
            exists
        });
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
        Ok(
            match self.euclidean.empty_circles().exit(
                &Around {
                    model: self.model,
                    centre: p,
                },
                None,
            ) {
                Exit::Site(site) => Some(
                    self.euclidean
                        .triangulation()
                        .input_index(VertexId::new(site)),
                ),
                Exit::Never | Exit::Missed => None,
            },
        )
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

    #[inline(never)]
    fn ideal_end(&self, edge: HalfEdge) -> Option<End> {
        let planar = self.euclidean.triangulation();
        let [a, b] = self.euclidean.sites_of(edge);
        let apex = planar
            .faces()
            .left_of(edge)
            .map(|_| planar.point(planar.map().origin(planar.map().prev(edge))));
        apex.is_none_or(|c| self.model.is_beyond_diameter([a, b, c]))
            .then(|| End::Ideal(self.model.parting(a, b).ends[1]))
    }
}

fn check(model: Model, points: &[Point2]) -> Result<(), Error> {
    site_order::check(points)?;
    let outside = points.iter().position(|&p| !model.side(p).is_positive());
    outside.map_or(Ok(()), |index| {
        Err(Error::Outside {
            index,
            point: points[index],
            model,
        })
    })
}
