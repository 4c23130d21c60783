//! From one region to its mesh.
//!
//! Most input is clean, and both algorithms notice when it is not. So the edges are cut only after a first try.

use std::borrow::Cow;

use geom_predicates::Point2;
use site_order::MAX_POINTS;

use crate::graph::{Graph, Tangled};
use crate::marked::Marked;
use crate::noding::{self, Stop};
use crate::region::{Edge, check, place};
use crate::triangles::Triangles;
use crate::{
    Algorithm, Constrained, Constraint, Crossings, Region, RegionError, RegionMesh, hierarchical, insertion,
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
    /// A coordinate is not finite, an edge has no point at its end, or the options forbid the result.
    pub fn mesh<const D: usize>(&self, region: &Region<D>) -> Result<RegionMesh<D>, RegionError> {
        self.mesh_of(Cow::Borrowed(region))
    }

    /// [`Constrained::mesh`], which takes the points from a region that it owns.
    pub(crate) fn mesh_of<const D: usize>(
        &self,
        region: Cow<'_, Region<D>>,
    ) -> Result<RegionMesh<D>, RegionError> {
        check(&region.points)?;
        let ends = region.edges.iter().flat_map(|edge| edge.ends);
        if let Some(index) = ends.max().map(|end| end as usize).filter(|&end| end >= region.points.len()) {
            return Err(RegionError::NoSuchPoint { index });
        }
        let mut mesh = match self.attempt(&region, &region.points, &region.edges) {
            Ok(mesh) => match region {
                Cow::Borrowed(region) => RegionMesh { points: region.points.clone(), ..mesh },
                Cow::Owned(region) => RegionMesh { points: region.points, ..mesh },
            },
            Err(Tangled) => {
                let (mut places, mut pieces) =
                    (region.points.iter().map(place).collect(), region.edges.clone());
                let crossing = |stop: Stop| RegionError::Crossing {
                    edges: [stop.sources[0].min(stop.sources[1]), stop.sources[0].max(stop.sources[1])]
                        .map(|source| region.edges[source as usize].ends),
                    at: stop.at,
                };
                let work = self.untangle(&mut places, &mut pieces, crossing)?;
                let mesh = self.mesh_of_pieces(&region, &places[region.points.len()..], &pieces);
                RegionMesh { work: mesh.work + work, ..mesh }
            }
        };
        self.admit(mesh.cells.len())?;
        complete_from_duplicates(&mut mesh);
        Ok(mesh)
    }

    pub(crate) fn admit(&self, cells: usize) -> Result<(), RegionError> {
        if cells > self.max_cells {
            Err(RegionError::TooManyCells { limit: self.max_cells as u64 })
        } else {
            Ok(())
        }
    }

    /// [`noding::untangle`] under these options, with `rejection` to word a crossing that they forbid.
    pub(crate) fn untangle(
        &self,
        places: &mut Vec<Point2>,
        pieces: &mut Vec<Edge>,
        rejection: impl FnOnce(Stop) -> RegionError,
    ) -> Result<u64, RegionError> {
        if self.crossings == Crossings::Reject {
            return noding::untangle(places, pieces, 0).map_err(rejection);
        }
        let limit = self.max_cells.min(MAX_POINTS.saturating_sub(places.len()));
        noding::untangle(places, pieces, limit).map_err(|_| RegionError::TooManyCells { limit: limit as u64 })
    }

    /// The mesh of `region`, whose edges have been cut into `pieces` that meet only at their ends.
    pub(crate) fn mesh_of_pieces<const D: usize>(
        &self,
        region: &Region<D>,
        added: &[Point2],
        pieces: &[Edge],
    ) -> RegionMesh<D> {
        let points = with_added(region, added, pieces);
        let mesh = self.attempt(region, &points, pieces).expect("the pieces meet only at their ends");
        let chains = pieces.chunk_by(|a, b| a.source == b.source);
        let splits = chains.filter(|chain| chain.len() > 1 && chain[0].boundary).flatten().copied().collect();
        RegionMesh { points, added: added.len(), splits, ..mesh }
    }

    /// The mesh, without its points.
    fn attempt<const D: usize>(
        &self,
        region: &Region<D>,
        points: &[[f64; D]],
        edges: &[Edge],
    ) -> Result<RegionMesh<D>, Tangled> {
        let graph = Graph::new(points, edges);
        let (algorithm, marked, Triangles { cells, neighbours, depths }) =
            run(&graph, region.outline().is_some(), self.algorithm)?;
        let mut constraints = work_share::tabulate(marked.halves.len(), |position| {
            let edge = graph.edges[position];
            Constraint {
                ends: edge.ends.map(|end| graph.names[end as usize]),
                source: region.edges[edge.source as usize].ends,
            }
        });
        if !marked.halves.iter().all(|&half| marked.is_used(half)) {
            let used = constraints.into_iter().zip(&marked.halves).filter(|(_, half)| marked.is_used(**half));
            constraints = used.map(|(constraint, _)| constraint).collect();
        }
        let (duplicates, work) = (graph.duplicates(), marked.work);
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
}

/// Runs `algorithm`, or chooses one.
fn run(
    graph: &Graph,
    bounded: bool,
    algorithm: Algorithm,
) -> Result<(Algorithm, Marked, Triangles), Tangled> {
    let count = graph.points.len();
    if let Some(budget) = insertion_budget(graph, algorithm)
        && let Some((marked, order)) = insertion::triangulate(graph, bounded, budget)?
    {
        let names: Vec<u32> = order.iter().map(|&vertex| graph.names[vertex as usize]).collect();
        let triangles = marked.triangles(&names);
        return Ok((Algorithm::Insertion, marked, triangles));
    }
    let marked = if count < 3 { Marked::default() } else { hierarchical::triangulate(graph, bounded)? };
    let triangles = marked.triangles(&graph.names);
    Ok((Algorithm::Hierarchical, marked, triangles))
}

/// The work that insertion may spend on the edges, if it is to be tried.
///
/// Divide and conquer is the faster where edges cut the strips short: by 1.3 times with an edge for every ten
/// points. Insertion is 2 times as fast on points alone.
fn insertion_budget(graph: &Graph, algorithm: Algorithm) -> Option<u64> {
    let count = graph.points.len();
    match algorithm {
        Algorithm::Insertion => Some(u64::MAX),
        Algorithm::Auto if count >= 256 && 16 * graph.edges.len() < count => Some(32 * count as u64),
        _ => None,
    }
}

/// The points of `region`, and then the `added` ones with their further coordinates interpolated.
///
/// An edge that lacks such a coordinate has no say in it.
fn with_added<const D: usize>(region: &Region<D>, added: &[Point2], pieces: &[Edge]) -> Vec<[f64; D]> {
    // For each piece that starts at an added point: that point, and the coordinates of its edge there.
    let mut passes = Vec::new();
    for piece in pieces {
        let Some(i) = (piece.ends[0] as usize).checked_sub(region.points.len()) else { continue };
        // From the left end, so that neighbours that run along the edge in opposite directions agree.
        let [a, b] = region.edges[piece.source as usize].ends.map(|end| &region.points[end as usize]);
        let (a, b) = if place(a) < place(b) { (a, b) } else { (b, a) };
        let half = |to: &[f64], k: usize| to[k] / 2.0 - a[k] / 2.0;
        let k = usize::from(half(b, 1).abs() > half(b, 0));
        let t = (half(&added[i], k) / half(b, k)).max(0.0);
        passes.push((i, std::array::from_fn::<f64, D, _>(|k| a[k] + t * half(b, k) + t * half(b, k))));
    }

    let mut points = region.points.clone();
    points.extend(added.iter().map(|p| std::array::from_fn(|k| p.get(k).copied().unwrap_or(f64::NAN))));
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
fn complete_from_duplicates<const D: usize>(mesh: &mut RegionMesh<D>) {
    for duplicate in &mesh.duplicates {
        let later = mesh.points[duplicate.index as usize];
        for (own, other) in mesh.points[duplicate.first as usize].iter_mut().zip(later) {
            if own.is_nan() {
                *own = other;
            }
        }
    }
}
