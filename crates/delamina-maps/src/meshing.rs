//! What can be asked of the triangles of a map, and what can go wrong.

use cdt_hier::{Constrained, LayerError};
use cdt_refine::{RefineError, Refinement};
use cdt_voronoi::PartitionError;
use medial_axis::AxisError;
use simplex_mesh::BuildError;
use terrain_model::TerrainError;

use crate::Map;

/// How a map is triangulated.
#[derive(Clone, Default)]
pub struct Meshing {
    /// The algorithm, and what happens at crossings.
    pub constrained: Constrained,
    /// Whether all polygons make one mesh.
    pub is_welded: bool,
    /// The bounds. The areas of a `.poly` file's regions are added to them.
    pub refinement: Option<Refinement>,
    /// The property of a feature that bounds the area of its triangles.
    pub area_property: Option<String>,
}

/// Why a job on a map has no result. [`Map::explain`] words it.
#[derive(Debug)]
pub enum MapError {
    /// The shapes cannot be triangulated.
    Layer(LayerError),
    /// The triangles cannot be refined.
    Refine(RefineError),
    /// The axis cannot be traced.
    Axis(AxisError),
    /// The area cannot be shared.
    Cells(PartitionError),
    /// The terrain cannot be made.
    Terrain(TerrainError),
    /// The map lacks what the job needs, as this says.
    Unfit(String),
}

impl From<LayerError> for MapError {
    fn from(error: LayerError) -> Self {
        Self::Layer(error)
    }
}

impl MapError {
    /// Whether the cells would be more than is allowed.
    pub fn is_over_limit(&self) -> bool {
        matches!(self.ending(), Some(BuildError::TooManyCells { .. }))
    }

    /// Whether the cells would not fit in memory.
    pub fn is_out_of_memory(&self) -> bool {
        self.ending() == Some(BuildError::OutOfMemory)
    }

    /// Why the work was ended, if that is what went wrong.
    fn ending(&self) -> Option<BuildError> {
        match self {
            Self::Layer(failure) => failure.error.clone().into_ending(),
            Self::Refine(RefineError::Ended(error))
            | Self::Axis(AxisError::Ended(error))
            | Self::Terrain(TerrainError::Ended(error))
            | Self::Cells(PartitionError::Build(error)) => Some(error.clone()),
            _ => None,
        }
    }
}

impl Map {
    /// The bounds of `meshing`, with those that the map itself sets.
    pub(crate) fn refinement(&self, meshing: &Meshing) -> Result<Option<Refinement>, MapError> {
        let Some(mut refinement) = meshing.refinement.clone() else {
            return Ok(None);
        };
        if let Some(graph) = &self.file.graph {
            refinement = refinement.zone_areas(graph.areas.clone());
        }
        if let Some(name) = &meshing.area_property {
            refinement = refinement.region_areas(self.areas_by(name).map_err(MapError::Unfit)?);
        }
        if self.file.point_data.width > 0 {
            refinement = refinement.keep_blends();
        }
        Ok(Some(refinement))
    }

    /// The property `name` of each polygon, or infinity where it has none.
    fn areas_by(&self, name: &str) -> Result<Vec<f64>, String> {
        let mut areas = Vec::new();
        for &feature in &self.features {
            let Some(value) = self.file.features[feature as usize].property(name) else {
                areas.push(f64::INFINITY);
                continue;
            };
            match value.trim_matches('"').parse() {
                Ok(area) if area > 0.0 => areas.push(area),
                _ => {
                    let place = self.file.place(feature as usize);
                    return Err(format!(
                        "{place}: the property {name:?} is {value}, which is no area above zero"
                    ));
                }
            }
        }
        if areas.iter().all(|area| area.is_infinite()) {
            return Err(format!("no polygon has the property {name:?}"));
        }
        Ok(areas)
    }
}
