//! A map as an area in the plane: its medial axis, and its share among sites.

use cdt_hier::{Constrained, Control, Crossings, Layer, LayerError, LayerMesh, Point2};
use cdt_voronoi::{Cells, Partition};
use delamina_io::{Feature, Figure};
use medial_axis::{Axis, MedialAxis};

use crate::{Map, MapError};

/// The axis of a map.
pub struct MapAxis {
    /// Its lines.
    pub axis: Axis,
    /// The boundary, for a picture.
    pub edges: Vec<[Point2; 2]>,
    /// All that there is to warn of.
    pub warnings: Vec<String>,
}

/// A map that is shared among sites.
pub struct MapCells {
    /// The cells.
    pub cells: Cells,
    /// The boundary and the walls, for a picture.
    pub edges: Vec<[Point2; 2]>,
    /// The sites that repeat no other, and yet have no cell.
    pub idle: Vec<u32>,
    /// All that there is to warn of.
    pub warnings: Vec<String>,
}

impl Map {
    /// The medial axis of each polygon.
    ///
    /// # Errors
    /// There are no polygons, a length makes no sense, or `control` ended the work.
    pub fn axis(&self, options: MedialAxis, control: &Control) -> Result<MapAxis, MapError> {
        if !self.has_outline() {
            return Err(MapError::Unfit(
                "an axis is that of polygons, and there are none".into(),
            ));
        }
        let points = self.places();
        let mesh = triangulate_area(&self.layer_over(&points), control)?;
        let axis = options
            .control(control.clone())
            .trace(&points, &mesh)
            .map_err(MapError::Axis)?;
        let mut warnings = self.file.warnings.clone();
        if let Some(&first) = mesh.empty.first() {
            let first = self.polygon_name(first);
            warnings.push(format!(
                "polygons without area have no axis: {}. The first is {first}",
                mesh.empty.len()
            ));
        }
        Ok(MapAxis {
            axis,
            edges: edges(&points, &mesh),
            warnings,
        })
    }

    /// Shares all polygons among `sites`. If there are none but there are walls, it shares the
    /// `frame`, from its low corner to its high one.
    ///
    /// # Errors
    /// There is nothing to share, or `control` ended the work.
    pub fn cells(
        &self,
        sites: &[Point2],
        has_walls: bool,
        frame: [Point2; 2],
        control: &Control,
    ) -> Result<MapCells, MapError> {
        let mut points = self.places();
        let layer = if self.has_outline() {
            self.layer_over(&points)
        } else if has_walls {
            // The frame becomes the one polygon.
            let first = points.len();
            let [[x0, y0], [x1, y1]] = frame;
            points.extend([[x0, y0], [x1, y0], [x1, y1], [x0, y1]]);
            self.layer_over(&points).polygon(Some(first..points.len()))
        } else {
            return Err(MapError::Unfit(
                "there are no polygons for the cells to be within".into(),
            ));
        };
        let mesh = triangulate_area(&layer.weld(), control)?;

        let mut partition = Partition::new();
        if has_walls {
            partition = partition.walls();
        }
        let cells = partition
            .control(control.clone())
            .cells(sites, &points, &mesh)
            .map_err(MapError::Cells)?;

        let is_idle =
            |&site: &u32| cells.of_sites[site as usize].is_empty() && !is_duplicate(&cells, site);
        let idle: Vec<u32> = (0..sites.len() as u32).filter(is_idle).collect();
        let warnings = self.warnings_of_cells(sites, &cells, &idle);
        Ok(MapCells {
            cells,
            edges: edges(&points, &mesh),
            idle,
            warnings,
        })
    }

    /// The warnings of the files, of the `idle` sites, and of the parts that are in no cell.
    fn warnings_of_cells(&self, sites: &[Point2], cells: &Cells, idle: &[u32]) -> Vec<String> {
        let mut warnings = self.file.warnings.clone();
        if let Some(&first) = idle.first() {
            let place = sites[first as usize];
            warnings.push(format!(
                "sites that have no part of the area: {}. The first is site {first} {place:?}",
                idle.len()
            ));
        }
        if let Some(first) = cells.unseen.first() {
            let count = cells.unseen.len();
            warnings.push(format!(
                "parts of the area that see no site, and are in no cell: {count}. The first is at \
                 {:?}",
                first[0][0]
            ));
        }
        warnings
    }

    /// x and y of all points.
    pub fn places(&self) -> Vec<Point2> {
        self.file
            .coordinates
            .chunks(self.file.dimension)
            .map(|point| [point[0], point[1]])
            .collect()
    }

    /// The feature of a polygon.
    pub fn feature_of(&self, polygon: usize) -> Option<&Feature> {
        let feature = *self.features.get(polygon)?;
        self.file.features.get(feature as usize)
    }

    /// Whether there are polygons, or the segments of a `.poly` file.
    fn has_outline(&self) -> bool {
        !self.features.is_empty() || self.graph_with_segments().is_some()
    }
}

impl MapAxis {
    /// The lines as they are written. `map` is their own.
    pub fn figure<'a>(&'a self, map: &'a Map) -> Figure<'a> {
        let lines = self
            .axis
            .lines
            .iter()
            .map(|line| (line.polygon, &line.vertices[..]));
        let feature_of = |polygon| map.feature_of(polygon);
        let mut figure = Figure::of_lines(&self.axis.points, &self.axis.radii, lines, feature_of);
        figure.crs = map.file.crs.as_ref();
        figure.edges = &self.edges;
        figure
    }
}

impl MapCells {
    /// The cells of `sites` as they are written, each with the `feature` of its site.
    pub fn figure<'a>(
        &'a self,
        sites: &'a [Point2],
        feature: impl Fn(usize) -> Option<&'a Feature>,
    ) -> Figure<'a> {
        let cells = (0..)
            .zip(&self.cells.of_sites)
            .filter(|(site, _)| !is_duplicate(&self.cells, *site))
            .map(|(site, polygons)| (site, polygons.clone()));
        let mut figure = Figure::of_cells(sites, cells, feature);
        figure.edges = &self.edges;
        figure
    }
}

fn is_duplicate(cells: &Cells, site: u32) -> bool {
    cells
        .duplicates
        .binary_search_by_key(&site, |duplicate| duplicate.index)
        .is_ok()
}

/// Triangulates `layer`, with a point added at each crossing. The triangles are only a step on the
/// way to the result, so the control's limit on cells does not apply to them.
fn triangulate_area(layer: &Layer<'_, 2>, control: &Control) -> Result<LayerMesh, LayerError> {
    let unlimited = control.for_part().max_cells(u64::MAX);
    Constrained::new()
        .crossings(Crossings::Split)
        .layer_with(layer, &unlimited)
}

/// The ends of the constrained edges of `mesh`.
fn edges(points: &[Point2], mesh: &LayerMesh) -> Vec<[Point2; 2]> {
    mesh.constraints
        .iter()
        .map(|edge| edge.ends.map(|end| mesh.place(points, end)))
        .collect()
}
