//! Warnings and errors that name places in the map.

use cdt_hier::{LayerError, RegionError};
use delamina_io::Spelling;

use crate::{Map, MapError, MapMesh, height_conflicts};

/// Polygons without area, and seeds on walls, are named up to this many.
const NAMED: usize = 10;

impl Map {
    /// `error`, with its place and the option that helps.
    pub fn explain(&self, error: &MapError, spelling: Spelling) -> String {
        match error {
            MapError::Layer(error) => self.explain_layer(error, spelling),
            MapError::Refine(error) => error.to_string(),
            MapError::Axis(error) => error.to_string(),
            MapError::Cells(error) => error.to_string(),
            MapError::Terrain(error) => error.to_string(),
            MapError::Unfit(problem) => problem.clone(),
        }
    }

    fn explain_layer(&self, error: &LayerError, spelling: Spelling) -> String {
        let problem = match error.error {
            RegionError::Crossing { edges, at } => {
                let name = |end: u32| {
                    let start = end as usize * self.file.dimension;
                    point_name(end as usize, &self.file.coordinates[start..])
                };
                let [first, second] =
                    edges.map(|[a, b]| format!("from {} to {}", name(a), name(b)));
                let option = spelling.option("crossings", "split");
                format!(
                    "the edge {first} crosses the edge {second} at {at:?}; {option} adds a point \
                     there"
                )
            }
            _ => error.error.to_string(),
        };
        match error.polygon {
            Some(polygon) => format!("{}: {problem}", self.polygon_name(polygon)),
            None => problem,
        }
    }

    pub(crate) fn polygon_name(&self, polygon: usize) -> String {
        format!(
            "polygon {polygon} (in {})",
            self.file.place(self.features[polygon] as usize)
        )
    }
}

fn point_name(index: usize, coordinates: &[f64]) -> String {
    format!("point {index} {:?}", &coordinates[..2])
}

impl MapMesh<'_> {
    /// All that there is to warn of, from the reading of the files on.
    pub fn warnings(&self, spelling: Spelling) -> Vec<String> {
        let mut warnings = self.map.file.warnings.clone();
        warnings.extend(self.lack_of_area(spelling));
        if !self.cells.is_empty()
            && let Some(&first) = self.outside.first()
        {
            let count = self.outside.len();
            let first = self.point_name(first as usize);
            warnings.push(format!(
                "points outside every region, and so in no triangle: {count}. The first is {first}"
            ));
        }
        for &seed in self.seeds_on_walls.iter().take(NAMED) {
            warnings.push(self.seed_on_wall(seed));
        }
        if self.seeds_on_walls.len() > NAMED {
            warnings.push(format!(
                "further seeds on segments: {}",
                self.seeds_on_walls.len() - NAMED
            ));
        }
        warnings.extend(self.draping.warnings(|index| self.point_name(index)));
        if let Some((_, Some(warning))) = self.height_conflicts() {
            warnings.push(warning);
        }
        if let Some(&[winner, loser]) = self.overlaps.first() {
            let [winner, loser] =
                [winner, loser].map(|polygon| self.map.polygon_name(polygon as usize));
            let count = self.overlaps.len();
            warnings.push(format!(
                "pairs of polygons that overlap, where the smaller takes the area: {count}. The \
                 first is {winner} on {loser}"
            ));
        }
        warnings.extend(self.missed_bounds(spelling));
        warnings
    }

    /// The warnings of the bounds that refinement did not meet.
    fn missed_bounds(&self, spelling: Spelling) -> Vec<String> {
        let Some(quality) = &self.quality else {
            return Vec::new();
        };
        let mut warnings = Vec::new();
        let angle = quality.angle;
        if angle < quality.wanted {
            let wanted = quality.wanted;
            warnings.push(format!(
                "a least angle of {wanted}° took more points than its budget, so it was lowered \
                 to {angle}°"
            ));
        }
        let kinds = [
            (
                &quality.poor,
                "triangles with too small an angle, at sharp corners, narrow gaps or edges that \
                 cannot be split",
            ),
            (
                &quality.large,
                "triangles that are too large, at edges that cannot be split or at the limit of \
                 floats",
            ),
        ];
        for (cells, what) in kinds {
            if let Some(&first) = cells.first() {
                let corner = self.point_name(self.cells[first as usize][0] as usize);
                warnings.push(format!(
                    "{what}: {}. The first is triangle {first}, at {corner}",
                    cells.len()
                ));
            }
        }
        if quality.nonconforming > 0 {
            let count = quality.nonconforming;
            warnings.push(format!(
                "edges that do not conform, since floats have no point to split them at: {count}"
            ));
        }
        if quality.has_seams {
            let weld = spelling.switch("weld");
            warnings.push(format!(
                "polygons share edges, and each was split on its own; {weld} makes one mesh of them"
            ));
        }
        warnings
    }

    /// As the function [`height_conflicts`], if there are heights.
    pub fn height_conflicts(&self) -> Option<(usize, Option<String>)> {
        if self.map.file.dimension != 3 {
            return None;
        }
        let height = |index: usize| match &self.heights {
            Some(heights) => heights[index],
            None => self.point(index)[2],
        };
        let name = |index| self.point_name(index);
        Some(height_conflicts(&self.duplicates, height, name))
    }

    /// The warnings of polygons without area, or of a map without any.
    fn lack_of_area(&self, spelling: Spelling) -> Vec<String> {
        let Some(&first) = self.empty.first() else {
            if self.cells.is_empty() {
                return vec!["nothing encloses an area, so there are no triangles".into()];
            }
            return Vec::new();
        };

        // Python prints each warning with a line of the caller's source, so it gets just one.
        let count = self.empty.len();
        if spelling == Spelling::Keyword {
            let first = self.map.polygon_name(first);
            return vec![format!(
                "polygons without area are in no triangle: {count}. The first is {first}"
            )];
        }

        let lack = if self.is_welded {
            "no area of its own"
        } else {
            "no area"
        };
        let mut warnings = Vec::new();
        for &polygon in self.empty.iter().take(NAMED) {
            let name = self.map.polygon_name(polygon);
            warnings.push(format!("{name} has {lack}, so it has no triangles"));
        }
        if count > NAMED {
            warnings.push(format!("further polygons without area: {}", count - NAMED));
        }
        warnings
    }

    fn seed_on_wall(&self, seed: usize) -> String {
        let graph = self
            .map
            .file
            .graph
            .as_ref()
            .expect("seeds come with a graph");

        // The seeds of the holes are numbered first, and then those of the regions.
        let (name, effect) = match seed.checked_sub(graph.holes.len()) {
            None => {
                let at = graph.holes[seed];
                (format!("hole seed {seed} {at:?}"), "is removed")
            }
            Some(region) => {
                let (at, _) = graph.regions[region];
                (format!("region seed {region} {at:?}"), "gets its attribute")
            }
        };
        format!(
            "{name} lies on a segment, and only one side {effect}; move it to the side that is \
             meant"
        )
    }

    fn point_name(&self, index: usize) -> String {
        point_name(index, self.point(index))
    }
}
