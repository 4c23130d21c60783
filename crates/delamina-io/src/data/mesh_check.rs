//! Checking that the arrays of a mesh fit each other, before it is written.

use super::mesh_parts::check_indices;
use crate::base::error::{Result, refuse};
use crate::{Cells, MeshParts};

impl MeshParts<'_> {
    /// Checks that the arrays fit each other.
    pub(crate) fn check(&self) -> Result<()> {
        self.check_lengths()?;

        if let Some(origin) = self.origin
            && !origin.iter().all(|x| x.is_finite())
        {
            refuse!("the origin {origin:?} is not finite");
        }

        if let Some(parts) = self.materials
            && let Cells::Held(cells) = &self.cells
        {
            check_indices("point", cells, self.point_count())?;
            check_indices("point", parts.triangles.as_flattened(), self.point_count())?;
        }

        if let Some(features) = self.features {
            check_indices("region", self.regions.unwrap_or_default(), features.len())?;
            if let Some(properties) = self.properties {
                check_indices("feature", features, properties.len())?;
            }
        }
        Ok(())
    }

    fn check_lengths(&self) -> Result<()> {
        let in_whole_points = self.coordinates.len() / self.dimension * self.dimension;
        check_length("coordinates", Some(self.coordinates), in_whole_points)?;

        let cells = self.cell_count() as usize;
        let corners = match &self.cells {
            Cells::Held(corners) => corners.len(),
            Cells::Spooled(spool) => spool.count as usize,
        };
        check_count("cells", corners, cells * self.corners)?;
        check_length("neighbours", self.neighbours, corners)?;
        check_length("regions", self.regions, cells)?;
        check_length("depths", self.depths, cells)?;
        check_length("attributes", self.attributes, cells)?;
        if let Some(parts) = self.materials {
            check_count("materials", parts.of_cells.len(), cells)?;
            check_count("sides", parts.sides.len(), parts.triangles.len())?;
        }

        let edges = self.edges.or(self.edge_sources).unwrap_or_default().len() / 2;
        let markable_edges = if self.edges.is_some() { edges } else { 0 };
        check_length("edges", self.edges, 2 * edges)?;
        check_length("edge_sources", self.edge_sources, 2 * edges)?;
        check_length("edge_markers", self.edge_markers, markable_edges)?;

        let points = self.point_count();
        check_length("point_markers", self.point_markers(), points)?;
        if let Some((attributes, width)) = self.point_attributes() {
            check_count("point_attributes", attributes.len(), points * width)?;
        }
        Ok(())
    }
}

/// Checks the length of the array `name`, if the mesh has it.
fn check_length<T>(name: &str, array: Option<&[T]>, expected: usize) -> Result<()> {
    match array {
        Some(array) => check_count(name, array.len(), expected),
        None => Ok(()),
    }
}

fn check_count(name: &str, length: usize, expected: usize) -> Result<()> {
    if length != expected {
        refuse!("the mesh's array `{name}` has {length} numbers, not {expected}");
    }
    Ok(())
}
