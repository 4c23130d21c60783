//! The entry point: the choices, and the call that shares an area out.

use cdt_hier::LayerMesh;
use geom_predicates::Point2;
use geom_predicates::vector::difference;
use simplex_mesh::{BuildError, Control};
use site_order::Sites;

use crate::area::Area;
use crate::{Cells, PartitionError, plain, walls};

/// How to share an area among sites.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Partition {
    has_walls: bool,
    control: Control,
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

        // The limit is on the cells of sites, and not on the triangles that are made on the way.
        let control = self.control.for_part().max_cells(u64::MAX);
        let area = Area::of(points, mesh, self.has_walls);
        if difference(&area.bounds[1], &area.bounds[0]).contains(&f64::INFINITY) {
            return Err(PartitionError::TooWide);
        }

        let owned = if self.has_walls {
            walls::share(&area, sites, &control)?
        } else {
            plain::share(&area, sites, &control)?
        };
        for (owner, polygon) in owned {
            match cells.of_sites.get_mut(owner as usize) {
                Some(parts) => parts.push(polygon),
                None => cells.unseen.push(polygon),
            }
        }
        Ok(cells)
    }
}
