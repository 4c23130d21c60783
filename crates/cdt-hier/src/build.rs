//! From one region to its mesh: the choice of algorithm, and what is done when edges cross.
//!
//! Most input is clean, and both algorithms notice when it is not. So the edges are [cut](noding)
//! only after a first attempt has failed.

use std::borrow::Cow;

use geom_predicates::Point2;
use simplex_mesh::{BuildError, Control, ensure_memory};
use site_order::MAX_POINTS;

use crate::added::with_added;
use crate::graph::Graph;
use crate::insertion::Cover;
use crate::marked::Marked;
use crate::noding::{self, Stop};
use crate::region::{Edge, place};
use crate::triangles::Triangles;
use crate::watch::{Failure, Watch};
use crate::{
    Algorithm, Constrained, Constraint, Crossings, Region, RegionError, RegionMesh, hierarchical,
    insertion,
};

/// Triangulates `region`. Use [`Constrained`] to split crossings.
///
/// # Errors
/// A coordinate is not finite, an edge has no point at its end, or two edges cross.
pub fn triangulate<const D: usize>(region: &Region<D>) -> Result<RegionMesh<D>, RegionError> {
    Constrained::new().mesh(region)
}

impl Constrained {
    /// Triangulates `region`.
    ///
    /// # Errors
    /// A coordinate is not finite, an edge has no point at its end, or the options forbid the
    /// result.
    pub fn mesh<const D: usize>(&self, region: &Region<D>) -> Result<RegionMesh<D>, RegionError> {
        self.mesh_with(region, &Control::new())
    }

    /// [`Constrained::mesh`], under a `control`. Of two limits on the cells, the lower holds.
    ///
    /// # Errors
    /// Those of [`Constrained::mesh`], the memory is too short, or `control` ended the build.
    pub fn mesh_with<const D: usize>(
        &self,
        region: &Region<D>,
        control: &Control,
    ) -> Result<RegionMesh<D>, RegionError> {
        let (options, watch) = self.under(control, region.points.len());
        let job = Job {
            options,
            watch: &watch,
        };
        job.mesh(Cow::Borrowed(region))
    }

    /// These options with the lower of their own limit and that of `control`, and the watch over a
    /// build of so many `points`.
    pub(crate) fn under(self, control: &Control, points: usize) -> (Self, Watch) {
        let control_limit = control.cell_limit().unwrap_or(u64::MAX);
        let limit = control_limit.min(self.max_cells as u64);
        let watch = Watch::new(control.clone().max_cells(limit), points);
        (self.max_cells(limit), watch)
    }
}

/// The most bytes that the build of a region holds at once. The test `memory` of `delamina` checks
/// this bound.
pub(crate) fn peak_bytes<const D: usize>(points: usize, edges: usize) -> usize {
    (256 + 8 * D) * points + 48 * edges
}

/// The options of a build that is under way.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) options: Constrained,
    pub(crate) watch: &'a Watch,
}

/// What an algorithm gives.
struct Built {
    algorithm: Algorithm,
    triangles: Triangles,
    /// For each edge of the graph, whether it is a side of a triangle.
    is_used: Vec<bool>,
    work: u64,
}

impl Job<'_> {
    /// The mesh of `region`. An owned region gives up its points, which spares a copy.
    pub(crate) fn mesh<const D: usize>(
        self,
        region: Cow<'_, Region<D>>,
    ) -> Result<RegionMesh<D>, RegionError> {
        region.check()?;
        let mut mesh = match self.attempt(&region, &region.points, &region.edges) {
            Ok(mut mesh) => {
                mesh.points = match region {
                    Cow::Borrowed(region) => region.points.clone(),
                    Cow::Owned(region) => region.points,
                };
                mesh
            }
            Err(Failure::Tangled) => self.mesh_of_tangled(&region)?,
            Err(Failure::Ended(error)) => return Err(RegionError::ended(error)),
        };
        self.admit(mesh.cells.len())?;
        mesh.complete_from_duplicates();
        Ok(mesh)
    }

    /// The mesh of a `region` whose edges must first be cut.
    fn mesh_of_tangled<const D: usize>(
        self,
        region: &Region<D>,
    ) -> Result<RegionMesh<D>, RegionError> {
        let mut places = region.points.iter().map(place).collect();
        let mut pieces = region.edges.clone();
        let crossing = |[a, b]: [u32; 2], at| RegionError::Crossing {
            edges: [a.min(b), a.max(b)].map(|source| region.edges[source as usize].ends),
            at,
        };
        let noding_work = self.untangle(&mut places, &mut pieces, crossing)?;

        let added = &places[region.points.len()..];
        let mut mesh = self.mesh_of_pieces(region, added, &pieces)?;
        mesh.work += noding_work;
        Ok(mesh)
    }

    /// Fails if so many `cells` are more than the options allow.
    pub(crate) fn admit(self, cells: usize) -> Result<(), RegionError> {
        let limit = self.options.max_cells;
        if cells > limit {
            Err(RegionError::TooManyCells {
                limit: limit as u64,
            })
        } else {
            Ok(())
        }
    }

    /// [`noding::untangle`] under these options. If they forbid a crossing, `rejection` makes the
    /// error from the sources of the two edges and the place.
    pub(crate) fn untangle(
        self,
        places: &mut Vec<Point2>,
        pieces: &mut Vec<Edge>,
        rejection: impl FnOnce([u32; 2], Point2) -> RegionError,
    ) -> Result<u64, RegionError> {
        let rejects = self.options.crossings == Crossings::Reject;
        let limit = if rejects {
            0
        } else {
            let room_for_points = MAX_POINTS.saturating_sub(places.len());
            self.options.max_cells.min(room_for_points)
        };
        noding::untangle(places, pieces, limit, self.watch).map_err(|stop| match stop {
            Stop::Crossing { sources, at } if rejects => rejection(sources, at),
            Stop::Crossing { .. } => RegionError::TooManyCells {
                limit: limit as u64,
            },
            Stop::Ended(error) => RegionError::ended(error),
        })
    }

    /// The mesh of `region`, whose edges have been cut into `pieces` that meet only at their ends.
    pub(crate) fn mesh_of_pieces<const D: usize>(
        self,
        region: &Region<D>,
        added: &[Point2],
        pieces: &[Edge],
    ) -> Result<RegionMesh<D>, RegionError> {
        let bytes = peak_bytes::<D>(region.points.len() + added.len(), pieces.len());
        ensure_memory(bytes).map_err(RegionError::ended)?;

        let points = with_added(region, added, pieces);
        let mesh = match self.attempt(region, &points, pieces) {
            Ok(mesh) => mesh,
            Err(Failure::Ended(error)) => return Err(RegionError::ended(error)),
            Err(Failure::Tangled) => unreachable!("the pieces meet only at their ends"),
        };

        // Neighbouring regions must later agree on where the boundary was cut.
        let mut splits = Vec::new();
        for chain in pieces.chunk_by(|a, b| a.source == b.source) {
            if chain.len() > 1 && chain[0].boundary {
                splits.extend_from_slice(chain);
            }
        }
        Ok(RegionMesh {
            points,
            added: added.len(),
            splits,
            ..mesh
        })
    }

    /// The mesh of `points` and `edges`, which are those of `region` or come of cutting them. Its
    /// `points` are left empty.
    fn attempt<const D: usize>(
        self,
        region: &Region<D>,
        points: &[[f64; D]],
        edges: &[Edge],
    ) -> Result<RegionMesh<D>, Failure> {
        self.watch.check()?;
        ensure_memory(peak_bytes::<D>(points.len(), edges.len()))?;

        let graph = Graph::new(points, edges);
        let built = self.run(&graph, region.outline().is_some())?;
        Ok(RegionMesh {
            constraints: constraints(&graph, region, &built.is_used),
            duplicates: graph.duplicates(),
            cells: built.triangles.cells,
            neighbours: built.triangles.neighbours,
            depths: built.triangles.depths,
            algorithm: built.algorithm,
            work: built.work,
            ..RegionMesh::default()
        })
    }

    /// Runs the algorithm of the options. Where an automatic choice of insertion exceeds its
    /// budget, divide and conquer takes over.
    fn run(self, graph: &Graph, bounded: bool) -> Result<Built, Failure> {
        let count = graph.points.len();
        if !bounded && count > self.options.max_cells + 2 && !graph.is_collinear() {
            // The hull of n points has n - 2 triangles or more.
            let limit = self.options.max_cells as u64;
            return Err(BuildError::TooManyCells { limit }.into());
        }

        if let Some(budget) = insertion_budget(graph, self.options.algorithm)
            && let Some(inserted) = insertion::triangulate(graph, budget, self.watch)?
        {
            let cdt = &inserted.cdt;
            let cover = Cover::new(cdt, bounded);
            let is_used = |position| cover.has_side(cdt, inserted.ends(graph, position));
            return Ok(Built {
                algorithm: Algorithm::Insertion,
                triangles: cover.triangles(cdt, &inserted.names(graph)),
                is_used: work_share::tabulate(graph.edges.len(), is_used),
                work: cdt.work(),
            });
        }

        let marked = if count < 3 {
            Marked::default()
        } else {
            hierarchical::triangulate(graph, bounded, self.watch)?
        };
        Ok(Built {
            algorithm: Algorithm::Hierarchical,
            triangles: marked.triangles(&graph.names),
            is_used: marked
                .halves
                .iter()
                .map(|&half| marked.is_used(half))
                .collect(),
            work: marked.work,
        })
    }
}

/// The edges of `graph` that are sides of triangles, in the numbers of the input points.
fn constraints<const D: usize>(
    graph: &Graph,
    region: &Region<D>,
    is_used: &[bool],
) -> Vec<Constraint> {
    let all = work_share::tabulate(is_used.len(), |position| {
        let edge = graph.edges[position];
        Constraint {
            ends: edge.ends.map(|end| graph.names[end as usize]),
            source: region.edges[edge.source as usize].ends,
        }
    });
    if !is_used.contains(&false) {
        return all;
    }
    let used = all
        .into_iter()
        .zip(is_used)
        .filter(|&(_, &is_used)| is_used);
    used.map(|(constraint, _)| constraint).collect()
}

/// The work that insertion may spend on the edges, if it is to be tried.
///
/// Divide and conquer is the faster where edges cut the strips short: by 1.3 times with an edge for
/// every ten points. Insertion is 2 times as fast on points alone.
fn insertion_budget(graph: &Graph, algorithm: Algorithm) -> Option<u64> {
    let count = graph.points.len();
    match algorithm {
        Algorithm::Insertion => Some(u64::MAX),
        Algorithm::Auto if count >= 256 && 16 * graph.edges.len() < count => {
            Some(32 * count as u64)
        }
        _ => None,
    }
}
