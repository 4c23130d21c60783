//! A map as an area in the plane: its medial axis, and its share among sites.

use cdt_hier::{Constrained, Control, Crossings, LayerMesh, Point2};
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
        let mesh = splitting().layer_with(
            &self.layer_over(&points),
            &control.for_part().max_cells(u64::MAX),
        )?;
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
        let given = points.len();
        let [[x0, y0], [x1, y1]] = frame;
        points.extend([[x0, y0], [x1, y0], [x1, y1], [x0, y1]]);
        let layer = match self.has_outline() {
            true => self.layer_over(&points[..given]),
            false if has_walls => self.layer_over(&points).polygon(Some(given..points.len())),
            false => {
                return Err(MapError::Unfit(
                    "there are no polygons for the cells to be within".into(),
                ));
            }
        };
        let mesh =
            splitting().layer_with(&layer.weld(), &control.for_part().max_cells(u64::MAX))?;
        let points = if self.has_outline() {
            &points[..given]
        } else {
            &points
        };

        let partition = if has_walls {
            Partition::new().walls()
        } else {
            Partition::new()
        };
        let cells = partition
            .control(control.clone())
            .cells(sites, points, &mesh)
            .map_err(MapError::Cells)?;
        let idle: Vec<u32> = (0..sites.len() as u32)
            .filter(|site| cells.of_sites[*site as usize].is_empty() && !repeats(&cells, *site))
            .collect();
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
                "parts of the area that see no site, and are in no cell: {count}. The first is at {:?}",
                first[0][0]
            ));
        }
        Ok(MapCells {
            cells,
            edges: edges(points, &mesh),
            idle,
            warnings,
        })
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
        self.file
            .features
            .get(*self.features.get(polygon)? as usize)
    }

    /// Whether there are polygons, or the segments of a `.poly` file.
    fn has_outline(&self) -> bool {
        !self.features.is_empty() || self.walled_graph().is_some()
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
        let mut figure = Figure::of_lines(&self.axis.points, &self.axis.radii, lines, |polygon| {
            map.feature_of(polygon)
        });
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
            .filter(|(site, _)| !repeats(&self.cells, *site));
        let mut figure = Figure::of_cells(
            sites,
            cells.map(|(site, polygons)| (site, polygons.clone())),
            feature,
        );
        figure.edges = &self.edges;
        figure
    }
}

fn repeats(cells: &Cells, site: u32) -> bool {
    cells
        .duplicates
        .binary_search_by_key(&site, |duplicate| duplicate.index)
        .is_ok()
}

fn splitting() -> Constrained {
    Constrained::new().crossings(Crossings::Split)
}

fn edges(points: &[Point2], mesh: &LayerMesh) -> Vec<[Point2; 2]> {
    mesh.constraints
        .iter()
        .map(|edge| edge.ends.map(|end| mesh.place(points, end)))
        .collect()
}
