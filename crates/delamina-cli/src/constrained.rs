//! `delamina constrained`.

use anyhow::{Result, anyhow};
use delamina::constrained::{Constrained, Layer, LayerError, LayerMesh, RegionError};
use delamina_io::{Cells, Geometry, MeshParts, Output, ShapeFile};

use crate::report::{Report, laps, note};
use crate::{args, input};

/// Polygons without area are named up to this many.
const NAMED: usize = 10;

pub(crate) fn run(job: &args::Constrained) -> Result<Report> {
    let (output, mut lap) = (input::output(job.output.as_deref(), job.to.as_deref(), &job.path)?, laps());
    output.iter().try_for_each(|output| output.accepts(3))?;
    let file = delamina_io::read_shapes(&job.path, &job.reading.selection())?;
    let polygons = file.shapes.iter().filter(|shape| matches!(shape.geometry, Geometry::Polygon(_)));
    let map = Map { job, features: polygons.map(|shape| shape.feature).collect(), file: &file };
    if file.dimension == 3 { map.run::<3>(output, lap(), lap) } else { map.run::<2>(output, lap(), lap) }
}

struct Map<'a> {
    job: &'a args::Constrained,
    file: &'a ShapeFile,
    /// The feature of each polygon.
    features: Vec<u32>,
}

impl Map<'_> {
    fn run<const D: usize>(
        &self,
        output: Option<Output>,
        read: f64,
        mut lap: impl FnMut() -> f64,
    ) -> Result<Report> {
        let mesh = self.build::<D>().map_err(|error| self.explain(error))?;
        let compute = lap();
        output.iter().try_for_each(|output| self.write(&mesh, output))?;
        let (write, mut report) = (lap(), Report::default());
        self.warn(&mesh);
        report.add("points", self.file.coordinates.len() / D);
        report.columns(&self.file.columns);
        report.add("duplicates", mesh.duplicates.len());
        report.add("added", mesh.added.len());
        report.add("polygons", self.features.len());
        report.add("cells", mesh.cells.len());
        report.add("edges", mesh.constraints.len());
        report.add("algorithm", mesh.algorithm.name());
        report.set("planes", 0);
        report.set("empty", mesh.empty);
        report.set("outside", mesh.outside.len());
        if D == 3 {
            report.heights(self.file.coordinates.as_chunks().0, &mesh.duplicates, |index| {
                self.point(index as u32)
            });
        }
        report.time([read, compute, write]);
        Ok(report)
    }

    fn build<const D: usize>(&self) -> Result<LayerMesh<D>, LayerError> {
        let (job, mut layer) = (self.job, Layer::new(self.file.coordinates.as_chunks().0));
        for shape in &self.file.shapes {
            layer = match &shape.geometry {
                Geometry::Polygon(rings) => layer.polygon(rings.iter().cloned()),
                Geometry::Line(points) => layer.line(points.clone()),
                Geometry::Points(points) => layer.spots(points.clone()),
            };
        }
        let zones: Vec<_> =
            self.file.graph.iter().flat_map(|graph| &graph.regions).map(|seed| seed.0).collect();
        if let Some(graph) = self.file.graph.as_ref().filter(|graph| !graph.segments.is_empty()) {
            layer = layer.edges(&graph.segments).seeds(&graph.holes, &zones);
        }
        let options = Constrained::new().algorithm(job.algorithm).crossings(job.crossings);
        options.max_cells(job.max_cells.unwrap_or(u64::MAX)).layer(&layer)
    }

    fn write<const D: usize>(&self, mesh: &LayerMesh<D>, output: &Output) -> Result<()> {
        let coordinates = [&self.file.coordinates, mesh.added.as_flattened()].concat();
        let (edges, sources): (Vec<_>, Vec<_>) =
            mesh.constraints.iter().map(|edge| (edge.ends, edge.source)).unzip();
        let seeds = self.file.graph.as_ref().map(|graph| &graph.regions).filter(|seeds| !seeds.is_empty());
        let attribute = |cell: usize| Some(seeds?.get(*mesh.zones.get(cell)? as usize)?.1);
        let attributes =
            seeds.map(|_| Vec::from_iter((0..mesh.cells.len()).map(|cell| attribute(cell).unwrap_or(0.0))));
        let mut parts = MeshParts::new(D, &coordinates, 3, Cells::Held(mesh.cells.as_flattened()));
        parts.neighbours = self.job.neighbours.then_some(mesh.neighbours.as_flattened());
        (parts.regions, parts.depths, parts.attributes) =
            (Some(&mesh.regions[..]), Some(&mesh.depths[..]), attributes.as_deref());
        (parts.edges, parts.edge_sources) = (Some(edges.as_flattened()), Some(sources.as_flattened()));
        if !self.features.is_empty() {
            (parts.features, parts.properties) = (Some(&self.features[..]), Some(&self.file.features[..]));
        }
        Ok(output.write(&parts)?)
    }

    fn warn<const D: usize>(&self, mesh: &LayerMesh<D>) {
        for &polygon in mesh.empty.iter().take(NAMED) {
            note("warning", format!("{} has no area, so it has no triangles", self.polygon(polygon)));
        }
        if mesh.empty.len() > NAMED {
            note("warning", format!("further polygons without area: {}", mesh.empty.len() - NAMED));
        } else if mesh.cells.is_empty() && mesh.empty.is_empty() {
            note("warning", "nothing encloses an area, so there are no triangles");
        }
        if let Some(&first) = mesh.outside.first().filter(|_| !mesh.cells.is_empty()) {
            let (count, first) = (mesh.outside.len(), self.point(first));
            note(
                "warning",
                format!("points outside every region, and so in no triangle: {count}. The first is {first}"),
            );
        }
        if let Some(at) = self.file.coordinates.iter().position(|x| x.is_nan()) {
            note(
                "warning",
                format!(
                    "some points have no height, and others have. The first is {}",
                    self.point((at / D) as u32)
                ),
            );
        }
    }

    fn explain(&self, LayerError { polygon, error, .. }: LayerError) -> anyhow::Error {
        let problem = match error {
            RegionError::Crossing { edges, at } => {
                let [first, second] =
                    edges.map(|[a, b]| format!("from {} to {}", self.point(a), self.point(b)));
                format!(
                    "the edge {first} crosses the edge {second} at {at:?}; --crossings split adds a point there"
                )
            }
            RegionError::TooManyCells { .. } if self.job.max_cells.is_some() => {
                format!("{error}, the limit of --max-cells")
            }
            _ => error.to_string(),
        };
        let place = polygon.map(|polygon| self.polygon(polygon) + ": ").unwrap_or_default();
        anyhow!("{}: {place}{problem}", self.job.path.display())
    }

    fn polygon(&self, polygon: usize) -> String {
        format!("polygon {polygon} (in {})", self.file.place(self.features[polygon] as usize))
    }

    fn point(&self, index: u32) -> String {
        let at = index as usize * self.file.dimension;
        format!("point {index} {:?}", &self.file.coordinates[at..at + 2])
    }
}
