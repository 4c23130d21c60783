//! From one region to its mesh.
//!
//! Most input is clean, and both algorithms notice when it is not. So the edges are cut only after
//! a first try.

use std::borrow::Cow;

use geom_predicates::Point2;
use simplex_mesh::{BuildError, Control, ensure_memory};
use site_order::MAX_POINTS;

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
        Job {
            options,
            watch: &watch,
        }
        .mesh(Cow::Borrowed(region))
    }

    /// These options with the limit of `control` too, and the watch over a build of so many
    /// `points`.
    pub(crate) fn under(self, control: &Control, points: usize) -> (Self, Watch) {
        let limit = control
            .cell_limit()
            .unwrap_or(u64::MAX)
            .min(self.max_cells as u64);
        (
            self.max_cells(limit),
            Watch::new(control.clone().max_cells(limit), points),
        )
    }
}

/// The most bytes that the build of a region holds at once. The test `memory` of `delamina` holds
/// the builds to it.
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
    /// The mesh of `region`, from which it takes the points if it owns it.
    pub(crate) fn mesh<const D: usize>(
        self,
        region: Cow<'_, Region<D>>,
    ) -> Result<RegionMesh<D>, RegionError> {
        region.check()?;
        let mut mesh = match self.attempt(&region, &region.points, &region.edges) {
            Ok(mesh) => match region {
                Cow::Borrowed(region) => RegionMesh {
                    points: region.points.clone(),
                    ..mesh
                },
                Cow::Owned(region) => RegionMesh {
                    points: region.points,
                    ..mesh
                },
            },
            Err(Failure::Ended(error)) => return Err(RegionError::ended(error)),
            Err(Failure::Tangled) => {
                let mut places = region.points.iter().map(place).collect();
                let mut pieces = region.edges.clone();
                let crossing = |[a, b]: [u32; 2], at| RegionError::Crossing {
                    edges: [a.min(b), a.max(b)].map(|source| region.edges[source as usize].ends),
                    at,
                };
                let work = self.untangle(&mut places, &mut pieces, crossing)?;
                let mesh = self.mesh_of_pieces(&region, &places[region.points.len()..], &pieces)?;
                RegionMesh {
                    work: mesh.work + work,
                    ..mesh
                }
            }
        };
        self.admit(mesh.cells.len())?;
        complete_from_duplicates(&mut mesh);
        Ok(mesh)
    }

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

    /// [`noding::untangle`] under these options, with `rejection` to word a crossing that they
    /// forbid.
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
            self.options
                .max_cells
                .min(MAX_POINTS.saturating_sub(places.len()))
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
        ensure_memory(peak_bytes::<D>(
            region.points.len() + added.len(),
            pieces.len(),
        ))
        .map_err(RegionError::ended)?;
        let points = with_added(region, added, pieces);
        let mesh = self
            .attempt(region, &points, pieces)
            .map_err(|failure| match failure {
                Failure::Ended(error) => RegionError::ended(error),
                Failure::Tangled => unreachable!("the pieces meet only at their ends"),
            })?;
        let chains = pieces.chunk_by(|a, b| a.source == b.source);
        let splits = chains
            .filter(|chain| chain.len() > 1 && chain[0].boundary)
            .flatten()
            .copied()
            .collect();
        Ok(RegionMesh {
            points,
            added: added.len(),
            splits,
            ..mesh
        })
    }

    /// The mesh, without its points.
    fn attempt<const D: usize>(
        self,
        region: &Region<D>,
        points: &[[f64; D]],
        edges: &[Edge],
    ) -> Result<RegionMesh<D>, Failure> {
        self.watch.check()?;
        ensure_memory(peak_bytes::<D>(points.len(), edges.len()))?;
        let graph = Graph::new(points, edges);
        let Built {
            algorithm,
            triangles,
            is_used,
            work,
        } = self.run(&graph, region.outline().is_some())?;
        let mut constraints = work_share::tabulate(is_used.len(), |position| {
            let edge = graph.edges[position];
            Constraint {
                ends: edge.ends.map(|end| graph.names[end as usize]),
                source: region.edges[edge.source as usize].ends,
            }
        });
        if is_used.contains(&false) {
            let used = constraints
                .into_iter()
                .zip(is_used)
                .filter(|(_, is_used)| *is_used);
            constraints = used.map(|(constraint, _)| constraint).collect();
        }
        let Triangles {
            cells,
            neighbours,
            depths,
        } = triangles;
        let duplicates = graph.duplicates();
        Ok(RegionMesh {
            cells,
            neighbours,
            depths,
            constraints,
            duplicates,
            algorithm,
            work,
            ..RegionMesh::default()
        })
    }

    /// Runs the algorithm, or chooses one.
    fn run(self, graph: &Graph, bounded: bool) -> Result<Built, Failure> {
        let count = graph.points.len();
        if !bounded && count > self.options.max_cells + 2 && !graph.is_collinear() {
            // The hull of n points has n - 2 triangles or more.
            return Err(BuildError::TooManyCells {
                limit: self.options.max_cells as u64,
            }
            .into());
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

/// The points of `region`, and then the `added` ones with their further coordinates interpolated.
///
/// An edge that lacks such a coordinate has no say in it.
fn with_added<const D: usize>(
    region: &Region<D>,
    added: &[Point2],
    pieces: &[Edge],
) -> Vec<[f64; D]> {
    // For each piece that starts at an added point: that point, and the coordinates of its edge
    // there.
    let mut passes = Vec::new();
    for piece in pieces {
        let Some(i) = (piece.ends[0] as usize).checked_sub(region.points.len()) else {
            continue;
        };
        // From the left end, so that neighbours that run along the edge in opposite directions
        // agree.
        let [a, b] = region.edges[piece.source as usize]
            .ends
            .map(|end| &region.points[end as usize]);
        let (a, b) = if place(a) < place(b) { (a, b) } else { (b, a) };
        let half = |to: &[f64], k: usize| to[k] / 2.0 - a[k] / 2.0;
        let k = usize::from(half(b, 1).abs() > half(b, 0));
        let t = (half(&added[i], k) / half(b, k)).max(0.0);
        passes.push((
            i,
            std::array::from_fn::<f64, D, _>(|k| a[k] + t * half(b, k) + t * half(b, k)),
        ));
    }

    let mut points = region.points.clone();
    points.extend(
        added
            .iter()
            .map(|p| std::array::from_fn(|k| p.get(k).copied().unwrap_or(f64::NAN))),
    );
    let means = &mut points[region.points.len()..];
    for k in 2..D {
        let known = || passes.iter().filter(|(_, values)| !values[k].is_nan());
        let mut counts = vec![0.0; added.len()];
        for &(i, _) in known() {
            counts[i] += 1.0;
            means[i][k] = 0.0;
        }
        for &(i, values) in known() {
            means[i][k] += values[k] / counts[i];
        }
    }
    points
}

/// Gives each point that stands for others the further coordinates that it lacks and they have.
pub(crate) fn complete_from_duplicates<const D: usize>(mesh: &mut RegionMesh<D>) {
    for duplicate in &mesh.duplicates {
        let later = mesh.points[duplicate.index as usize];
        for (own, other) in mesh.points[duplicate.first as usize].iter_mut().zip(later) {
            if own.is_nan() {
                *own = other;
            }
        }
    }
}
