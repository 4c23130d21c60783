//! The editable triangulation. Each edit takes microseconds, so it keeps the GIL.

use delamina::edit::{self, Crossings, EditError, Location, Step, VertexKey};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::arrays::{Column, Rows};
use crate::errors::{build_error, value_error};
use crate::keys::{key, number, number_list, numbers, stale};
use crate::keywords::named;
use crate::worker;

/// The native part of Python's `Editable`, whose methods have the docs.
#[pyclass(module = "delamina._native")]
pub(crate) struct Editor {
    mesh: edit::Editable,
}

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

impl Editor {
    /// The key that has the number `given`, if its vertex has not been removed.
    fn vertex(&self, given: u64) -> PyResult<VertexKey> {
        let vertex = key(given)?;
        match self.mesh.point(vertex) {
            Some(_) => Ok(vertex),
            None => Err(stale("vertex", given)),
        }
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
                edit::Editable::from_points_with(points.of()?, &control).map_err(build_error)?;
            let mesh = mesh.crossings(crossings);
            Ok((Self { mesh }, numbers(vertices)))
        })
    }

    #[staticmethod]
    fn load(record: &str) -> PyResult<Self> {
        let mesh = serde_json::from_str(record).map_err(value_error)?;
        Ok(Self { mesh })
    }

    fn dump(&self) -> PyResult<String> {
        serde_json::to_string(&self.mesh).map_err(value_error)
    }

    fn insert(&mut self, point: [f64; 2]) -> PyResult<u64> {
        self.mesh.insert(point).map(number).map_err(edit_error)
    }

    fn remove(&mut self, vertex: u64) -> PyResult<()> {
        self.mesh.remove(key(vertex)?).map(drop).map_err(edit_error)
    }

    fn move_to(&mut self, vertex: u64, point: [f64; 2]) -> PyResult<()> {
        self.mesh.move_to(key(vertex)?, point).map_err(edit_error)
    }

    fn add_constraint(&mut self, start: u64, end: u64) -> PyResult<u64> {
        self.mesh
            .add_constraint(key(start)?, key(end)?)
            .map(number)
            .map_err(edit_error)
    }

    fn remove_constraint(&mut self, constraint: u64) -> PyResult<()> {
        self.mesh
            .remove_constraint(key(constraint)?)
            .map(drop)
            .map_err(edit_error)
    }

    /// The faces made and removed, the vertices added and removed, and the constraints removed.
    fn changes(&self) -> [Vec<u64>; 5] {
        let changes = self.mesh.changes();
        [
            number_list(changes.made_faces()),
            number_list(changes.removed_faces()),
            number_list(changes.added_vertices().iter().copied()),
            number_list(changes.removed_vertices().iter().copied()),
            number_list(changes.removed_constraints().iter().copied()),
        ]
    }

    fn locate(&self, point: [f64; 2]) -> PyResult<Element> {
        Ok(match self.mesh.locate(point).map_err(edit_error)? {
            Location::Vertex(vertex) => ("vertex", vec![number(vertex)]),
            Location::Edge(ends) => ("edge", number_list(ends)),
            Location::Face(face) => ("face", vec![number(face)]),
            Location::Outside => ("outside", Vec::new()),
        })
    }

    fn nearest(&self, point: [f64; 2]) -> PyResult<Option<u64>> {
        Ok(self.mesh.nearest(point).map_err(edit_error)?.map(number))
    }

    fn conflicts(&self, point: [f64; 2]) -> PyResult<Vec<u64>> {
        Ok(number_list(self.mesh.conflicts(point).map_err(edit_error)?))
    }

    fn trace(&self, start: [f64; 2], end: [f64; 2]) -> PyResult<Vec<Element>> {
        let element = |step| match step {
            Step::Vertex(vertex) => ("vertex", vec![number(vertex)]),
            Step::Face(face) => ("face", vec![number(face)]),
            Step::Across(ends) => ("across", number_list(ends)),
            Step::Along(ends) => ("along", number_list(ends)),
        };
        let steps = self.mesh.trace(start, end).map_err(edit_error)?;
        Ok(steps.map(element).collect())
    }

    fn sees(&self, start: [f64; 2], end: [f64; 2]) -> PyResult<bool> {
        self.mesh.sees(start, end).map_err(edit_error)
    }

    fn vertex_count(&self) -> usize {
        self.mesh.vertex_count()
    }

    fn point(&self, vertex: u64) -> PyResult<(f64, f64)> {
        self.mesh
            .point(key(vertex)?)
            .map(Into::into)
            .ok_or_else(|| stale("vertex", vertex))
    }

    fn star(&self, vertex: u64) -> PyResult<Vec<u64>> {
        Ok(number_list(self.mesh.star(self.vertex(vertex)?)))
    }

    fn adjacent(&self, vertex: u64) -> PyResult<Vec<u64>> {
        Ok(number_list(self.mesh.adjacent(self.vertex(vertex)?)))
    }

    fn corners(&self, face: u64) -> PyResult<Vec<u64>> {
        match self.mesh.corners(key(face)?) {
            Some(corners) => Ok(number_list(corners)),
            None => Err(stale("face", face)),
        }
    }

    fn neighbours(&self, face: u64) -> PyResult<[Option<u64>; 3]> {
        match self.mesh.neighbours(key(face)?) {
            Some(neighbours) => Ok(neighbours.map(|neighbour| neighbour.map(number))),
            None => Err(stale("face", face)),
        }
    }

    fn hull(&self) -> Vec<u64> {
        number_list(self.mesh.hull())
    }

    fn constraints(&self) -> Vec<u64> {
        number_list(self.mesh.constraints())
    }

    fn chain(&self, constraint: u64) -> PyResult<Vec<u64>> {
        let chain = number_list(self.mesh.chain(key(constraint)?));
        if chain.is_empty() {
            Err(stale("constraint", constraint))
        } else {
            Ok(chain)
        }
    }

    fn edge_constraints(&self, start: u64, end: u64) -> PyResult<Vec<u64>> {
        let ends = [self.vertex(start)?, self.vertex(end)?];
        let constraints = self.mesh.edge_constraints(ends);
        Ok(number_list(constraints.iter().copied()))
    }

    fn snapshot(&self) -> Snapshot {
        let arrays = self.mesh.to_arrays();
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

fn edit_error(error: EditError) -> PyErr {
    match error {
        EditError::StaleVertex(vertex) => stale("vertex", number(vertex)),
        EditError::StaleConstraint(constraint) => stale("constraint", number(constraint)),
        EditError::Occupied(vertex) => {
            value_error(format!("vertex {} is there already", number(vertex)))
        }
        EditError::SameEnds(vertex) => value_error(format!(
            "a constraint cannot both start and end at vertex {}",
            number(vertex)
        )),
        EditError::Crosses(constraint) => value_error(format!(
            "a constraint would cross constraint {}; crossings=\"split\" adds a vertex there",
            number(constraint)
        )),
        EditError::AtCrossing(vertex) => value_error(format!(
            "vertex {} must stay, since constraints cross there",
            number(vertex)
        )),
        EditError::Full => PyMemoryError::new_err(error.to_string()),
        other => value_error(other),
    }
}
