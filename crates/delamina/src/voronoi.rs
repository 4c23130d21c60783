//! Voronoi diagrams in the Euclidean plane and in the hyperbolic one, behind one type.
//! With the feature `partition`, `Partition` keeps cells within polygons, and behind walls.
//!
//! ```
//! use delamina::voronoi::{Diagram, Metric};
//!
//! let sites = [[0.0, 2.0], [-3.0, 5.0], [3.0, 5.0]];
//! assert_eq!(Diagram::new(Metric::HalfPlane, &sites)?.vertices(), [[0.0, 4.0]]);
//!
//! let diagram = Diagram::new(Metric::Euclidean, &sites)?;
//! assert_eq!(diagram.vertices(), [[0.0, 5.0]]);
//! assert_eq!(diagram.polygons(diagram.view()).iter().len(), 3);
//! # Ok::<(), delamina::voronoi::Error>(())
//! ```

use std::fmt;

#[cfg(feature = "partition")]
pub use cdt_voronoi::{Cells, Partition, PartitionError, Polygon};
pub use dt2d::voronoi::{Edge, End, Polygons, Rect, Voronoi};
pub use hyperbolic_voronoi::{Arc, Error, Geodesic, Hyperbolic, Model};

use crate::{Control, Duplicate};

/// How distance is measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// As usual.
    #[default]
    Euclidean,
    /// As in the Poincaré half-plane, y > 0.
    HalfPlane,
    /// As in the Poincaré disk, x² + y² < 1.
    Disk,
}

impl Metric {
    /// Every metric.
    pub const ALL: &[Self] = &[Self::Euclidean, Self::HalfPlane, Self::Disk];

    /// The name that the command line uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Euclidean => "euclidean",
            Self::HalfPlane => "half-plane",
            Self::Disk => "disk",
        }
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The Voronoi diagram of points under any [`Metric`]. Each kind has the details, and further
/// methods.
#[derive(Debug)]
#[non_exhaustive]
pub enum Diagram {
    /// In the Euclidean plane.
    Euclidean(Voronoi),
    /// In the half-plane or the disk.
    Hyperbolic(Hyperbolic),
}

impl Diagram {
    /// The diagram of `points`. A site is named by its position among them.
    ///
    /// # Errors
    /// A point is not finite or not strictly inside the metric's boundary, or there are too many.
    pub fn new(metric: Metric, points: &[[f64; 2]]) -> Result<Self, Error> {
        Self::with_control(metric, points, &Control::new())
    }

    /// [`Diagram::new`], under a `control`. Its limit is on the diagram's cells, of which each site
    /// has one.
    ///
    /// # Errors
    /// Those of [`Diagram::new`], or `control` ended the build.
    pub fn with_control(
        metric: Metric,
        points: &[[f64; 2]],
        control: &Control,
    ) -> Result<Self, Error> {
        let hyperbolic =
            |model| Hyperbolic::with_control(model, points, control).map(Self::Hyperbolic);
        match metric {
            Metric::Euclidean => {
                let diagram = Voronoi::with_control(points, control);
                diagram
                    .map(Self::Euclidean)
                    .map_err(|error| Error::of_build(error, points.len()))
            }
            Metric::HalfPlane => hyperbolic(Model::HalfPlane),
            Metric::Disk => hyperbolic(Model::Disk),
        }
    }

    /// How distance is measured.
    pub fn metric(&self) -> Metric {
        match self {
            Self::Euclidean(_) => Metric::Euclidean,
            Self::Hyperbolic(diagram) if diagram.model() == Model::Disk => Metric::Disk,
            Self::Hyperbolic(_) => Metric::HalfPlane,
        }
    }

    /// Each site, with where it is, in the order of the input.
    pub fn sites(&self) -> Vec<(u32, [f64; 2])> {
        let planar = self.triangulation();
        let mut sites: Vec<_> = planar
            .map()
            .vertices()
            .map(|site| (planar.input_index(site), planar.point(site)))
            .collect();
        sites.sort_unstable_by_key(|&(index, _)| index);
        sites
    }

    /// The points that repeat earlier ones, and so have no cell.
    pub fn duplicates(&self) -> &[Duplicate] {
        self.triangulation().duplicates()
    }

    /// The points that are equally near to three sites or more, and no nearer to any other.
    pub fn vertices(&self) -> &[[f64; 2]] {
        match self {
            Self::Euclidean(diagram) => diagram.vertices(),
            Self::Hyperbolic(diagram) => diagram.vertices(),
        }
    }

    /// For each vertex, the three least of its sites, in ascending order.
    pub fn vertex_sites(&self) -> Vec<[u32; 3]> {
        match self {
            Self::Euclidean(diagram) => diagram.vertex_sites(),
            Self::Hyperbolic(diagram) => diagram.vertex_sites(),
        }
    }

    /// Each edge, once.
    pub fn edges(&self) -> Box<dyn Iterator<Item = Edge> + '_> {
        match self {
            Self::Euclidean(diagram) => Box::new(diagram.edges()),
            Self::Hyperbolic(diagram) => Box::new(diagram.edges()),
        }
    }

    /// The edges of the cell of `site`, counterclockwise and with the site on their left.
    ///
    /// # Panics
    /// If the input had no such point.
    pub fn cell(&self, site: u32) -> Vec<Edge> {
        match self {
            Self::Euclidean(diagram) => diagram.cell(site).collect(),
            Self::Hyperbolic(diagram) => diagram.cell(site),
        }
    }

    /// A site nearest to `p`, decided exactly, unless there are none.
    ///
    /// # Errors
    /// `p` is not finite, or not strictly inside the metric's boundary.
    pub fn nearest(&self, p: [f64; 2]) -> Result<Option<u32>, Error> {
        match self {
            Self::Euclidean(diagram) => Ok(diagram.nearest(p)?),
            Self::Hyperbolic(diagram) => diagram.nearest(p),
        }
    }

    /// A box that shows the diagram: the sites with a margin, down to the axis of a half-plane, or
    /// the whole disk.
    pub fn view(&self) -> Rect {
        let planar = self.triangulation();
        let sites = planar.map().vertices().map(|site| planar.point(site));
        let (low, high) = match self.metric() {
            Metric::Euclidean => return Rect::around(sites),
            Metric::Disk => ([-1.0; 2], [1.0; 2]),
            Metric::HalfPlane => {
                let around = Rect::around(sites.flat_map(|[x, y]| [[x, y], [x, 0.0]]));
                ([around.low()[0], 0.0], around.high())
            }
        };
        Rect::new(low, high).expect("the top of the box is above the axis")
    }

    /// A polygon for each point of the input, as [`Voronoi::polygons`] or [`Hyperbolic::polygons`]
    /// gives it.
    pub fn polygons(&self, view: Rect) -> Polygons {
        match self {
            Self::Euclidean(diagram) => diagram.polygons(view),
            Self::Hyperbolic(diagram) => diagram.polygons(view),
        }
    }

    fn triangulation(&self) -> &dt2d::Triangulation {
        match self {
            Self::Euclidean(diagram) => diagram.triangulation(),
            Self::Hyperbolic(diagram) => diagram.euclidean().triangulation(),
        }
    }
}
