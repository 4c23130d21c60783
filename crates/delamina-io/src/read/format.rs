//! Recognising the format of a file of points, contours or shapes.
//!
//! A format that the caller selects always decides. Otherwise the extension does, unless it is
//! unknown or several formats share it: then the first bytes do. What is nothing else is a table.

use std::borrow::Cow;

use super::mesh::MeshFormat;
use super::{foreign, label_format, load};
use crate::base::error::{Result, if_built, refuse};
use crate::base::paths;
use crate::bytes::input::Input;
use crate::bytes::text;
use crate::data::source::{CONTOUR_FORMATS, POINT_FORMATS, Source};
use crate::formats::numpy::npy;
use crate::formats::{dicom, fgb, geojson, geotiff, imagej, imod, shp, triangle, wkt};
use crate::{Selection, ShapeFile};

/// The formats from which points are read.
#[derive(Clone, Copy)]
pub(super) enum Format {
    Dicom,
    Npy,
    Las,
    GeoTiff,
    Node,
    Vtp,
    Imod,
    ImageJ,
    Mesh(MeshFormat),
    Shapes(ShapeReader),
    Table,
}

/// Reads one format of shapes.
type ShapeReader = fn(&Source<'_>) -> Result<ShapeFile>;

/// Loads the file, recognises its format, and checks that `selection` suits that format.
pub(super) fn open<'a>(input: Input<'a>, selection: &'a Selection) -> Result<(Source<'a>, Format)> {
    open_with(input, selection, || load::load(input))
}

/// As [`open`], with the bytes that `load` gives. The first bytes of the file are enough.
pub(super) fn open_with<'a>(
    input: Input<'a>,
    selection: &'a Selection,
    load: impl FnOnce() -> Result<Cow<'a, [u8]>>,
) -> Result<(Source<'a>, Format)> {
    // What the name alone rules out is refused before anything is loaded.
    let chosen = selection.format.as_deref();
    let extension = paths::format_name(input.name(), chosen);
    foreign::refuse_by_extension(&extension)?;
    label_format::refuse_by_name(input.name(), chosen)?;
    let named = Format::named(&extension);
    if named.is_none() && chosen.is_some() {
        refuse!("{extension:?} is not a format; points are read from {POINT_FORMATS}");
    }

    let bytes = load()?;
    let start = text::decode(&bytes[..bytes.len().min(1 << 10)]);
    let format = match named {
        // Other programs use the extensions of IMOD and ImageJ too, so these go by their marks.
        Some(Format::Table | Format::Imod | Format::ImageJ) | None if chosen.is_none() => {
            Format::sniffed(&bytes, start.trim_start())
        }
        _ => named.unwrap_or(Format::Table),
    };
    if matches!(format, Format::Table) {
        foreign::refuse_by_contents(&bytes, start.trim_start())?;
    }
    check_selection(selection, format)?;

    let source = Source {
        input,
        extension,
        selection,
        bytes,
    };
    Ok((source, format))
}

/// Refuses an option that means nothing for `format`.
fn check_selection(selection: &Selection, format: Format) -> Result<()> {
    let chooses_columns = !selection.columns.is_empty()
        || selection.plane_column.is_some()
        || selection.decimal.is_some();
    if chooses_columns && !selection.is_for_several && !matches!(format, Format::Table) {
        refuse!("--columns, --plane-column and --decimal are for tables");
    }

    if selection.name_column.is_some() && !matches!(format, Format::Table | Format::Shapes(_)) {
        refuse!("--name-column is for tables and maps");
    }

    let has_no_structures = matches!(
        format,
        Format::Npy | Format::Las | Format::GeoTiff | Format::Node | Format::Mesh(_)
    );
    if selection.structure.is_some() && has_no_structures {
        refuse!("--roi is for {CONTOUR_FORMATS}");
    }
    Ok(())
}

impl Format {
    fn named(extension: &str) -> Option<Self> {
        Some(match extension {
            "dcm" | "dicom" => Self::Dicom,
            "npy" => Self::Npy,
            "las" | "laz" => Self::Las,
            "tif" | "tiff" => Self::GeoTiff,
            "node" => Self::Node,
            "vtp" => Self::Vtp,
            "mod" => Self::Imod,
            "roi" | "zip" => Self::ImageJ,
            "csv" | "tsv" | "txt" | "xyz" | "pts" | "table" => Self::Table,
            _ => {
                return MeshFormat::of(extension)
                    .map(Self::Mesh)
                    .or(shape_reader(extension).map(Self::Shapes));
            }
        })
    }

    /// Knows a format by its first `bytes`, which as text are `start`. What is no other is a table.
    fn sniffed(bytes: &[u8], start: &str) -> Self {
        match bytes {
            _ if dicom::is_marked(bytes) => Self::Dicom,
            _ if bytes.starts_with(npy::MAGIC) => Self::Npy,
            _ if bytes.starts_with(imod::MAGIC) => Self::Imod,
            _ if imagej::is_marked(bytes) => Self::ImageJ,
            _ if geotiff::is_marked(bytes) => Self::GeoTiff,
            [b'L', b'A', b'S', b'F', ..] => Self::Las,
            [b'g', b'l', b'T', b'F', 2, ..] => Self::Mesh(MeshFormat::Glb),
            [b'p', b'l', b'y', b'\r' | b'\n', ..] => Self::Mesh(MeshFormat::Ply),
            _ if start.contains("<VTKFile") && start.contains("<UnstructuredGrid") => {
                Self::Mesh(MeshFormat::Vtu)
            }
            _ if start.contains("<VTKFile") => Self::Vtp,
            _ => sniffed_shape_reader(bytes, start).map_or(Self::Table, Self::Shapes),
        }
    }
}

/// The reader for files of shapes with this extension.
fn shape_reader(extension: &str) -> Option<ShapeReader> {
    Some(match extension {
        "geojson" | "json" | "geojsonl" | "geojsons" | "jsonl" | "ndjson" => geojson::read,
        "wkt" | "ewkt" => wkt::read,
        "shp" => |source| if_built!("shapefile", shp::read(source)),
        "fgb" => |source| if_built!("flatgeobuf", fgb::read(&source.bytes)),
        "poly" => triangle::read_poly,
        _ => return None,
    })
}

/// The reader for a file of shapes that has these `bytes`, and as text this `start`.
fn sniffed_shape_reader(bytes: &[u8], start: &str) -> Option<ShapeReader> {
    match bytes {
        _ if bytes.starts_with(&shp::MAGIC) => shape_reader("shp"),
        _ if bytes.starts_with(fgb::MAGIC) => shape_reader("fgb"),
        _ if geojson::is_marked(start) => shape_reader("json"),
        _ if wkt::is_marked(start) => shape_reader("wkt"),
        _ => None,
    }
}
