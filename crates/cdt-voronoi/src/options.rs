//! The choices, the result, and the way from the one to the other.

use cdt_hier::{LayerError, LayerMesh, RIM};
use dt2d::voronoi::{Rect, Voronoi};
use geom_predicates::Point2;
use geom_predicates::vector::{difference, sides};
use simplex_mesh::{BuildError, Control};
use site_order::{Duplicate, Sites};

use crate::area::Area;
use crate::overlay::Overlay;
use crate::walls;

/// The counterclockwise shell, and then the clockwise holes. No ring repeats its first corner.
pub type Polygon = Vec<Vec<Point2>>;

/// How to share an area among sites.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Partition {
    has_walls: bool,
    control: Control,
}

/// An area, shared among sites.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cells {
    /// The parts of the cell of each site. One that repeats another, or is nearest to no place in
    /// the area, has none.
    pub of_sites: Vec<Vec<Polygon>>,
    /// The parts of the area from which no site can be seen.
    pub unseen: Vec<Polygon>,
    /// The sites that repeat earlier ones.
    pub duplicates: Vec<Duplicate>,
}

/// Why there are no cells.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PartitionError {
    /// The triangles are not those of the points.
    #[error("the mesh was not built from these points")]
    Mismatch,
    /// The area's width or height is more than a float can hold.
    #[error("the polygons are wider than 64-bit floats can measure; scale them down")]
    TooWide,
    /// A site is not finite, the sites are too many for the control or the memory, or the control
    /// said to stop.
    #[error(transparent)]
    Build(#[from] BuildError),
}

impl PartitionError {
    /// For an error from triangulating the area again, with its crossings split.
    pub(crate) fn of_layer(failure: LayerError) -> Self {
        failure
            .error
            .into_ending()
            .map_or(Self::Mismatch, Self::Build)
    }
}

impl Partition {
    /// Each place goes to the nearest site, wherever that is.
    pub fn new() -> Self {
        Self::default()
    }

    /// Each place goes to the nearest site that it can see. All constraints and the rim of the area
    /// are walls.
    ///
    /// A site on a wall sees to both sides. Where the sites are just the vertices of the area, this
    /// is the dual of its constrained Delaunay triangulation.
    pub fn walls(self) -> Self {
        Self {
            has_walls: true,
            ..self
        }
    }

    /// Sets a limit on the cells, of which each site has one, and a callback for the progress.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Shares the area of `mesh`, which is that of a layer over `points`, among the `sites`.
    ///
    /// A layer whose polygons may overlap must be [welded](cdt_hier::Layer::weld).
    ///
    /// # Errors
    /// A site is not finite, the area is too wide to measure, or the control has ended the work.
    pub fn cells<const D: usize>(
        &self,
        sites: &[Point2],
        points: &[[f64; D]],
        mesh: &LayerMesh<D>,
    ) -> Result<Cells, PartitionError> {
        if !mesh.fits(points) {
            return Err(PartitionError::Mismatch);
        }
        let duplicates = Sites::of(sites).map_err(BuildError::from)?.duplicates;
        self.control
            .admit((sites.len() - duplicates.len()) as u64)?;
        let mut cells = Cells {
            of_sites: vec![Vec::new(); sites.len()],
            unseen: Vec::new(),
            duplicates,
        };
        if mesh.cells.is_empty() {
            return Ok(cells);
        }

        let control = self.control.for_part().max_cells(u64::MAX);
        let area = Area::of(points, mesh, self.has_walls);
        if difference(&area.bounds[1], &area.bounds[0]).contains(&f64::INFINITY) {
            return Err(PartitionError::TooWide);
        }
        let owned = if self.has_walls {
            walls::share(&area, sites, &control)?
        } else {
            share(&area, sites, &control)?
        };
        for (site, polygon) in owned {
            cells
                .of_sites
                .get_mut(site as usize)
                .unwrap_or(&mut cells.unseen)
                .push(polygon);
        }
        Ok(cells)
    }
}

/// The parts of the plain Voronoi cells in `area`, each after its site, or after [`RIM`] if there
/// are no sites.
fn share(
    area: &Area,
    sites: &[Point2],
    control: &Control,
) -> Result<Vec<(u32, Polygon)>, PartitionError> {
    let diagram = Voronoi::with_control(sites, control)?;
    let polygons = diagram.polygons(Rect::around(area.bounds));
    // Neighbours have the same corners, so each border is listed twice, in opposite directions.
    let borders: Vec<_> = polygons
        .iter()
        .flat_map(sides)
        .filter(|[from, to]| from < to)
        .collect();
    let nearest = |places: &[Point2]| {
        work_share::tabulate(places.len(), |at| {
            diagram.nearest(places[at]).ok().flatten().unwrap_or(RIM)
        })
    };
    Ok(Overlay::new(area, &borders, control)?.polygons(nearest))
}
