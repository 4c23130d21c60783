//! Reading the shapes of a file of any format.

use std::path::Path;

use super::format::Format;
use super::{format, points};
use crate::base::error::{Problem, Result, refuse, warnings_of};
use crate::bytes::input::Input;
use crate::data::places::Places;
use crate::data::shapes::Builder;
use crate::data::source::Source;
use crate::formats::table::Geometries;
use crate::{Error, Feature, PointFile, Selection, ShapeFile};

/// Reads GeoJSON, WKT, a table with a column of WKT, a Shapefile, FlatGeobuf, Triangle's `.poly` or
/// lists in JSON.
///
/// Any other file that [`read_points`](crate::read_points) reads gives one set of points, except
/// that a table with a `contour` column gives one polygon.
///
/// ```
/// use delamina_io::{Geometry, read_shapes};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("map.wkt");
/// std::fs::write(&path, "POINT (5 5)\nPOLYGON ((0 0, 1 0, 0 1, 0 0), (2 2, 3 3))")?;
/// let file = read_shapes(&path, &Default::default())?;
/// assert_eq!(file.shapes[1].geometry, Geometry::Polygon(vec![1..4, 4..6]));
/// assert_eq!(file.place(1), "line 2");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// The file cannot be read, or is malformed. The error names the feature, record or line.
pub fn read_shapes(path: &Path, selection: &Selection) -> std::result::Result<ShapeFile, Error> {
    read_from(Input::Path(path), selection)
}

/// Reads the points of a file as [`read_points`](crate::read_points) does, and its shapes too.
/// Standard input is read once.
///
/// # Errors
/// Those of both.
pub fn read_sites(
    path: &Path,
    selection: &Selection,
) -> std::result::Result<(PointFile, ShapeFile), Error> {
    let in_file = |problem: Problem| problem.in_file(path);
    let (source, format) = format::open(Input::Path(path), selection).map_err(in_file)?;
    let mut points = points::read(&source, format).map_err(in_file)?;
    let mut shapes = read(&source, format).map_err(in_file)?;

    // Both readings give the same warnings, so only those of the points are kept.
    points.warnings = warnings_of(path, points.warnings);
    shapes.warnings.clear();
    Ok((points, shapes))
}

pub(super) fn read_from(
    input: Input<'_>,
    selection: &Selection,
) -> std::result::Result<ShapeFile, Error> {
    let selection = Selection {
        keeps_order: true,
        keeps_missing_heights: true,
        ..selection.clone()
    };
    let in_file = |problem: Problem| problem.in_file(input.name());
    let (source, format) = format::open(input, &selection).map_err(in_file)?;
    let mut file = read(&source, format).map_err(in_file)?;
    file.warnings = warnings_of(input.name(), file.warnings);
    Ok(file)
}

fn read(source: &Source<'_>, format: Format) -> Result<ShapeFile> {
    match format {
        Format::Shapes(_) if source.selection.structure.is_some() => {
            refuse!("--roi chooses among contours, and a map is read whole")
        }
        Format::Shapes(read) => read(source),
        // If a table has both points as WKT and columns of coordinates, the columns are read, since
        // they may have the heights.
        Format::Table => match Geometries::find(source) {
            Some(table) if !(table.names_coordinates && table.is_of_points) => table.read(source),
            _ => of_points(points::read(source, format)?, true),
        },
        _ => of_points(points::read(source, format)?, false),
    }
}

/// The points of `file` as one shape: a polygon if it is a table of contours, and else a set of
/// points.
fn of_points(file: PointFile, is_table: bool) -> Result<ShapeFile> {
    if !matches!(file.dimension, 2 | 3) {
        refuse!(
            "the points have {} coordinates, and those of shapes have 2 or 3",
            file.dimension
        );
    }

    let mut builder = Builder::new(Places::Whole);
    let mut points = file.coordinates.chunks(file.dimension);
    builder.start(Feature::default());
    if is_table && !file.structures.is_empty() {
        let mut rings: Vec<Vec<_>> = Vec::new();
        for structure in &file.structures {
            for &size in &structure.contours {
                rings.push(points.by_ref().take(size).collect());
            }
        }
        builder.polygon(rings)?;
    } else {
        builder.points(points)?;
    }

    let PointFile {
        columns,
        crs,
        withheld,
        classes,
        warnings,
        point_data,
        ..
    } = file;
    Ok(ShapeFile {
        columns,
        crs,
        withheld,
        classes,
        warnings,
        point_data,
        ..builder.finish()
    })
}
