//! A map as a survey: points with heights, breaklines and outlines, and the terrain that they make.

use std::collections::BTreeMap;
use std::ops::Range;

use cdt_hier::{Constrained, Control, Crossings};
use delamina_io::{Geometry, Spelling};
use geom_predicates::vector::between;
use site_order::bounding_box;
use terrain_model::{Terrain, TerrainError, Tin};

use crate::{Map, MapError, MapMesh, Meshing};

/// The class of LiDAR points that are on the ground.
const GROUND: u8 = 2;

/// A map that has heights.
pub struct Survey {
    /// Its shapes. Those without heights have been given more points, which come last.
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
    /// How many of the given points repeat earlier ones in x and y.
    pub duplicates: usize,
    /// All that there is to warn of.
    pub warnings: Vec<String>,
}

impl Survey {
    /// The survey of `map`, whose LiDAR points were read for the `wanted` classes, or for all if there are none.
    ///
    /// # Errors
    /// No point has a height, or no point is of those classes.
    pub fn new(mut map: Map, wanted: &[u8], spelling: Spelling) -> Result<Self, String> {
        let all = std::mem::take(&mut map.file.classes);
        let is_used = |class: &u8| wanted.is_empty() || wanted.contains(class);
        let classes: BTreeMap<_, _> =
            all.iter().filter(|entry| is_used(entry.0)).map(|(&class, &count)| (class, count)).collect();
        if !wanted.is_empty() && all.is_empty() {
            return Err("classes choose among the points of LAS and LAZ files, and there are none".into());
        }
        if classes.is_empty() && !all.is_empty() {
            return Err(format!(
                "no point is of a class that was asked for; there are {}",
                classes_in_words(&all)
            ));
        }
        if map.file.dimension != 3 {
            return Err("a terrain needs points with heights, and there are none".into());
        }

        let mut warnings = Vec::new();
        if let Some(ground) = all.get(&GROUND).filter(|_| wanted.is_empty() && all.len() > 1) {
            let option = if matches!(spelling, Spelling::Flag) { "--class 2" } else { "classes=[2]" };
            let count: usize = all.values().sum();
            warnings.push(format!(
                "{ground} of the {count} LiDAR points are ground, and all are used, so the surface has trees and roofs; {option} keeps only the ground"
            ));
        }
        warnings.extend(
            wanted
                .iter()
                .filter(|class| !all.contains_key(class))
                .map(|class| format!("no point is of class {class}")),
        );
        let given = map.file.coordinates.len() / 3;
        follow_ground(&mut map);
        Ok(Self { map, given, classes, warnings })
    }

    /// The least x and y that the terrain can have, and the greatest.
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        let points = self.map.file.coordinates.as_chunks::<3>().0;
        let place = |index: usize| [points[index][0], points[index][1]];
        if self.map.features.is_empty() {
            return bounding_box((0..points.len()).map(place));
        }
        let rings = self.map.file.shapes.iter().flat_map(|shape| match &shape.geometry {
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
        let constrained = Constrained::new().crossings(Crossings::Split);
        let draped =
            self.map.draped(&Meshing { constrained, is_welded: true, ..Meshing::default() }, control)?;
        if draped.mesh.cells.is_empty() {
            return Err(MapError::Unfit("the points enclose no area, so there is no terrain".into()));
        }
        let tin =
            terrain.control(control.clone()).build(&draped.points, &draped.mesh).map_err(
                |error| match error {
                    TerrainError::NoHeight { index } => {
                        let place = draped.mesh.place(&draped.points, index as u32);
                        MapError::Unfit(format!(
                            "the point at {place:?} has no height, and none is known within its outline"
                        ))
                    }
                    other => MapError::Terrain(other),
                },
            )?;
        if tin.cells.is_empty() {
            return Err(MapError::Unfit("every triangle has a side that is longer than is allowed".into()));
        }

        let mesh = MapMesh::of_draped(&self.map, draped, None)?;
        let mut warnings = [self.warnings.clone(), mesh.warnings(spelling)].concat();
        let mut is_used = vec![false; mesh.given() + mesh.added()];
        for &corner in mesh.cells.as_flattened() {
            is_used[corner as usize] = true;
        }
        let stranded = is_used.iter().filter(|&&is_used| is_used).count() - tin.points.len() - tin.thinned;
        if stranded > 0 {
            warnings
                .push(format!("points whose triangles are all too long, and so are left out: {stranded}"));
        }
        let duplicates =
            mesh.duplicates.iter().filter(|duplicate| (duplicate.index as usize) < self.given).count();
        Ok(Surveyed { duplicates, tin, warnings })
    }
}

/// Such as "26107 of class 2, 83 of class 9".
pub fn classes_in_words(classes: &BTreeMap<u8, usize>) -> String {
    classes.iter().map(|(class, count)| format!("{count} of class {class}")).collect::<Vec<_>>().join(", ")
}

/// Cuts the edges that have no heights into pieces about as long as the points are apart. Draped only at its ends, a long one
/// would bridge valleys and tunnel through hills.
fn follow_ground(map: &mut Map) {
    let points = map.file.coordinates.as_chunks::<3>().0;
    let known = points.iter().filter(|point| !point[2].is_nan());
    let count = known.clone().count();
    if count == points.len() {
        return;
    }
    let [low, high] = bounding_box(known.copied());
    let spacing = ((high[0] - low[0]) * (high[1] - low[1]) / count as f64).sqrt();
    let bare_length = |a: [f64; 3], b: [f64; 3]| {
        if a[2].is_nan() && b[2].is_nan() { (a[0] - b[0]).hypot(a[1] - b[1]) } else { 0.0 }
    };
    let total: f64 = points.array_windows().map(|&[a, b]| bare_length(a, b)).sum();
    // However far the lines run beyond the survey, they get about as many points as it has, at most.
    let step = spacing.max(total / count as f64);
    if !step.is_normal() {
        return;
    }

    let mut added: Vec<[f64; 3]> = Vec::new();
    let mut cut = |chain: &mut Range<usize>, is_ring: bool| {
        let own = &points[chain.clone()];
        if !own.iter().any(|point| point[2].is_nan()) {
            return;
        }
        let start = points.len() + added.len();
        for (at, &tail) in own.iter().enumerate() {
            added.push(tail);
            let Some(&head) = own.get(at + 1).or(own.first().filter(|_| is_ring)) else { break };
            let pieces = (bare_length(tail, head) / step).ceil() as usize;
            // Two polygons that share an edge run along it in opposite directions, and must get the same points.
            let is_forward = tail[..2] < head[..2];
            let [first, last] = if is_forward { [tail, head] } else { [head, tail] };
            let share =
                |piece: usize| (if is_forward { piece } else { pieces - piece }) as f64 / pieces as f64;
            added.extend((1..pieces).map(|piece| between(first, last, share(piece))));
        }
        *chain = start..points.len() + added.len();
    };
    for shape in &mut map.file.shapes {
        match &mut shape.geometry {
            Geometry::Polygon(rings) => rings.iter_mut().for_each(|ring| cut(ring, true)),
            Geometry::Line(line) => cut(line, false),
            Geometry::Points(_) => {}
        }
    }
    map.file.coordinates.extend(added.into_flattened());
}
