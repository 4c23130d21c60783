//! Regions within regions.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use delamina::constrained::{Algorithm, Constrained, Crossings, Hierarchy, Region, RegionKey};
use pyo3::prelude::*;

use crate::arrays::{Column, Rows, bad, named, pairs};
use crate::keys::{key, number, numbers, stale};
use crate::regions::{Shapes, uncovered};
use crate::worker;

/// Every point has a height here. NaN stands for none.
#[pyclass(frozen, module = "delamina._native")]
pub(crate) struct Nest {
    /// Shared with a build, which may outlast the call that Ctrl-C ended.
    regions: Arc<Mutex<Hierarchy<3>>>,
    options: Constrained,
}

#[derive(IntoPyObject)]
pub(crate) struct Nested {
    points: Rows<f64>,
    cells: Rows<u32>,
    neighbours: Rows<u32>,
    depths: Column<u32>,
    edges: Rows<u32>,
    edge_sources: Rows<u32>,
    duplicates: Rows<u32>,
}

fn lock(regions: &Mutex<Hierarchy<3>>) -> MutexGuard<'_, Hierarchy<3>> {
    regions.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The key of the region that has the number `given`.
fn present(regions: &Hierarchy<3>, given: u64) -> PyResult<RegionKey> {
    Some(key(given)?)
        .filter(|&key| regions.depth(key).is_some())
        .ok_or_else(|| stale("region", given))
}

/// One region of all the `shapes`, with its points in their order.
fn region(shapes: &Shapes) -> PyResult<Region<3>> {
    type Add = fn(Region<3>, &[[f64; 3]]) -> Region<3>;
    let raised = |row: &[f64]| [row[0], row[1], row.get(2).copied().unwrap_or(f64::NAN)];
    let points: Vec<_> = shapes
        .points
        .flat
        .chunks(shapes.points.width)
        .map(raised)
        .collect();
    let rings = shapes
        .polygons
        .iter()
        .flat_map(|(_, rings)| rings)
        .map(|&run| (run, Region::ring as Add));
    let lines = shapes.lines.iter().map(|&run| (run, Region::line as Add));
    let spots = shapes.spots.iter().map(|&run| (run, Region::points as Add));
    let mut runs: Vec<_> = rings.chain(lines).chain(spots).collect();
    runs.sort_by_key(|(run, _)| *run);
    let mut region = Region::new();
    for ((start, end), add) in runs {
        region = add(
            region,
            points
                .get(start..end)
                .ok_or_else(|| bad("a shape has points that are not there"))?,
        );
    }
    Ok(region)
}

#[pymethods]
impl Nest {
    #[new]
    fn new(algorithm: &str, crossings: &str) -> PyResult<Self> {
        let options = Constrained::new()
            .algorithm(named(
                "algorithm",
                algorithm,
                Algorithm::ALL,
                Algorithm::name,
            )?)
            .crossings(named(
                "crossings",
                crossings,
                Crossings::ALL,
                Crossings::name,
            )?);
        Ok(Self {
            regions: Arc::default(),
            options,
        })
    }

    fn insert(&self, shapes: Shapes, within: Option<u64>) -> PyResult<u64> {
        let region = region(&shapes)?;
        let mut regions = lock(&self.regions);
        let parent = within.map(|parent| present(&regions, parent)).transpose()?;
        Ok(number(if let Some(parent) = parent {
            regions.insert_within(parent, region)
        } else {
            regions.insert(region)
        }))
    }

    fn replace(&self, given: u64, shapes: Shapes) -> PyResult<()> {
        let mut regions = lock(&self.regions);
        let key = present(&regions, given)?;
        regions.replace(key, region(&shapes)?);
        Ok(())
    }

    fn remove(&self, given: u64) -> PyResult<()> {
        lock(&self.regions)
            .remove(key(given)?)
            .map(drop)
            .ok_or_else(|| stale("region", given))
    }

    fn keys(&self) -> Vec<u64> {
        numbers(lock(&self.regions).keys()).0
    }

    fn parent(&self, given: u64) -> PyResult<Option<u64>> {
        let regions = lock(&self.regions);
        Ok(regions.parent(present(&regions, given)?).map(number))
    }

    fn triangulate(&self, py: Python<'_>, threads: usize) -> PyResult<Vec<u64>> {
        let regions = Arc::clone(&self.regions);
        let options = self.options;
        worker::run(py, threads, move |control| {
            match lock(&regions).triangulate_with(&options, &control) {
                Ok(keys) => Ok(numbers(keys).0),
                Err(failure) => Err(uncovered(
                    &failure.error,
                    format!("region {}: {}", number(failure.key), failure.error),
                )),
            }
        })
    }

    /// `None` if the region has changed since it was triangulated.
    fn mesh(&self, given: u64) -> PyResult<Option<Nested>> {
        let regions = lock(&self.regions);
        Ok(regions.mesh(present(&regions, given)?).map(|mesh| Nested {
            points: mesh.points.clone().into(),
            cells: mesh.cells.clone().into(),
            neighbours: mesh.neighbours.clone().into(),
            depths: Column(mesh.depths.clone()),
            edges: Vec::from_iter(mesh.constraints.iter().map(|side| side.ends)).into(),
            edge_sources: Vec::from_iter(mesh.constraints.iter().map(|side| side.source)).into(),
            duplicates: pairs(&mesh.duplicates),
        }))
    }
}
