//! A map as a survey: points with heights, breaklines and outlines, and the terrain that they make.

use std::collections::BTreeMap;

use cdt_hier::{Constrained, Control, Crossings, Duplicate};
use delamina_io::{Geometry, Spelling};
use site_order::bounding_box;
use terrain_model::{Terrain, TerrainError, Tin};

use crate::{Map, MapError, MapMesh, Meshing};

/// The class of LiDAR points that are on the ground.
const GROUND: u8 = 2;

/// Why points in the plane make no terrain.
pub const NO_HEIGHTS: &str = "a terrain needs points with heights, and there are none";
/// Why points in line make no terrain.
pub const NO_AREA: &str = "the points enclose no area, so there is no terrain";
/// Why no terrain is left after trimming.
pub const ALL_TOO_LONG: &str = "every triangle has a side that is longer than is allowed";

/// A map that has heights.
pub struct Survey {
    /// Its shapes. Those without heights have been given more points.
    pub map: Map,
    /// How many points the files have.
    pub given: usize,
    /// How many LiDAR points of each class are among them.
    pub classes: BTreeMap<u8, usize>,
    warnings: Vec<String>,
}

/// The terrain of a survey.
pub struct Surveyed {
    /// Its triangles.
    pub tin: Tin,
    /// How many points with heights repeat earlier ones in x and y.
    pub duplicates: usize,
    /// All that there is to warn of.
    pub warnings: Vec<String>,
}

impl Survey {
    /// The survey of `map`, whose LiDAR points were read for the `wanted` classes, or for all if
    /// there are none.
    ///
    /// # Errors
    /// No point has a height, or no point is of those classes.
    pub fn new(mut map: Map, wanted: &[u8], spelling: Spelling) -> Result<Self, String> {
        let (classes, warnings) = used_classes(&map.file.classes, wanted, spelling)?;
        if map.file.dimension != 3 {
            return Err(format!(
                "{NO_HEIGHTS}; {} takes them from a property",
                spelling.bare("height_property")
            ));
        }
        let given = map.file.coordinates.len() / 3;
        map.subdivide_for_draping();
        Ok(Self {
            map,
            given,
            classes,
            warnings,
        })
    }

    /// The least x and y that the terrain can have, and the greatest.
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        let points = self.map.file.coordinates.as_chunks::<3>().0;
        let place = |index: usize| [points[index][0], points[index][1]];
        if self.map.features.is_empty() {
            return bounding_box((0..points.len()).map(place));
        }

        // With polygons, there is no terrain outside them.
        let rings = self
            .map
            .file
            .shapes
            .iter()
            .flat_map(|shape| match &shape.geometry {
                Geometry::Polygon(rings) => &rings[..],
                _ => &[],
            });
        bounding_box(rings.cloned().flatten().map(place))
    }

    /// Triangulates the survey, and trims and thins it as `terrain` says.
    ///
    /// # Errors
    /// Those that [`Map::explain`] words.
    pub fn terrain(
        &self,
        terrain: Terrain,
        control: &Control,
        spelling: Spelling,
    ) -> Result<Surveyed, MapError> {
        let meshing = Meshing {
            constrained: Constrained::new().crossings(Crossings::Split),
            is_welded: true,
            ..Meshing::default()
        };
        let draped = self.map.draped(&meshing, control)?;
        if draped.mesh.cells.is_empty() {
            return Err(MapError::Unfit(NO_AREA.into()));
        }

        let terrain = terrain.control(control.clone());
        let tin = match terrain.build(&draped.points, &draped.mesh) {
            Ok(tin) => tin,
            Err(TerrainError::NoHeight { index }) => {
                let place = draped.mesh.place(&draped.points, index as u32);
                return Err(MapError::Unfit(format!(
                    "the point at {place:?} has no height, and none is known within its outline"
                )));
            }
            Err(other) => return Err(MapError::Terrain(other)),
        };
        if tin.cells.is_empty() {
            return Err(MapError::Unfit(ALL_TOO_LONG.into()));
        }

        let mesh = MapMesh::of_draped(&self.map, draped, None)?;
        let mut warnings = [self.warnings.clone(), mesh.warnings(spelling)].concat();
        let left_out = count_trimmed_points(&mesh, &tin);
        if left_out > 0 {
            warnings.push(format!(
                "points whose triangles are all too long, and so are left out: {left_out}"
            ));
        }
        let has_height = |duplicate: &&Duplicate| !mesh.point(duplicate.index as usize)[2].is_nan();
        let duplicates = mesh.duplicates.iter().filter(has_height).count();
        Ok(Surveyed {
            duplicates,
            tin,
            warnings,
        })
    }
}

/// Those of `all` classes of LiDAR points that are `wanted`, with their counts, and what there is
/// to warn of. With none wanted, all are.
///
/// # Errors
/// No point is of those classes.
pub fn used_classes(
    all: &BTreeMap<u8, usize>,
    wanted: &[u8],
    spelling: Spelling,
) -> Result<(BTreeMap<u8, usize>, Vec<String>), String> {
    let mut classes = all.clone();
    classes.retain(|class, _| wanted.is_empty() || wanted.contains(class));
    if !wanted.is_empty() && all.is_empty() {
        return Err(
            "classes choose among the points of LAS and LAZ files, and there are none".into(),
        );
    }
    if classes.is_empty() && !all.is_empty() {
        return Err(format!(
            "no point is of a class that was asked for; there are {}",
            classes_in_words(all)
        ));
    }

    let mut warnings = Vec::new();
    let uses_several_unasked = wanted.is_empty() && all.len() > 1;
    if uses_several_unasked && let Some(ground) = all.get(&GROUND) {
        let option = if spelling == Spelling::Flag {
            "--class 2"
        } else {
            "classes=[2]"
        };
        let count: usize = all.values().sum();
        warnings.push(format!(
            "{ground} of the {count} LiDAR points are ground, and all are used, so the surface \
             has trees and roofs; {option} keeps only the ground"
        ));
    }
    let missing = wanted.iter().filter(|class| !all.contains_key(class));
    warnings.extend(missing.map(|class| format!("no point is of class {class}")));
    Ok((classes, warnings))
}

/// How many corners of `mesh` lost all their triangles when it was trimmed to `tin`.
fn count_trimmed_points(mesh: &MapMesh, tin: &Tin) -> usize {
    if tin.trimmed == 0 {
        return 0;
    }
    let mut is_used = vec![false; mesh.given() + mesh.added()];
    for &corner in mesh.cells.as_flattened() {
        is_used[corner as usize] = true;
    }
    let corners = is_used.iter().filter(|&&is_used| is_used).count();
    corners - tin.points.len() - tin.thinned
}

/// Such as "26107 of class 2, 83 of class 9".
pub fn classes_in_words(classes: &BTreeMap<u8, usize>) -> String {
    classes
        .iter()
        .map(|(class, count)| format!("{count} of class {class}"))
        .collect::<Vec<_>>()
        .join(", ")
}
