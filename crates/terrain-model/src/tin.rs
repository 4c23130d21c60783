//! A triangulated irregular network.

use geom_predicates::vector::sorted_ends;
use geom_predicates::{Point2, orient2d};
use mesh_query::Locator;
use rustc_hash::{FxHashMap, FxHashSet};
use simplex_mesh::MeshView;
use simplex_mesh::RIM;
use site_order::bounding_box;

use crate::TerrainError;

/// Triangles with heights, which are Delaunay but at the breaklines. Each point is a corner of some
/// triangle.
///
/// Its heights may be changed. If its other arrays are, so that they are no mesh, its methods may
/// panic.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tin {
    /// x, y and the height of each point.
    pub points: Vec<[f64; 3]>,
    /// The index of each point in the layer, where those that its mesh added come last. They are
    /// ascending.
    pub sources: Vec<u32>,
    /// The corners of each triangle, counterclockwise.
    pub cells: Vec<[u32; 3]>,
    /// The triangle opposite each corner, or [`RIM`].
    pub neighbours: Vec<[u32; 3]>,
    /// The sides that lie on breaklines and outlines. Each has its lesser end first, and they are
    /// ascending.
    pub breaklines: Vec<[u32; 2]>,
    /// How many triangles were too long.
    pub trimmed: usize,
    /// How many points thinning left out.
    pub thinned: usize,
    /// The most that a point which thinning left out is above or below the surface.
    pub error: f64,
}

impl Tin {
    /// The triangles, for a writer or a query.
    pub fn view(&self) -> MeshView<'_, 3, 3> {
        MeshView::new(&self.points, &self.cells).with_neighbours(&self.neighbours)
    }

    /// The least x and y, and the greatest.
    pub fn bounds(&self) -> [Point2; 2] {
        bounding_box(self.points.iter().map(|&[x, y, _]| [x, y]))
    }

    /// The least height and the greatest.
    #[doc(hidden)]
    pub fn height_range(&self) -> [f64; 2] {
        bounding_box(self.points.iter().copied()).map(|corner| corner[2])
    }

    /// The terrain of those `cells` for which `is_kept`, with the points and the `breaklines` that
    /// they use. The whole mesh has `count` points, and `point` gives each of them.
    pub(crate) fn of_part(
        count: usize,
        point: impl Fn(u32) -> [f64; 3],
        cells: &[[u32; 3]],
        neighbours: &[[u32; 3]],
        is_kept: &[bool],
        breaklines: &[[u32; 2]],
    ) -> Self {
        let (kept, cell_numbers) = renumber(is_kept);
        let mut is_used = vec![false; count];
        for &cell in &kept {
            for corner in cells[cell as usize] {
                is_used[corner as usize] = true;
            }
        }
        let (sources, point_numbers) = renumber(&is_used);

        // A neighbour that is not kept becomes the rim, and the rim stays so.
        let renamed_point = |point: u32| point_numbers[point as usize];
        let renamed_cell = |cell: u32| cell_numbers.get(cell as usize).copied().unwrap_or(RIM);
        let mut tin = Self {
            points: sources.iter().map(|&source| point(source)).collect(),
            sources,
            cells: work_share::tabulate(kept.len(), |at| {
                cells[kept[at] as usize].map(renamed_point)
            }),
            neighbours: work_share::tabulate(kept.len(), |at| {
                neighbours[kept[at] as usize].map(renamed_cell)
            }),
            ..Self::default()
        };

        // A breakline may have lost both of its triangles, and kept its ends.
        tin.breaklines = tin.sides_among(breaklines.iter().map(|ends| ends.map(renamed_point)));
        tin
    }

    /// The ends of the side of `cell` that is `opposite` a corner, with the triangle on the left.
    #[inline]
    pub(crate) fn side(&self, cell: usize, opposite: usize) -> [u32; 2] {
        [
            self.cells[cell][(opposite + 1) % 3],
            self.cells[cell][(opposite + 2) % 3],
        ]
    }

    /// Each side, as a triangle and the corner opposite.
    fn sides(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        (0..self.cells.len()).flat_map(|cell| [0, 1, 2].map(|opposite| (cell, opposite)))
    }

    /// Those of `edges` that are sides, in either direction. Each has its lesser end first, and
    /// they are ascending.
    fn sides_among(&self, edges: impl Iterator<Item = [u32; 2]>) -> Vec<[u32; 2]> {
        let edges: FxHashSet<_> = edges.map(sorted_ends).collect();
        if edges.is_empty() {
            return Vec::new();
        }
        let all = self
            .sides()
            .map(|(cell, opposite)| sorted_ends(self.side(cell, opposite)));
        let mut sides: Vec<_> = all.filter(|side| edges.contains(side)).collect();
        sides.sort_unstable();
        sides.dedup();
        sides
    }

    /// x and y of a point.
    #[inline]
    pub(crate) fn place(&self, point: u32) -> Point2 {
        let [x, y, _] = self.points[point as usize];
        [x, y]
    }

    /// x and y of all points.
    pub(crate) fn places(&self) -> Vec<Point2> {
        self.points.iter().map(|&[x, y, _]| [x, y]).collect()
    }

    /// A locator for the triangles as they lie on the map.
    pub(crate) fn locator(&self) -> Result<Locator<'_, 2, 3>, TerrainError> {
        let new = if self.is_convex() {
            Locator::of_hull
        } else {
            Locator::of_region
        };
        Ok(new(self.places(), &self.cells, &self.neighbours)?)
    }

    /// The sides that have no triangle on their right.
    pub(crate) fn rim(&self) -> Vec<[u32; 2]> {
        let outer = self
            .sides()
            .filter(|&(cell, opposite)| self.neighbours[cell][opposite] == RIM);
        outer
            .map(|(cell, opposite)| self.side(cell, opposite))
            .collect()
    }

    /// Whether the rim is one ring that never turns right.
    fn is_convex(&self) -> bool {
        let rim = self.rim();
        let next: FxHashMap<u32, u32> = rim.iter().map(|&[tail, head]| (tail, head)).collect();
        let passes_a_point_twice = next.len() != rim.len();
        if rim.is_empty() || passes_a_point_twice {
            return false;
        }

        let [start, mut corner] = rim[0];
        let mut previous = start;
        for step in 1..=rim.len() {
            let Some(&following) = next.get(&corner) else {
                return false;
            };
            let turn = orient2d([previous, corner, following].map(|point| self.place(point)));
            // With more than one ring, the walk is back at its start before the last step.
            let is_closed = corner == start;
            let is_last_step = step == rim.len();
            if turn.is_negative() || is_closed != is_last_step {
                return false;
            }
            previous = corner;
            corner = following;
        }
        true
    }
}

/// The positions of the items that are kept, and the new number of each item, or [`RIM`].
fn renumber(is_kept: &[bool]) -> (Vec<u32>, Vec<u32>) {
    let kept: Vec<u32> = (0..is_kept.len() as u32)
        .filter(|&at| is_kept[at as usize])
        .collect();
    let mut numbers = vec![RIM; is_kept.len()];
    for (number, &at) in (0..).zip(&kept) {
        numbers[at as usize] = number;
    }
    (kept, numbers)
}
