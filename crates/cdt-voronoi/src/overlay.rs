//! From rounded borders to valid polygons.
//!
//! The borders are triangulated with the area, exactly as they are. Each triangle goes to the owner
//! of its centroid, and the cells are the outlines of those triangles. So the cells tile the area
//! whatever rounding has done, and a border that has a gap or is too long does no harm.

use std::collections::VecDeque;

use cdt_hier::RIM;
use geom_predicates::Point2;
use geom_predicates::planar::{centroid, cross, square};
use geom_predicates::vector::difference;
use simplex_mesh::{Control, Outline, outlines};

use crate::area::{Area, Triangulated};
use crate::{PartitionError, Polygon};

/// A triangle is thin if it is less than so many [tolerances](Area::tolerance) high. Its centroid
/// may then be on the wrong side of a border.
pub(crate) const THIN: f64 = 64.0;

/// Stands for no site. As the label of a triangle, [`RIM`] would leave it out of the outlines.
pub(crate) const NO_SITE: u32 = RIM - 1;

/// The triangles of an area with the borders in it.
pub(crate) struct Overlay<'a> {
    area: &'a Area,
    triangles: Triangulated,
}

impl<'a> Overlay<'a> {
    pub(crate) fn new(
        area: &'a Area,
        borders: &[[Point2; 2]],
        control: &Control,
    ) -> Result<Self, PartitionError> {
        Ok(Self {
            area,
            triangles: area.triangulate(&[], borders, control)?,
        })
    }

    /// The polygons, each after its owner, sorted. `owners` gives the owner of each of some places,
    /// or [`NO_SITE`].
    pub(crate) fn polygons(
        &self,
        owners: impl FnOnce(&[Point2]) -> Vec<u32>,
    ) -> Vec<(u32, Polygon)> {
        let mesh = &self.triangles.mesh;
        let corners = |cell: &[u32; 3]| cell.map(|corner| self.triangles.place(corner));
        let centroids: Vec<Point2> = mesh.cells.iter().map(corners).map(centroid).collect();
        let mut labels = owners(&centroids);

        let mut is_sure: Vec<bool> = mesh
            .cells
            .iter()
            .map(|cell| !self.is_thin(corners(cell)))
            .collect();
        // Thin triangles follow their neighbours: first those on their side of all borders, and
        // then any.
        spread(&mut labels, &mut is_sure, &self.triangles.open_neighbours());
        spread(&mut labels, &mut is_sure, &mesh.neighbours);

        let place = |corner: u32| self.triangles.place(corner);
        let owned_polygon = |outline: Outline| {
            let rings = outline.rings(place).into_iter();
            let polygon: Polygon = rings
                .map(|ring| ring.into_iter().map(place).collect())
                .collect();
            (outline.label, polygon)
        };
        let outlines = outlines(&mesh.cells, &mesh.neighbours, &labels);
        let mut polygons = work_share::map(outlines, owned_polygon);
        polygons.sort_by(|a, b| a.partial_cmp(b).expect("the corners are finite"));
        polygons
    }

    fn is_thin(&self, [a, b, c]: [Point2; 3]) -> bool {
        let sides = [[a, b], [b, c], [c, a]]
            .map(|[from, to]| difference(&to, &from).map(|x| x * self.area.scale));
        let longest = sides.map(square).into_iter().fold(0.0, f64::max).sqrt();
        cross(sides[0], sides[1]) < THIN * self.area.tolerance * self.area.scale * longest
    }
}

/// Gives the labels that are sure to the other triangles that they reach through `neighbours`,
/// breadth first.
fn spread(labels: &mut [u32], is_sure: &mut [bool], neighbours: &[[u32; 3]]) {
    let mut queue: VecDeque<usize> = (0..labels.len()).filter(|&cell| is_sure[cell]).collect();
    while let Some(cell) = queue.pop_front() {
        for beyond in neighbours[cell].map(|beyond| beyond as usize) {
            if beyond != RIM as usize && !is_sure[beyond] {
                is_sure[beyond] = true;
                labels[beyond] = labels[cell];
                queue.push_back(beyond);
            }
        }
    }
}
