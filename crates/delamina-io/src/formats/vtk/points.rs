//! A `.vtp` file as points or as contours. It may hold a cloud, a surface, or the sections of one
//! structure.

use super::arrays::Arrays;
use super::contours::contours;
use super::document::{Piece, with_pieces};
use super::polydata::PolyData;
use crate::base::error::{Result, refuse};
use crate::data::merge::Merged;
use crate::data::source::Source;
use crate::{PointFile, Structure};

/// The contours, as one structure. A file with neither lines nor polygons has no structure.
pub(crate) fn read_contours(source: &Source<'_>) -> Result<PointFile> {
    with_pieces(&source.bytes, |pieces| {
        let data = PolyData::gather(pieces)?;
        if data.is_surface() {
            refuse!(
                "this is a surface, not contours: its faces meet at their edges; `check` judges a \
                 surface"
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
    let (vertices, _) = drawn.coordinates.as_chunks();
    let planes = drawn.planes.as_deref().unwrap_or_default();

    // The plane of each distinct vertex, in the order in which `merged` numbers them.
    let mut merged = Merged::default();
    let mut labels = Vec::new();
    for (&vertex, &label) in vertices.iter().zip(planes) {
        let is_new = merged.index(vertex) as usize == labels.len();
        if is_new {
            labels.push(label);
        }
    }

    let mut planes = Vec::with_capacity(points.len());
    for &point in points {
        let label = labels.get(merged.index(point) as usize);
        planes.push(label.copied().unwrap_or(u32::MAX));
    }
    planes
}

/// The structure, as yet without contours. Without a name of its own, it has that of its file.
fn structure(piece: &Piece<'_, '_>, source: &Source<'_>) -> Structure {
    let colour = piece.optional("FieldData", super::COLOUR, Arrays::reals);
    let colour = colour.and_then(|shares| <[f64; 3]>::try_from(shares).ok());
    Structure {
        name: piece.text(super::NAME).unwrap_or_else(|| source.stem()),
        colour: colour.map(|shares| shares.map(|share| (share * 255.0).round() as u8)),
        ..Structure::default()
    }
}

/// `file`, with what the field data of `piece` says of its coordinates.
fn with_fields(mut file: PointFile, piece: &Piece<'_, '_>) -> PointFile {
    file.declared.space = piece.space();
    file.crs = piece.crs();
    file
}
