//! The points and cells of polygonal data, and whether they are a cloud, a surface or contours.

use geom_predicates::exact::{cross, difference, dot};
use rustc_hash::FxHashMap;

use super::document::Piece;
use crate::PointFile;
use crate::base::error::Result;
use crate::data::merge::Merged;
use crate::data::places::Places;

/// The points and cells of all pieces.
#[derive(Default)]
pub(super) struct PolyData {
    pub(super) points: Vec<[f64; 3]>,
    pub(super) vertices: Vec<Vec<u32>>,
    pub(super) lines: Vec<Vec<u32>>,
    pub(super) polygons: Vec<Vec<u32>>,
    strips: Vec<Vec<u32>>,
}

impl PolyData {
    pub(super) fn gather(pieces: &[Piece<'_, '_>]) -> Result<Self> {
        let mut data = Self::default();
        for piece in pieces {
            let first = u32::try_from(data.points.len())?;
            data.points.extend(piece.coordinates()?.as_chunks::<3>().0);
            let Self {
                vertices,
                lines,
                polygons,
                strips,
                ..
            } = &mut data;
            for (section, cells) in [
                ("Verts", vertices),
                ("Lines", lines),
                ("Polys", polygons),
                ("Strips", strips),
            ] {
                for cell in piece.cells(section)?.iter() {
                    cells.push(cell.iter().map(|corner| first + corner).collect());
                }
            }
        }
        Ok(data)
    }

    /// The points in their stored order, without contours.
    pub(super) fn stored(&self) -> PointFile {
        let coordinates = self.points.as_flattened().to_vec();
        PointFile {
            dimension: 3,
            coordinates,
            places: Places::Counted("point", 0),
            ..PointFile::default()
        }
    }

    /// Whether there are points, and neither lines nor polygons.
    pub(super) fn is_cloud(&self) -> bool {
        !self.points.is_empty() && self.lines.iter().chain(&self.polygons).all(Vec::is_empty)
    }

    pub(super) fn uses_all_points(&self) -> bool {
        let mut is_used = vec![false; self.points.len()];
        let cells = self
            .vertices
            .iter()
            .chain(&self.lines)
            .chain(&self.polygons);
        for &point in cells.flatten() {
            is_used[point as usize] = true;
        }
        !is_used.contains(&false)
    }

    /// Whether it has strips, or polygons that meet at an angle along many of their edges.
    ///
    /// The triangles of a filled section meet without an angle, and the sections of a fan only
    /// along their one axis.
    pub(super) fn is_surface(&self) -> bool {
        /// The squared sine of the least angle that is not taken for rounding: about half a degree.
        const BEND: f64 = 1e-4;

        let mut merged = Merged::default();

        // For each edge, the normal of its first polygon, or `None` once another polygon meets that
        // one at an angle.
        let mut edges: FxHashMap<[u32; 2], Option<[f64; 3]>> = FxHashMap::default();
        for polygon in &self.polygons {
            let corners: Vec<_> = polygon.iter().map(|&i| self.points[i as usize]).collect();
            let own = normal(&corners);
            for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                let a = merged.index(a);
                let b = merged.index(b);
                let edge = edges.entry([a.min(b), a.max(b)]).or_insert(Some(own));
                if let Some(first) = edge {
                    let turn = cross(first, &own);
                    if a != b && dot(&turn, &turn) > BEND * dot(first, first) * dot(&own, &own) {
                        *edge = None;
                    }
                }
            }
        }
        let bends = edges.values().filter(|edge| edge.is_none()).count();
        self.strips.iter().any(|strip| !strip.is_empty())
            || (bends > 1 && 8 * bends >= self.polygons.len())
    }
}

/// Twice the area of a polygon, along its normal.
fn normal(corners: &[[f64; 3]]) -> [f64; 3] {
    // The sum over a fan of triangles from the first corner.
    let mut sum = [0.0; 3];
    for [a, b] in corners.array_windows() {
        let part = cross(&difference(a, &corners[0]), &difference(b, &corners[0]));
        sum = [0, 1, 2].map(|k| sum[k] + part[k]);
    }
    sum
}
