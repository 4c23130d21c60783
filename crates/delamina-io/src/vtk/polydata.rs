//! A `.vtp` file as points or as contours. It may hold a cloud, a surface, or the sections of one
//! structure.

use geom_predicates::exact::{cross, difference, dot};
use rustc_hash::FxHashMap;

use super::arrays::Arrays;
use super::contours::contours;
use super::document::{Piece, with_pieces};
use crate::error::{Result, refuse};
use crate::merge::Merged;
use crate::places::Places;
use crate::source::Source;
use crate::{Crs, PointFile, Space, Structure};

/// The points and cells of all pieces.
#[derive(Default)]
pub(super) struct PolyData {
    pub(super) points: Vec<[f64; 3]>,
    pub(super) vertices: Vec<Vec<u32>>,
    pub(super) lines: Vec<Vec<u32>>,
    pub(super) polygons: Vec<Vec<u32>>,
    strips: Vec<Vec<u32>>,
}

/// The contours, as one structure. A file with neither lines nor polygons has no structure.
pub(crate) fn read_contours(source: &Source<'_>) -> Result<PointFile> {
    with_pieces(&source.bytes, |pieces| {
        let data = PolyData::gather(pieces)?;
        if data.is_surface() {
            refuse!(
                "this is a surface, not contours: its faces meet at their edges; `check` judges a surface"
            );
        }
        let file = if data.is_cloud() {
            data.stored()
        } else {
            contours(&data, structure(&pieces[0], source))
        };
        Ok(with_fields(file, &pieces[0]))
    })
}

/// All the points. They come contour by contour if that loses none, unless they are wanted as they
/// are stored.
pub(crate) fn read_points(source: &Source<'_>) -> Result<PointFile> {
    with_pieces(&source.bytes, |pieces| {
        let data = PolyData::gather(pieces)?;
        let structure = structure(&pieces[0], source);
        let mut file = data.stored();
        if !data.is_cloud() && !data.is_surface() && data.uses_all_points() {
            let drawn = contours(&data, structure.clone());
            if !source.selection.keeps_order {
                return Ok(with_fields(drawn, &pieces[0]));
            }
            file.planes = Some(planes_of(&data.points, &drawn));
        }
        // A name is kept, as that of one open run of all the points.
        if source.selection.structure.is_some() || pieces[0].text(super::NAME).is_some() {
            file.structures.push(Structure {
                contours: vec![data.points.len()],
                closed: vec![false],
                ..structure
            });
        }
        Ok(with_fields(file, &pieces[0]))
    })
}

/// For each of `points`, the plane of the first contour of `drawn` that passes through it.
fn planes_of(points: &[[f64; 3]], drawn: &PointFile) -> Vec<u32> {
    let mut merged = Merged::default();
    let mut labels = Vec::new();
    for (&point, &label) in drawn
        .coordinates
        .as_chunks()
        .0
        .iter()
        .zip(drawn.planes.iter().flatten())
    {
        if merged.index(point) as usize == labels.len() {
            labels.push(label);
        }
    }
    points
        .iter()
        .map(|&point| {
            labels
                .get(merged.index(point) as usize)
                .copied()
                .unwrap_or(u32::MAX)
        })
        .collect()
}

/// The structure, as yet without contours. It is called after its file if that does not name it.
fn structure(piece: &Piece<'_, '_>, source: &Source<'_>) -> Structure {
    let colour = piece.if_ours("FieldData", super::COLOUR, Arrays::reals);
    let colour = colour.and_then(|shares| <[f64; 3]>::try_from(shares).ok());
    Structure {
        name: piece.text(super::NAME).unwrap_or_else(|| source.stem()),
        colour: colour.map(|shares| shares.map(|share| (share * 255.0).round() as u8)),
        ..Structure::default()
    }
}

fn with_fields(mut file: PointFile, piece: &Piece<'_, '_>) -> PointFile {
    file.declared.space = piece
        .text(super::SPACE)
        .and_then(|name| Space::named(&name));
    file.crs = piece.text(super::CRS).and_then(|text| Crs::verbatim(&text));
    file
}

impl PolyData {
    fn gather(pieces: &[Piece<'_, '_>]) -> Result<Self> {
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
                cells.extend(
                    piece
                        .cells(section)?
                        .iter()
                        .map(|cell| cell.iter().map(|i| first + i).collect()),
                );
            }
        }
        Ok(data)
    }

    fn stored(&self) -> PointFile {
        let coordinates = self.points.as_flattened().to_vec();
        PointFile {
            dimension: 3,
            coordinates,
            places: Places::Counted("point", 0),
            ..PointFile::default()
        }
    }

    fn is_cloud(&self) -> bool {
        !self.points.is_empty() && self.lines.iter().chain(&self.polygons).all(Vec::is_empty)
    }

    fn uses_all_points(&self) -> bool {
        let mut is_used = vec![false; self.points.len()];
        for &point in self
            .vertices
            .iter()
            .chain(&self.lines)
            .chain(&self.polygons)
            .flatten()
        {
            is_used[point as usize] = true;
        }
        !is_used.contains(&false)
    }

    /// Whether it has strips, or polygons that meet at an angle along many of their edges.
    ///
    /// The triangles of a filled section meet without an angle, and the sections of a fan only
    /// along their one axis.
    fn is_surface(&self) -> bool {
        /// The squared sine of the least angle that is not taken for rounding: about half a degree.
        const BEND: f64 = 1e-4;

        let mut merged = Merged::default();
        // For each edge, the normal of its first polygon, until a second one is bent against that.
        let mut edges: FxHashMap<[u32; 2], Option<[f64; 3]>> = FxHashMap::default();
        for polygon in &self.polygons {
            let corners: Vec<_> = polygon.iter().map(|&i| self.points[i as usize]).collect();
            let own = normal(&corners);
            for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                let a = merged.index(a);
                let b = merged.index(b);
                edges
                    .entry([a.min(b), a.max(b)])
                    .or_insert(Some(own))
                    .take_if(|first| {
                        let turn = cross(first, &own);
                        a != b && dot(&turn, &turn) > BEND * dot(first, first) * dot(&own, &own)
                    });
            }
        }
        let bends = edges.values().filter(|edge| edge.is_none()).count();
        self.strips.iter().any(|strip| !strip.is_empty())
            || (bends > 1 && 8 * bends >= self.polygons.len())
    }
}

/// Twice the area of a polygon, along its normal.
fn normal(corners: &[[f64; 3]]) -> [f64; 3] {
    let fan = corners
        .array_windows()
        .map(|[a, b]| cross(&difference(a, &corners[0]), &difference(b, &corners[0])));
    fan.fold([0.0; 3], |sum, part| [0, 1, 2].map(|k| sum[k] + part[k]))
}
