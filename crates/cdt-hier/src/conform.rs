//! Making regions agree on the vertices of the edges that they share.
//!
//! Each region is cut on its own, so one may have a vertex on a shared edge that its neighbour
//! lacks. Regions that disagree are cut again as one drawing, where equal edges get equal pieces.
//! That can bring in further neighbours, but the group only grows, so it ends.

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

impl Job<'_> {
    /// Rebuilds the `meshes` that disagree, and returns their positions. An error comes with a
    /// position too.
    pub(crate) fn conform<'a, const D: usize>(
        self,
        regions: Regions<'a, D>,
        meshes: &mut [&mut RegionMesh<D>],
    ) -> Result<Vec<usize>, (usize, RegionError)> {
        let mut group = Vec::new();
        while enlist(regions, meshes) {
            group = (0..meshes.len()).filter(|&i| meshes[i].joint).collect();
            let members: Vec<_> = group.iter().map(|&i| regions(i)).collect();
            let rebuilt = self
                .jointly(&members)
                .map_err(|(member, error)| (group[member], error))?;
            for (&i, mesh) in group.iter().zip(rebuilt) {
                *meshes[i] = mesh;
            }
        }
        Ok(group)
    }

    fn jointly<const D: usize>(
        self,
        members: &[Cow<'_, Region<D>>],
    ) -> Result<Vec<RegionMesh<D>>, (usize, RegionError)> {
        let bytes = members
            .iter()
            .map(|member| peak_bytes::<D>(member.points.len(), member.edges.len()));
        ensure_memory(bytes.sum()).map_err(|error| (0, RegionError::ended(error)))?;
        let mut places = Vec::new();
        let mut pieces = Vec::new();
        let mut firsts = Vec::new();
        for member in members {
            let point = places.len() as u32;
            let edge = pieces.len() as u32;
            firsts.push(edge);
            places.extend(member.points.iter().map(place));
            pieces.extend(member.edges.iter().map(|own| Edge {
                ends: own.ends.map(|end| end + point),
                source: own.source + edge,
                ..*own
            }));
        }
        let mut culprit = 0;
        let overlap = |sources: [u32; 2], at| {
            culprit = firsts.partition_point(|&first| first <= sources[0]) - 1;
            RegionError::Overlap { at }
        };
        let drawn =
            (self.options.crossings == Crossings::Reject).then(|| (places.clone(), pieces.clone()));
        let given = places.len();
        let rejection = self
            .untangle(&mut places, &mut pieces, overlap)
            .err()
            .map(|error| (culprit, error));
        if let Some(rejection) = &rejection {
            // Lines may yet cross outside every region.
            (places, pieces) = drawn
                .filter(|_| !rejection.1.is_ending())
                .ok_or_else(|| rejection.clone())?;
            noding::untangle(
                &mut places,
                &mut pieces,
                OUTSIDE_CROSSINGS * given,
                self.watch,
            )
            .map_err(|stop| match stop {
                Stop::Crossing { .. } => rejection.clone(),
                Stop::Ended(error) => (0, RegionError::ended(error)),
            })?;
        }
        let size = |(member, _): &(&Cow<'_, Region<D>>, u32)| member.points.len();
        let meshes =
            work_share::map_by_size(members.iter().zip(firsts), size, |(member, first)| {
                let until = |source: u32| pieces.partition_point(|piece| piece.source < source);
                let own = &pieces[until(first)..until(first + member.edges.len() as u32)];
                let (added, own) = localise(member, own, first, &places);
                self.mesh_of_pieces(member, &added, &own)
                    .map(|mesh| RegionMesh {
                        joint: true,
                        ..mesh
                    })
            });
        let blamed = meshes
            .into_iter()
            .enumerate()
            .map(|(member, mesh)| mesh.map_err(|error| (member, error)));
        let meshes = blamed.collect::<Result<Vec<_>, _>>()?;
        let Some(rejection) = rejection else {
            return Ok(meshes);
        };
        let crossings: FxHashSet<_> = places[given..].iter().map(key).collect();
        for (member, mesh) in meshes.iter().enumerate() {
            let mut ends = mesh
                .constraints
                .iter()
                .flat_map(|side| side.ends)
                .map(|end| &mesh.points[end as usize]);
            if let Some(inside) = ends.find(|&end| crossings.contains(&key(end))) {
                return Err((member, RegionError::Overlap { at: place(inside) }));
            }
        }
        // A crossing that rounds to a given point leaves none of its own to be found.
        if crossings.is_empty() {
            Err(rejection)
        } else {
            Ok(meshes)
        }
    }
}

/// Marks as joint the regions that disagree, and says whether there are any.
fn enlist<'a, const D: usize>(regions: Regions<'a, D>, meshes: &mut [&mut RegionMesh<D>]) -> bool {
    // For each edge that was cut, by its sorted ends: who cut it, and at which sorted points.
    let mut cuts: FxHashMap<_, Vec<(usize, Vec<_>)>> = FxHashMap::default();
    let ends = |points: &[[f64; D]], ends: [u32; 2]| {
        let [a, b] = ends.map(|end| key(&points[end as usize]));
        [a.min(b), a.max(b)]
    };
    for (i, mesh) in meshes.iter().enumerate() {
        for chain in mesh.splits.chunk_by(|a, b| a.source == b.source) {
            let mut inner: Vec<_> = chain[1..]
                .iter()
                .map(|piece| key(&mesh.points[piece.ends[0] as usize]))
                .collect();
            inner.sort_unstable();
            cuts.entry(ends(
                &mesh.points,
                [chain[0].ends[0], chain[chain.len() - 1].ends[1]],
            ))
            .or_default()
            .push((i, inner));
        }
    }
    let mut disagree = false;
    for i in (0..meshes.len()).filter(|_| !cuts.is_empty()) {
        let region = regions(i);
        for edge in region.edges.iter().filter(|edge| edge.boundary) {
            let Some(all) = cuts.get(&ends(&region.points, edge.ends)) else {
                continue;
            };
            let own = all.iter().find(|cut| cut.0 == i).map(|cut| &cut.1);
            for (other, _) in all.iter().filter(|cut| Some(&cut.1) != own) {
                meshes[i].joint = true;
                meshes[*other].joint = true;
                disagree = true;
            }
        }
    }
    disagree
}

/// The pieces of one region in its own numbers, and the points that it has gained. Its edges count
/// from `first`.
fn localise<const D: usize>(
    region: &Region<D>,
    pieces: &[Edge],
    first: u32,
    places: &[Point2],
) -> (Vec<Point2>, Vec<Edge>) {
    let mut names: FxHashMap<_, _> = region
        .points
        .iter()
        .zip(0..region.points.len() as u32)
        .rev()
        .map(|(p, i)| (key(p), i))
        .collect();
    let mut added = Vec::new();
    let mut name = |end: u32| {
        *names.entry(key(&places[end as usize])).or_insert_with(|| {
            added.push(places[end as usize]);
            (region.points.len() + added.len() - 1) as u32
        })
    };
    let own = pieces
        .iter()
        .map(|piece| Edge {
            ends: piece.ends.map(&mut name),
            source: piece.source - first,
            ..*piece
        })
        .collect();
    (added, own)
}
