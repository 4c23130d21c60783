//! The editable triangulation. Each edit takes microseconds, so it keeps the GIL.

use delamina::edit::{self, Crossings, EditError, Location, Step, VertexKey};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::arrays::{Column, Rows, bad, named, unbuilt};
use crate::keys::{key, number, numbers, stale};
use crate::worker;

#[pyclass(module = "delamina._native")]
pub(crate) struct Editor(edit::Editable);

/// The kind of an element, and the keys that name it.
type Element = (&'static str, Vec<u64>);

#[derive(IntoPyObject)]
pub(crate) struct Snapshot {
    vertices: Column<u64>,
    points: Rows<f64>,
    faces: Column<u64>,
    cells: Rows<u32>,
    neighbours: Rows<u32>,
    edges: Rows<u32>,
}

fn refused(error: EditError) -> PyErr {
    match error {
        EditError::StaleVertex(vertex) => stale("vertex", number(vertex)),
        EditError::StaleConstraint(constraint) => stale("constraint", number(constraint)),
        EditError::Occupied(vertex) => bad(format!("vertex {} is there already", number(vertex))),
        EditError::SameEnds(vertex) => bad(format!(
            "a constraint cannot both start and end at vertex {}",
            number(vertex)
        )),
        EditError::Crosses(constraint) => bad(format!(
            "a constraint would cross constraint {}; crossings=\"split\" adds a vertex there",
            number(constraint)
        )),
        EditError::AtCrossing(vertex) => bad(format!(
            "vertex {} must stay, since constraints cross there",
            number(vertex)
        )),
        EditError::Full => PyMemoryError::new_err(error.to_string()),
        other => bad(other),
    }
}

impl Editor {
    fn vertex(&self, given: u64) -> PyResult<VertexKey> {
        Some(key(given)?)
            .filter(|&vertex| self.0.point(vertex).is_some())
            .ok_or_else(|| stale("vertex", given))
    }
}

#[pymethods]
impl Editor {
    /// The triangulation of `points`, and the key of each.
    #[staticmethod]
    fn build(
        py: Python<'_>,
        points: Rows<f64>,
        crossings: &str,
        threads: usize,
    ) -> PyResult<(Self, Column<u64>)> {
        let crossings = named("crossings", crossings, Crossings::ALL, Crossings::name)?;
        worker::run(py, threads, move |control| {
            let (mesh, vertices) =
                edit::Editable::from_points_with(points.of()?, &control).map_err(unbuilt)?;
            Ok((Self(mesh.crossings(crossings)), numbers(vertices)))
        })
    }

    #[staticmethod]
    fn load(record: &str) -> PyResult<Self> {
        serde_json::from_str(record).map(Self).map_err(bad)
    }

    fn dump(&self) -> PyResult<String> {
        serde_json::to_string(&self.0).map_err(bad)
    }

    fn insert(&mut self, point: [f64; 2]) -> PyResult<u64> {
        self.0.insert(point).map(number).map_err(refused)
    }

    fn remove(&mut self, vertex: u64) -> PyResult<()> {
        self.0.remove(key(vertex)?).map(drop).map_err(refused)
    }

    fn move_to(&mut self, vertex: u64, point: [f64; 2]) -> PyResult<()> {
        self.0.move_to(key(vertex)?, point).map_err(refused)
    }

    fn add_constraint(&mut self, start: u64, end: u64) -> PyResult<u64> {
        self.0
            .add_constraint(key(start)?, key(end)?)
            .map(number)
            .map_err(refused)
    }

    fn remove_constraint(&mut self, constraint: u64) -> PyResult<()> {
        self.0
            .remove_constraint(key(constraint)?)
            .map(drop)
            .map_err(refused)
    }

    /// The faces made and removed, the vertices added and removed, and the constraints removed.
    fn changes(&self) -> [Vec<u64>; 5] {
        let changes = self.0.changes();
        [
            numbers(changes.made_faces()).0,
            numbers(changes.removed_faces()).0,
            numbers(changes.added_vertices().iter().copied()).0,
            numbers(changes.removed_vertices().iter().copied()).0,
            numbers(changes.removed_constraints().iter().copied()).0,
        ]
    }

    fn locate(&self, point: [f64; 2]) -> PyResult<Element> {
        Ok(match self.0.locate(point).map_err(refused)? {
            Location::Vertex(vertex) => ("vertex", vec![number(vertex)]),
            Location::Edge(ends) => ("edge", numbers(ends).0),
            Location::Face(face) => ("face", vec![number(face)]),
            Location::Outside => ("outside", Vec::new()),
        })
    }

    fn nearest(&self, point: [f64; 2]) -> PyResult<Option<u64>> {
        Ok(self.0.nearest(point).map_err(refused)?.map(number))
    }

    fn conflicts(&self, point: [f64; 2]) -> PyResult<Vec<u64>> {
        Ok(numbers(self.0.conflicts(point).map_err(refused)?).0)
    }

    fn trace(&self, start: [f64; 2], end: [f64; 2]) -> PyResult<Vec<Element>> {
        let element = |step| match step {
            Step::Vertex(vertex) => ("vertex", vec![number(vertex)]),
            Step::Face(face) => ("face", vec![number(face)]),
            Step::Across(ends) => ("across", numbers(ends).0),
            Step::Along(ends) => ("along", numbers(ends).0),
        };
        Ok(self
            .0
            .trace(start, end)
            .map_err(refused)?
            .map(element)
            .collect())
    }

    fn sees(&self, start: [f64; 2], end: [f64; 2]) -> PyResult<bool> {
        self.0.sees(start, end).map_err(refused)
    }

    fn vertex_count(&self) -> usize {
        self.0.vertex_count()
    }

    fn point(&self, vertex: u64) -> PyResult<(f64, f64)> {
        self.0
            .point(key(vertex)?)
            .map(Into::into)
            .ok_or_else(|| stale("vertex", vertex))
    }

    fn star(&self, vertex: u64) -> PyResult<Vec<u64>> {
        Ok(numbers(self.0.star(self.vertex(vertex)?)).0)
    }

    fn adjacent(&self, vertex: u64) -> PyResult<Vec<u64>> {
        Ok(numbers(self.0.adjacent(self.vertex(vertex)?)).0)
    }

    fn corners(&self, face: u64) -> PyResult<Vec<u64>> {
        Ok(numbers(
            self.0
                .corners(key(face)?)
                .ok_or_else(|| stale("face", face))?,
        )
        .0)
    }

    fn neighbours(&self, face: u64) -> PyResult<[Option<u64>; 3]> {
        Ok(self
            .0
            .neighbours(key(face)?)
            .ok_or_else(|| stale("face", face))?
            .map(|beyond| beyond.map(number)))
    }

    fn hull(&self) -> Vec<u64> {
        numbers(self.0.hull()).0
    }

    fn constraints(&self) -> Vec<u64> {
        numbers(self.0.constraints()).0
    }

    fn chain(&self, constraint: u64) -> PyResult<Vec<u64>> {
        let chain = numbers(self.0.chain(key(constraint)?)).0;
        if chain.is_empty() {
            Err(stale("constraint", constraint))
        } else {
            Ok(chain)
        }
    }

    fn edge_constraints(&self, start: u64, end: u64) -> PyResult<Vec<u64>> {
        Ok(numbers(
            self.0
                .edge_constraints([self.vertex(start)?, self.vertex(end)?])
                .iter()
                .copied(),
        )
        .0)
    }

    fn snapshot(&self) -> Snapshot {
        let arrays = self.0.to_arrays();
        Snapshot {
            vertices: numbers(arrays.vertices),
            points: arrays.points.into(),
            faces: numbers(arrays.faces),
            cells: arrays.cells.into(),
            neighbours: arrays.neighbours.into(),
            edges: arrays.edges.into(),
        }
    }
}
