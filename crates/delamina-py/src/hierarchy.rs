//! Regions within regions.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use delamina::constrained::{Constrained, Hierarchy, Region, RegionError, RegionKey};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::arrays::{Column, Rows, duplicate_rows};
use crate::errors::value_error;
use crate::keys::{key, number, number_list, stale};
use crate::keywords::constrained_options;
use crate::map_source::Shapes;
use crate::worker;

/// The native part of Python's `Hierarchy`. Every point has a height here, and NaN stands for none.
#[pyclass(frozen, module = "delamina._native")]
pub(crate) struct NativeHierarchy {
    /// Shared with a build, which may outlast the call that Ctrl-C ended.
    regions: Arc<Mutex<Hierarchy<3>>>,
    options: Constrained,
}

#[derive(IntoPyObject)]
pub(crate) struct HierarchyArrays {
    points: Rows<f64>,
    cells: Rows<u32>,
    neighbours: Rows<u32>,
    depths: Column<u32>,
    edges: Rows<u32>,
    edge_sources: Rows<u32>,
    duplicates: Rows<u32>,
}

#[pymethods]
impl NativeHierarchy {
    #[new]
    fn new(algorithm: &str, crossings: &str) -> PyResult<Self> {
        let options = constrained_options(algorithm, crossings)?;
        Ok(Self {
            regions: Arc::default(),
            options,
        })
    }

    fn insert(&self, shapes: Shapes, within: Option<u64>) -> PyResult<u64> {
        let region = region(&shapes)?;
        let mut regions = lock(&self.regions);
        let key = match within {
            Some(parent) => {
                let parent = existing_key(&regions, parent)?;
                regions.insert_within(parent, region)
            }
            None => regions.insert(region),
        };
        Ok(number(key))
    }

    fn replace(&self, given: u64, shapes: Shapes) -> PyResult<()> {
        let mut regions = lock(&self.regions);
        let key = existing_key(&regions, given)?;
        regions.replace(key, region(&shapes)?);
        Ok(())
    }

    fn remove(&self, given: u64) -> PyResult<()> {
        match lock(&self.regions).remove(key(given)?) {
            Some(_) => Ok(()),
            None => Err(stale("region", given)),
        }
    }

    fn keys(&self) -> Vec<u64> {
        number_list(lock(&self.regions).keys())
    }

    fn parent(&self, given: u64) -> PyResult<Option<u64>> {
        let regions = lock(&self.regions);
        Ok(regions.parent(existing_key(&regions, given)?).map(number))
    }

    fn triangulate(&self, py: Python<'_>, threads: usize) -> PyResult<Vec<u64>> {
        let regions = Arc::clone(&self.regions);
        let options = self.options;
        worker::run(py, threads, move |control| {
            match lock(&regions).triangulate_with(&options, &control) {
                Ok(keys) => Ok(number_list(keys)),
                Err(failure) => Err(region_error(failure.key, &failure.error)),
            }
        })
    }

    /// `None` if the region has changed since it was triangulated.
    fn mesh(&self, given: u64) -> PyResult<Option<HierarchyArrays>> {
        let regions = lock(&self.regions);
        let Some(mesh) = regions.mesh(existing_key(&regions, given)?) else {
            return Ok(None);
        };
        Ok(Some(HierarchyArrays {
            points: mesh.points.clone().into(),
            cells: mesh.cells.clone().into(),
            neighbours: mesh.neighbours.clone().into(),
            depths: Column(mesh.depths.clone()),
            edges: Vec::from_iter(mesh.constraints.iter().map(|side| side.ends)).into(),
            edge_sources: Vec::from_iter(mesh.constraints.iter().map(|side| side.source)).into(),
            duplicates: duplicate_rows(&mesh.duplicates),
        }))
    }
}

fn lock(regions: &Mutex<Hierarchy<3>>) -> MutexGuard<'_, Hierarchy<3>> {
    regions.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The key that has the number `given`, if its region has not been removed.
fn existing_key(regions: &Hierarchy<3>, given: u64) -> PyResult<RegionKey> {
    let key = key(given)?;
    match regions.depth(key) {
        Some(_) => Ok(key),
        None => Err(stale("region", given)),
    }
}

/// What a run of points stands for.
enum RunKind {
    Ring,
    Line,
    Spots,
}

/// One region of all the `shapes`, with its points in their order.
fn region(shapes: &Shapes) -> PyResult<Region<3>> {
    let with_height = |row: &[f64]| [row[0], row[1], row.get(2).copied().unwrap_or(f64::NAN)];
    let points: Vec<_> = shapes.points.iter().map(with_height).collect();

    let mut runs = Vec::new();
    for (_, rings) in &shapes.polygons {
        runs.extend(rings.iter().map(|&run| (run, RunKind::Ring)));
    }
    runs.extend(shapes.lines.iter().map(|&run| (run, RunKind::Line)));
    runs.extend(shapes.spots.iter().map(|&run| (run, RunKind::Spots)));
    // A region numbers its points as they are added, so the runs are added in the order of the
    // array.
    runs.sort_by_key(|(run, _)| *run);

    let mut region = Region::new();
    for ((start, end), kind) in runs {
        let Some(run) = points.get(start..end) else {
            return Err(value_error("a shape has points that are not there"));
        };
        region = match kind {
            RunKind::Ring => region.ring(run),
            RunKind::Line => region.line(run),
            RunKind::Spots => region.points(run),
        };
    }
    Ok(region)
}

/// The exception for the region `key`, which could not be triangulated.
fn region_error(key: RegionKey, error: &RegionError) -> PyErr {
    let message = format!("region {}: {error}", number(key));
    if *error == RegionError::OutOfMemory {
        PyMemoryError::new_err(message)
    } else {
        value_error(message)
    }
}
