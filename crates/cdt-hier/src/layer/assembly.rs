//! The mesh of a whole layer, and how the meshes of its regions are joined into it.

use geom_predicates::orient2d;
use geom_predicates::vector::sorted_ends;
use rustc_hash::{FxHashMap, FxHashSet};

use super::input::Layer;
use crate::region::place;
use crate::{Algorithm, Constraint, Duplicate, RIM, RegionMesh};

/// The triangles of all the regions of a [`Layer`], region after region.
///
/// Points are numbered as in the layer, and the added ones follow. Each polygon uses its own
/// points, even where a neighbour has equal ones, unless the layer is [welded](Layer::weld).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(bound(
        serialize = "[f64; D]: serde::Serialize",
        deserialize = "[f64; D]: serde::Deserialize<'de>"
    ))
)]
pub struct LayerMesh<const D: usize = 2> {
    /// The points that were added. Regions that add the same one share it.
    pub added: Vec<[f64; D]>,
    /// The corners of each triangle, counterclockwise.
    pub cells: Vec<[u32; 3]>,
    /// The triangle opposite each corner, or [`RIM`] at the rim of its region, or of all if they
    /// are welded.
    pub neighbours: Vec<[u32; 3]>,
    /// The polygon of each triangle, or 0 if there are no polygons.
    pub regions: Vec<u32>,
    /// For each triangle, how many holes lie around it, in its own polygon and in others.
    pub depths: Vec<u32>,
    /// With [seeds](Layer::seeds), the last zone seed that reaches each triangle, or `u32::MAX`.
    /// Otherwise empty.
    pub zones: Vec<u32>,
    /// The seeds that lie on a constraint, and so went to just one of its sides. They are counted
    /// through the holes and on through the zones.
    #[doc(hidden)]
    pub seeds_on_walls: Vec<usize>,
    /// The sides of triangles that lie on rings and lines, once for each region.
    pub constraints: Vec<Constraint>,
    /// The points that repeat, in x and y, earlier ones of their region.
    pub duplicates: Vec<Duplicate>,
    /// The polygons that have no area, and so no triangles.
    pub empty: Vec<usize>,
    /// The points of lines and spots that lie in no region.
    pub outside: Vec<u32>,
    /// The algorithm that built the most triangles.
    pub algorithm: Algorithm,
    /// Whether the regions are one mesh.
    #[doc(hidden)]
    #[cfg_attr(feature = "serde", serde(default))]
    pub is_welded: bool,
    /// If they are, each polygon that took some area from others, and the smallest of those.
    #[cfg_attr(feature = "serde", serde(default))]
    pub overlaps: Vec<[u32; 2]>,
}

/// A [`LayerMesh`] that is being put together, one region at a time.
pub(super) struct Assembly<const D: usize> {
    pub(super) mesh: LayerMesh<D>,
    /// The number of the first added point.
    first_added: usize,
    /// The number of each added point, by the bits of its coordinates.
    added: FxHashMap<[u64; D], u32>,
    /// How many more triangles were built by insertion than by divide and conquer.
    insertion_lead: isize,
}

/// Stands for the number of an added point that lies outside its region.
const UNUSED: u32 = u32::MAX;

impl<const D: usize> Assembly<D> {
    pub(super) fn new(layer: &Layer<'_, D>) -> Self {
        let points = layer.points.len();
        let mut mesh = LayerMesh::default();
        // Polygons have about one triangle and one constraint for each point. The arrays of a
        // single polygon are taken over, so it needs no room.
        if layer.polygons.len() > 1 {
            let cells = points + 2 * layer.rings.len();
            mesh.cells.reserve(cells);
            mesh.neighbours.reserve(cells);
            mesh.regions.reserve(cells);
            mesh.depths.reserve(cells);
            mesh.constraints.reserve(points);
        }
        Self {
            mesh,
            first_added: points,
            added: FxHashMap::default(),
            insertion_lead: 0,
        }
    }

    /// Appends `part`. `names` has the layer's number for each of its input points.
    pub(super) fn add(&mut self, polygon: Option<usize>, names: &[u32], mut part: RegionMesh<D>) {
        let count = part.cells.len();
        self.renumber(names, &mut part);

        let mesh = &mut self.mesh;
        append(&mut mesh.cells, part.cells);
        append(&mut mesh.neighbours, part.neighbours);
        append(&mut mesh.depths, part.depths);
        append(&mut mesh.constraints, part.constraints);
        mesh.regions
            .resize(mesh.cells.len(), polygon.unwrap_or(0) as u32);
        mesh.duplicates.extend(part.duplicates);
        if count == 0
            && let Some(polygon) = polygon
        {
            mesh.empty.push(polygon);
        }

        // One more than the triangles, so that a chosen algorithm is reported even if there are
        // none.
        let weight = count as isize + 1;
        if part.algorithm == Algorithm::Insertion {
            self.insertion_lead += weight;
        } else {
            self.insertion_lead -= weight;
        }
    }

    pub(super) fn finish(self) -> LayerMesh<D> {
        let mut mesh = self.mesh;
        // A point of a line may be a duplicate in each region that the line reaches.
        mesh.duplicates.sort_unstable();
        mesh.duplicates.dedup_by_key(|duplicate| duplicate.index);
        mesh.algorithm = if self.insertion_lead > 0 {
            Algorithm::Insertion
        } else {
            Algorithm::Hierarchical
        };
        mesh
    }

    /// Gives the points and the triangles of `part` the numbers that they have in the layer.
    fn renumber(&mut self, names: &[u32], part: &mut RegionMesh<D>) {
        let added_names = self.name_added(names.len(), part);
        let name = |point: u32| match names.get(point as usize) {
            Some(&name) => name,
            None => added_names[point as usize - names.len()],
        };
        work_share::update(part.cells.as_flattened_mut(), |_, corner| {
            *corner = name(*corner)
        });
        work_share::update(&mut part.constraints, |_, constraint| {
            constraint.ends = constraint.ends.map(name);
            constraint.source = constraint.source.map(name);
        });
        for duplicate in &mut part.duplicates {
            *duplicate = Duplicate {
                index: name(duplicate.index),
                first: name(duplicate.first),
            };
        }

        let first_cell = self.mesh.cells.len() as u32;
        if first_cell > 0 {
            // `RIM` is the greatest `u32`, so it overflows and stays as it is.
            work_share::update(part.neighbours.as_flattened_mut(), |_, cell| {
                *cell = cell.checked_add(first_cell).unwrap_or(RIM)
            });
        }
    }

    /// The layer's numbers for the added points of `part`, which has so many `given` ones.
    fn name_added(&mut self, given: usize, part: &RegionMesh<D>) -> Vec<u32> {
        let mut names = vec![UNUSED; part.added];
        if part.added == 0 {
            return names;
        }
        // An added point is in the region just if it is an end of a constraint.
        for end in part
            .constraints
            .iter()
            .flat_map(|constraint| constraint.ends)
        {
            if let Some(index) = (end as usize).checked_sub(given) {
                names[index] = self.find_or_add(part.points[end as usize]);
            }
        }
        names
    }

    /// The number of an added `point`, which another region may have added already.
    fn find_or_add(&mut self, point: [f64; D]) -> u32 {
        let bits = point.map(f64::to_bits);
        *self.added.entry(bits).or_insert_with(|| {
            self.mesh.added.push(point);
            (self.first_added + self.mesh.added.len() - 1) as u32
        })
    }
}

/// The side of `cell` that is opposite corner `i`, by its sorted ends.
pub(super) fn side(cell: &[u32; 3], i: usize) -> [u32; 2] {
    sorted_ends([cell[(i + 1) % 3], cell[(i + 2) % 3]])
}

/// Appends `more`, without a copy if `all` has no room yet.
fn append<T>(all: &mut Vec<T>, mut more: Vec<T>) {
    if all.capacity() == 0 {
        *all = more
    } else {
        all.append(&mut more)
    }
}

impl<const D: usize> LayerMesh<D> {
    /// Whether the arrays have matching lengths, and the triangles are counterclockwise over
    /// `points`, as they are over the points of their own layer.
    #[doc(hidden)]
    pub fn fits(&self, points: &[[f64; D]]) -> bool {
        let count = self.cells.len();
        let is_whole = [self.neighbours.len(), self.regions.len(), self.depths.len()] == [count; 3]
            && (self.zones.is_empty() || self.zones.len() == count);
        let is_point = |corner: u32| {
            (corner as usize) < points.len() + self.added.len()
                && self.place(points, corner).iter().all(|x| x.is_finite())
        };
        let is_sound = |cell: &[u32; 3]| {
            cell.iter().copied().all(is_point)
                && orient2d(cell.map(|corner| self.place(points, corner))).is_positive()
        };
        is_whole && self.cells.iter().all(is_sound)
    }

    /// Takes over the added points, the triangles and the constraints of `other`, numbered as they
    /// are.
    #[doc(hidden)]
    pub fn append(&mut self, other: Self) {
        append(&mut self.added, other.added);
        append(&mut self.cells, other.cells);
        append(&mut self.neighbours, other.neighbours);
        append(&mut self.regions, other.regions);
        append(&mut self.depths, other.depths);
        append(&mut self.zones, other.zones);
        append(&mut self.constraints, other.constraints);
    }

    /// Keeps just the triangles in `kept`, in that order, and the constraints that are their sides.
    pub(super) fn keep(&mut self, kept: &[u32]) {
        fn pick<T: Copy>(items: &mut Vec<T>, kept: &[u32]) {
            // The zones may be absent.
            *items = kept
                .iter()
                .filter_map(|&cell| items.get(cell as usize).copied())
                .collect();
        }

        let mut numbers = vec![RIM; self.cells.len()];
        for (number, &cell) in (0..).zip(kept) {
            numbers[cell as usize] = number;
        }
        pick(&mut self.cells, kept);
        pick(&mut self.neighbours, kept);
        pick(&mut self.regions, kept);
        pick(&mut self.depths, kept);
        pick(&mut self.zones, kept);
        for cell in self.neighbours.as_flattened_mut() {
            *cell = numbers.get(*cell as usize).copied().unwrap_or(RIM);
        }

        let sides: FxHashSet<_> = self
            .cells
            .iter()
            .flat_map(|cell| [0, 1, 2].map(|i| side(cell, i)))
            .collect();
        self.constraints
            .retain(|constraint| sides.contains(&sorted_ends(constraint.ends)));
    }

    /// x and y of an added point, or of one of the layer's `points`.
    #[doc(hidden)]
    pub fn place(&self, points: &[[f64; D]], point: u32) -> [f64; 2] {
        match points.get(point as usize) {
            Some(given) => place(given),
            None => place(&self.added[point as usize - points.len()]),
        }
    }

    /// The points of lines and spots that are in no triangle, and repeat none that is.
    pub(super) fn unused(&self, layer: &Layer<'_, D>) -> Vec<u32> {
        let mut used = vec![false; layer.points.len() + self.added.len()];
        for &corner in self.cells.as_flattened() {
            used[corner as usize] = true;
        }
        for duplicate in &self.duplicates {
            used[duplicate.index as usize] |= used[duplicate.first as usize];
        }

        let ranges = layer.lines.iter().chain(&layer.spots).cloned();
        let in_ranges = ranges.flatten().map(|point| point as u32);
        let drawn = in_ranges.chain(layer.edges.concat());
        let mut unused: Vec<_> = drawn.filter(|&point| !used[point as usize]).collect();
        unused.sort_unstable();
        unused.dedup();
        unused
    }
}
