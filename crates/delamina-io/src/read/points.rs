//! Reading the points of a file of any format.

use std::path::Path;

use super::format::Format;
use super::mesh::MeshFormat;
use super::{format, map_contours};
use crate::base::error::{Problem, Result, if_built, refuse, warnings_of};
use crate::bytes::input::Input;
use crate::data::choice::choose;
use crate::data::drawing;
use crate::data::mesh_file::Wanted;
use crate::data::source::{CONTOUR_FORMATS, Source};
#[cfg(feature = "las")]
use crate::formats::las;
use crate::formats::numpy::npy;
#[cfg(feature = "vtk")]
use crate::formats::vtk;
use crate::formats::{dicom, geotiff, imagej, imod, table, triangle};
use crate::{Error, PointFile, Selection, ShapeFile};

/// Reads a table, a `.npy` array, LAS or LAZ, a GeoTIFF of heights, Triangle's `.node`, a DICOM RT
/// structure set, a VTK `.vtp` file, an IMOD model, ImageJ's regions, or the vertices of a
/// [mesh](crate::read_mesh) or of a file of [shapes](crate::read_shapes).
///
/// A `.vtp` file whose points all lie on its contours is read contour by contour.
///
/// # Errors
/// The file cannot be read, or does not hold finite points. The error names the line, row or
/// contour.
pub fn read_points(path: &Path, selection: &Selection) -> std::result::Result<PointFile, Error> {
    read_from(Input::Path(path), selection)
}

pub(super) fn read_from(
    input: Input<'_>,
    selection: &Selection,
) -> std::result::Result<PointFile, Error> {
    let in_file = |problem: Problem| problem.in_file(input.name());
    let (source, format) = format::open(input, selection).map_err(in_file)?;
    let mut file = read(&source, format).map_err(in_file)?;
    file.warnings = warnings_of(input.name(), file.warnings);
    Ok(file)
}

/// The checked points of `source`, or those of the structures that its selection names.
pub(super) fn read(source: &Source<'_>, format: Format) -> Result<PointFile> {
    let bytes = &source.bytes;
    let wanted = source.selection.structure.as_deref();

    // The formats that can hold several structures choose among them, and return at once.
    let file: PointFile = match format {
        Format::Dicom => return dicom::read(bytes, wanted)?.checked(),
        Format::Imod => return chosen_points(source, imod::read(bytes)?),
        Format::ImageJ => return chosen_points(source, imagej::read(bytes, &source.stem())?),
        Format::Shapes(read) => return points_of_map(source, read(source)?),
        Format::Table => {
            return match table::Geometries::find(source) {
                Some(table) if !table.names_coordinates => {
                    points_of_map(source, table.read(source)?)
                }
                _ => table::read(source)?.checked(),
            };
        }
        Format::Npy => npy::read_points(bytes)?,
        Format::Las => if_built!("las", las::read(bytes, &source.selection.classes))?,
        Format::GeoTiff => if_built!("geotiff", geotiff::read(source))?,
        Format::Node => triangle::read_node(source)?,
        Format::Vtp => if_built!("vtk", vtk::read_points(source))?,
        Format::Mesh(format) => {
            let mesh = format.read(source.input, bytes, Wanted::Points)?;
            let is_planar = format == MeshFormat::Ele && mesh.corners == 3;
            mesh.into_points(is_planar)
        }
    };

    if let Some(wanted) = wanted {
        let [structure] = &file.structures[..] else {
            refuse!("--roi is for {CONTOUR_FORMATS}")
        };
        choose(&[&structure.name], wanted)?;
    }

    match format {
        Format::Node | Format::Mesh(MeshFormat::Npz | MeshFormat::Ele) => {
            checked_with_optional_heights(file, source.selection)
        }
        _ => file.checked(),
    }
}

/// The vertices of the `map` that was read from `source`, or those of the selected structures.
fn points_of_map(source: &Source<'_>, map: ShapeFile) -> Result<PointFile> {
    if source.selection.structure.is_some() {
        return chosen_points(source, map_contours::of_map(source, &map)?);
    }
    checked_with_optional_heights(map.into_points(), source.selection)
}

/// Checks the points of a format in which a height of NaN means that the height is missing.
fn checked_with_optional_heights(file: PointFile, selection: &Selection) -> Result<PointFile> {
    match file.missing_height() {
        None => file.checked(),
        Some(_) if selection.keeps_missing_heights => file.checked_but_for_heights(),
        Some(problem) => Err(problem.into()),
    }
}

/// The points of those `structures` of `source` that its selection names.
fn chosen_points(source: &Source<'_>, structures: Vec<PointFile>) -> Result<PointFile> {
    let wanted = source.selection.structure.as_deref();
    drawing::joined(structures, wanted, &source.stem())?.checked()
}
