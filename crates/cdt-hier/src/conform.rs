//! Making regions agree on the vertices of the edges that they share.
//!
//! Each region is cut on its own, so one may have a vertex on a shared edge that its neighbour
//! lacks. Regions that disagree are cut again as one drawing, where equal edges get equal pieces.
//! That can bring in further neighbours, so it is repeated. The group only grows, so the rounds
//! end.

use std::borrow::Cow;

use geom_predicates::Point2;
use rustc_hash::{FxHashMap, FxHashSet};
use simplex_mesh::ensure_memory;

use crate::build::{Job, peak_bytes};
use crate::noding::{self, OUTSIDE_CROSSINGS, Stop};
use crate::region::{Edge, key, place};
use crate::{Crossings, Region, RegionError, RegionMesh};

/// The regions by their positions, made on demand.
pub(crate) type Regions<'a, const D: usize> = &'a (dyn Fn(usize) -> Cow<'a, Region<D>> + Sync);

/// An error, and the position of the region that it is reported for.
#[derive(Clone)]
pub(crate) struct Blamed {
    pub(crate) region: usize,
    pub(crate) error: RegionError,
}

/// The [`key`] of a point.
type PointKey = [u64; 2];

impl Job<'_> {
    /// Rebuilds the `meshes` that disagree, and returns their positions.
    pub(crate) fn conform<'a, const D: usize>(
        self,
        regions: Regions<'a, D>,
        meshes: &mut [&mut RegionMesh<D>],
    ) -> Result<Vec<usize>, Blamed> {
        let mut group = Vec::new();
        while mark_disagreeing(regions, meshes) {
            group = (0..meshes.len()).filter(|&i| meshes[i].joint).collect();
            let members: Vec<_> = group.iter().map(|&i| regions(i)).collect();
            let rebuilt = self.mesh_jointly(&members).map_err(|blamed| Blamed {
                region: group[blamed.region],
                ..blamed
            })?;
            for (&i, mesh) in group.iter().zip(rebuilt) {
                *meshes[i] = mesh;
            }
        }
        Ok(group)
    }

    /// The meshes of `members`, whose edges are cut as one drawing.
    fn mesh_jointly<const D: usize>(
        self,
        members: &[Cow<'_, Region<D>>],
    ) -> Result<Vec<RegionMesh<D>>, Blamed> {
        let bytes = members
            .iter()
            .map(|member| peak_bytes::<D>(member.points.len(), member.edges.len()));
        ensure_memory(bytes.sum()).map_err(|error| Blamed {
            region: 0,
            error: RegionError::ended(error),
        })?;

        let mut drawing = JointDrawing::new(members);
        let given = drawing.places.len();
        let rejection = self.untangle_jointly(&mut drawing)?;
        let meshes = self.mesh_members(members, &drawing)?;
        let Some(rejection) = rejection else {
            return Ok(meshes);
        };

        // Crossings are forbidden, but only those that lie in a region count.
        let crossings: FxHashSet<_> = drawing.places[given..].iter().map(key).collect();
        for (region, mesh) in meshes.iter().enumerate() {
            for end in mesh.constraints.iter().flat_map(|side| side.ends) {
                let point = &mesh.points[end as usize];
                if crossings.contains(&key(point)) {
                    let error = RegionError::Overlap { at: place(point) };
                    return Err(Blamed { region, error });
                }
            }
        }
        // A crossing that rounds to a given point adds no point, so the search above misses it.
        if crossings.is_empty() {
            Err(rejection)
        } else {
            Ok(meshes)
        }
    }

    /// Cuts the edges of `drawing`.
    ///
    /// A forbidden crossing may be one of lines outside every region, which only the meshes can
    /// tell. So the edges are cut all the same, and the error for that crossing is returned as
    /// `Ok(Some(..))`.
    fn untangle_jointly(self, drawing: &mut JointDrawing) -> Result<Option<Blamed>, Blamed> {
        let rejects = self.options.crossings == Crossings::Reject;
        let uncut = rejects.then(|| drawing.clone());

        let mut culprit = 0;
        let overlap = |sources: [u32; 2], at| {
            culprit = drawing
                .first_edges
                .partition_point(|&first| first <= sources[0])
                - 1;
            RegionError::Overlap { at }
        };
        let Err(error) = self.untangle(&mut drawing.places, &mut drawing.pieces, overlap) else {
            return Ok(None);
        };
        let rejection = Blamed {
            region: culprit,
            error,
        };
        match uncut {
            Some(uncut) if !rejection.error.is_ending() => *drawing = uncut,
            _ => return Err(rejection),
        }

        let allowed = OUTSIDE_CROSSINGS * drawing.places.len();
        match noding::untangle(
            &mut drawing.places,
            &mut drawing.pieces,
            allowed,
            self.watch,
        ) {
            Ok(_) => Ok(Some(rejection)),
            Err(Stop::Crossing { .. }) => Err(rejection),
            Err(Stop::Ended(error)) => Err(Blamed {
                region: 0,
                error: RegionError::ended(error),
            }),
        }
    }

    /// Triangulates each of `members` with its pieces of `drawing`, in parallel.
    fn mesh_members<const D: usize>(
        self,
        members: &[Cow<'_, Region<D>>],
        drawing: &JointDrawing,
    ) -> Result<Vec<RegionMesh<D>>, Blamed> {
        let size = |&region: &usize| members[region].points.len();
        let build = |region: usize| {
            let member = &members[region];
            let (added, pieces) = drawing.part_of(member, drawing.first_edges[region]);
            match self.mesh_of_pieces(member, &added, &pieces) {
                Ok(mesh) => Ok(RegionMesh {
                    joint: true,
                    ..mesh
                }),
                Err(error) => Err(Blamed { region, error }),
            }
        };
        let meshes = work_share::map_by_size(0..members.len(), size, build);
        meshes.into_iter().collect()
    }
}

/// The points and edges of several regions, one region after another.
#[derive(Clone, Default)]
struct JointDrawing {
    places: Vec<Point2>,
    /// Sorted by their sources, which count on from region to region.
    pieces: Vec<Edge>,
    /// The source of the first edge of each region.
    first_edges: Vec<u32>,
}

impl JointDrawing {
    fn new<const D: usize>(members: &[Cow<'_, Region<D>>]) -> Self {
        let mut drawing = Self::default();
        for member in members {
            let first_point = drawing.places.len() as u32;
            let first_edge = drawing.pieces.len() as u32;
            drawing.first_edges.push(first_edge);
            drawing.places.extend(member.points.iter().map(place));
            drawing.pieces.extend(member.edges.iter().map(|own| Edge {
                ends: own.ends.map(|end| end + first_point),
                source: own.source + first_edge,
                ..*own
            }));
        }
        drawing
    }

    /// The points that `region` has gained, and its pieces in its own numbers. In the drawing, its
    /// edges count from `first_edge`.
    fn part_of<const D: usize>(
        &self,
        region: &Region<D>,
        first_edge: u32,
    ) -> (Vec<Point2>, Vec<Edge>) {
        let start_of = |source: u32| self.pieces.partition_point(|piece| piece.source < source);
        let end_edge = first_edge + region.edges.len() as u32;
        let mut pieces = self.pieces[start_of(first_edge)..start_of(end_edge)].to_vec();

        // In reverse, so that the first of equal points is the one that stays in the table.
        let numbered = region.points.iter().enumerate().rev();
        let mut numbers: FxHashMap<_, _> = numbered
            .map(|(number, point)| (key(point), number as u32))
            .collect();

        let mut added = Vec::new();
        for piece in &mut pieces {
            piece.source -= first_edge;
            for end in &mut piece.ends {
                let point = self.places[*end as usize];
                let next_number = (region.points.len() + added.len()) as u32;
                *end = *numbers.entry(key(&point)).or_insert(next_number);
                if *end == next_number {
                    added.push(point);
                }
            }
        }
        (added, pieces)
    }
}

/// How one region has cut one of its boundary edges.
struct Split {
    region: usize,
    /// The points inside the edge, sorted.
    inner: Vec<PointKey>,
}

/// Marks as joint the regions that share an edge but have not cut it alike, and says whether there
/// are any.
fn mark_disagreeing<'a, const D: usize>(
    regions: Regions<'a, D>,
    meshes: &mut [&mut RegionMesh<D>],
) -> bool {
    let splits_by_edge = splits_by_edge(meshes);
    if splits_by_edge.is_empty() {
        return false;
    }

    let mut disagree = false;
    for index in 0..meshes.len() {
        let region = regions(index);
        for edge in region.edges.iter().filter(|edge| edge.boundary) {
            let Some(splits) = splits_by_edge.get(&edge_key(&region.points, edge.ends)) else {
                continue;
            };
            // A region that has left the edge whole disagrees with all that have cut it.
            let own = splits.iter().find(|split| split.region == index);
            for other in splits {
                if own.is_none_or(|own| own.inner != other.inner) {
                    meshes[index].joint = true;
                    meshes[other.region].joint = true;
                    disagree = true;
                }
            }
        }
    }
    disagree
}

/// The splits of each boundary edge that some mesh has cut, by its [`edge_key`].
fn splits_by_edge<const D: usize>(
    meshes: &[&mut RegionMesh<D>],
) -> FxHashMap<[PointKey; 2], Vec<Split>> {
    let mut splits: FxHashMap<_, Vec<Split>> = FxHashMap::default();
    for (region, mesh) in meshes.iter().enumerate() {
        for chain in mesh.splits.chunk_by(|a, b| a.source == b.source) {
            let tail = |piece: &Edge| key(&mesh.points[piece.ends[0] as usize]);
            let mut inner: Vec<_> = chain[1..].iter().map(tail).collect();
            inner.sort_unstable();

            let ends = [chain[0].ends[0], chain[chain.len() - 1].ends[1]];
            let edge = edge_key(&mesh.points, ends);
            splits
                .entry(edge)
                .or_default()
                .push(Split { region, inner });
        }
    }
    splits
}

/// A key that is the same for equal edges of any region, in either direction.
fn edge_key<const D: usize>(points: &[[f64; D]], ends: [u32; 2]) -> [PointKey; 2] {
    let [a, b] = ends.map(|end| key(&points[end as usize]));
    [a.min(b), a.max(b)]
}
