//! Moreau's hierarchical graph (section 2.1): regions whose holes are regions.

mod editor;
mod past;

use std::borrow::Cow;

use simplex_mesh::{Control, ensure_memory};
use slotmap::SlotMap;

use self::past::Past;
use crate::build::{Job, peak_bytes};
use crate::{Constrained, Region, RegionError, RegionMesh};

slotmap::new_key_type! {
    /// Names a region of a [`Hierarchy`]. Only the removal of that region invalidates it.
    pub struct RegionKey;
}

/// Regions within regions, to any depth, each with a mesh of its own.
///
/// The first ring of a child is a hole in its parent, whose mesh has those points after its own.
///
/// Regions conform: where two have an edge with the same ends, a vertex that one puts on it is in
/// both. The children of one parent also conform where a vertex of one lies inside an edge of
/// another.
///
/// After its first small change, a region keeps its triangulation, and each further small change
/// edits that in place. That takes about 150 bytes a point. It is not done where edges cross or
/// pass through points, or under [`Algorithm::Hierarchical`](crate::Algorithm::Hierarchical).
///
/// ```
/// use cdt_hier::{Constrained, Hierarchy, Region};
///
/// let square = |a: f64, b: f64| Region::new().ring(&[[a, a], [b, a], [b, b], [a, b]]);
/// let mut map = Hierarchy::new();
/// let field = map.insert(square(0.0, 9.0));
/// let pond = map.insert_within(field, square(3.0, 6.0));
/// map.triangulate(&Constrained::new())?;
/// assert_eq!(map.mesh(field).unwrap().cells.len(), 8);
///
/// map.replace(pond, square(3.0, 6.0).points(&[[4.0, 5.0]]));
/// assert_eq!(map.triangulate(&Constrained::new())?, [pond]);
/// # Ok::<(), cdt_hier::HierarchyError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Hierarchy<const D: usize = 2> {
    entries: SlotMap<RegionKey, Entry<D>>,
    /// Whether a region that was cut together with others has changed since.
    joint_changed: bool,
}

/// One region, and its place in the hierarchy.
#[derive(Clone, Debug, Default)]
struct Entry<const D: usize> {
    /// Without the holes of its children.
    region: Region<D>,
    parent: Option<RegionKey>,
    children: Vec<RegionKey>,
    depth: usize,
    /// `None` while the region is stale.
    mesh: Option<RegionMesh<D>>,
    past: Past<D>,
}

/// A region of a [`Hierarchy`] that cannot be triangulated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("region {key:?}: {error}")]
#[non_exhaustive]
pub struct HierarchyError {
    /// The region.
    pub key: RegionKey,
    /// What is wrong with it.
    pub error: RegionError,
}

impl<const D: usize> Hierarchy<D> {
    /// No regions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a region without a parent.
    pub fn insert(&mut self, region: Region<D>) -> RegionKey {
        self.entries.insert(Entry {
            region,
            ..Entry::default()
        })
    }

    /// Adds a region, and cuts its first ring out of `parent`, which must have a ring, and no hole
    /// there yet.
    ///
    /// # Panics
    /// If `parent` has been removed.
    pub fn insert_within(&mut self, parent: RegionKey, region: Region<D>) -> RegionKey {
        let depth = self.entries[parent].depth + 1;
        let key = self.entries.insert(Entry {
            region,
            parent: Some(parent),
            depth,
            ..Entry::default()
        });
        self.entries[parent].children.push(key);
        self.outdate(parent);
        key
    }

    /// Puts `region` in the place of another. The parent is touched only if the first ring differs.
    ///
    /// # Panics
    /// If `key` has been removed.
    pub fn replace(&mut self, key: RegionKey, region: Region<D>) {
        let entry = &self.entries[key];
        let is_same_hole = is_same_outline(entry.region.outline(), region.outline());
        if !is_same_hole && let Some(parent) = entry.parent {
            self.outdate(parent);
        }
        self.outdate(key);
        self.entries[key].region = region;
    }

    /// Removes a region and all within it, and closes its hole. Returns the region, if it was
    /// there.
    pub fn remove(&mut self, key: RegionKey) -> Option<Region<D>> {
        if let Some(parent) = self.entries.get(key)?.parent {
            self.entries[parent].children.retain(|&child| child != key);
            self.outdate(parent);
        }
        self.outdate(key);
        let removed = self.entries.remove(key)?;

        let mut descendants = removed.children;
        while let Some(key) = descendants.pop() {
            self.outdate(key);
            descendants.extend(self.entries.remove(key)?.children);
        }
        Some(removed.region)
    }

    /// The keys of all regions.
    pub fn keys(&self) -> impl Iterator<Item = RegionKey> {
        self.entries.keys()
    }

    /// The region that `key` lies within.
    pub fn parent(&self, key: RegionKey) -> Option<RegionKey> {
        self.entries.get(key)?.parent
    }

    /// How many regions `key` lies within, if it is there.
    pub fn depth(&self, key: RegionKey) -> Option<usize> {
        Some(self.entries.get(key)?.depth)
    }

    /// The mesh of a region, unless it has changed since it was last triangulated.
    pub fn mesh(&self, key: RegionKey) -> Option<&RegionMesh<D>> {
        self.entries.get(key)?.mesh.as_ref()
    }

    /// Triangulates, in parallel, the regions that have changed and those that must conform to
    /// them.
    ///
    /// Returns their keys.
    ///
    /// # Errors
    /// Names the first region that fails. The others have their meshes, which may not yet conform.
    pub fn triangulate(&mut self, options: &Constrained) -> Result<Vec<RegionKey>, HierarchyError> {
        self.triangulate_with(options, &Control::new())
    }

    /// [`Hierarchy::triangulate`], under a `control`. Its limit on the cells holds for each region.
    ///
    /// # Errors
    /// Those of [`Hierarchy::triangulate`], the memory is too short, or `control` ended the build.
    pub fn triangulate_with(
        &mut self,
        options: &Constrained,
        control: &Control,
    ) -> Result<Vec<RegionKey>, HierarchyError> {
        // Regions that were cut together may have vertices that only the changed one needed.
        if std::mem::take(&mut self.joint_changed) {
            for entry in self.entries.values_mut() {
                entry.mesh.take_if(|mesh| mesh.joint);
            }
        }

        let mut stale: Vec<_> = self
            .keys()
            .filter(|&key| self.mesh(key).is_none())
            .collect();
        let points = stale.iter().map(|&key| self.point_count(key)).sum();
        if let Some(&key) = stale.first()
            && let Err(error) = ensure_memory(peak_bytes::<D>(points, points))
        {
            return Err(HierarchyError {
                key,
                error: RegionError::ended(error),
            });
        }

        let (options, watch) = options.under(control, points);
        let job = Job {
            options,
            watch: &watch,
        };
        self.renew(&stale, job)?;
        stale.extend(self.conform(job)?);
        stale.sort_unstable();
        stale.dedup();
        Ok(stale)
    }

    /// Gives each `stale` region a mesh, in parallel. One that fails does not keep the others from
    /// theirs.
    fn renew(&mut self, stale: &[RegionKey], job: Job<'_>) -> Result<(), HierarchyError> {
        let tasks: Vec<_> = stale
            .iter()
            .map(|&key| (key, std::mem::take(&mut self.entries[key].past)))
            .collect();
        let size = |(key, _): &(RegionKey, Past<D>)| self.point_count(*key);
        let renewed = work_share::map_by_size(tasks, size, |(key, past)| {
            past.renew(self.with_holes(key), job)
        });

        let mut first_failure = None;
        for (&key, built) in stale.iter().zip(renewed) {
            match built {
                Ok((mesh, past)) => {
                    self.entries[key].mesh = Some(mesh);
                    self.entries[key].past = past;
                }
                Err(error) => {
                    first_failure.get_or_insert(HierarchyError { key, error });
                }
            }
        }
        match first_failure {
            Some(failure) => Err(failure),
            None => Ok(()),
        }
    }

    /// Makes all regions conform, and returns the keys of those that were rebuilt for it.
    fn conform(&mut self, job: Job<'_>) -> Result<Vec<RegionKey>, HierarchyError> {
        // The meshes are taken out, so that they can change while the regions are read.
        let (keys, mut meshes): (Vec<_>, Vec<_>) = self
            .entries
            .iter_mut()
            .filter_map(|(key, entry)| Some((key, entry.mesh.take()?)))
            .unzip();
        let regions = |index: usize| self.with_holes(keys[index]);
        let mut borrowed: Vec<_> = meshes.iter_mut().collect();
        let group = job.conform(&regions, &mut borrowed);
        for (&key, mesh) in keys.iter().zip(meshes) {
            self.entries[key].mesh = Some(mesh);
        }

        // After a failure, meshes may be marked as joint without having been rebuilt.
        self.joint_changed = group.is_err();
        let group = group.map_err(|blamed| HierarchyError {
            key: keys[blamed.region],
            error: blamed.error,
        })?;
        Ok(group.into_iter().map(|i| keys[i]).collect())
    }

    /// The region of `key`, with the outline of each child as one more ring.
    fn with_holes(&self, key: RegionKey) -> Cow<'_, Region<D>> {
        let mut region = Cow::Borrowed(&self.entries[key].region);
        for hole in self.holes(key) {
            region = Cow::Owned(region.into_owned().ring(hole));
        }
        region
    }

    /// How many points [`Hierarchy::with_holes`] gives.
    fn point_count(&self, key: RegionKey) -> usize {
        let on_holes: usize = self.holes(key).map(|hole| hole.len()).sum();
        self.entries[key].region.points.len() + on_holes
    }

    /// The outlines of the children of `key`.
    fn holes(&self, key: RegionKey) -> impl Iterator<Item = &[[f64; D]]> {
        self.entries[key]
            .children
            .iter()
            .filter_map(|&child| self.entries[child].region.outline())
    }

    /// Makes the region of `key` stale. Its mesh is kept aside, for an edit to start from.
    fn outdate(&mut self, key: RegionKey) {
        let entry = &mut self.entries[key];
        if let Some(mesh) = entry.mesh.take() {
            self.joint_changed |= mesh.joint;
            entry.past.mesh = Some(mesh);
        }
    }
}

/// Whether two regions cut the same hole out of a parent, heights included.
fn is_same_outline<const D: usize>(old: Option<&[[f64; D]]>, new: Option<&[[f64; D]]>) -> bool {
    let Some(old) = old else {
        return new.is_none();
    };
    let Some(new) = new else {
        return false;
    };
    // A height that is not known is NaN, which equals nothing.
    let is_same = |(a, b): (&f64, &f64)| a == b || (a.is_nan() && b.is_nan());
    let mut coordinates = old.as_flattened().iter().zip(new.as_flattened());
    old.len() == new.len() && coordinates.all(is_same)
}
