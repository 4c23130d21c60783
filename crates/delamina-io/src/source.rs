//! An input file and its format.

use std::borrow::Cow;
use std::path::Path;

use crate::error::{Result, refuse};
use crate::input::Input;
use crate::mesh_file::MeshFormat;
use crate::{Selection, dicom, foreign, geotiff, imagej, imod, labels, npy, shapes, text};

pub(crate) const POINT_FORMATS: &str = "tables, .npy, .las, .laz, .tif, .node, .poly, .json, .geojson, .wkt, .shp, .fgb, \
    .vtp, DICOM structure sets, IMOD models, ImageJ's regions, and the meshes .npz, .vtu, .ele, .ply, .obj, .stl and .glb";
pub(crate) const CONTOUR_FORMATS: &str = "DICOM structure sets, .vtp, IMOD models, ImageJ's regions, \
    maps of polygons with heights, and tables with a `contour` column";

/// The bytes of a file of points or shapes.
pub(crate) struct Source<'a> {
    pub(crate) input: Input<'a>,
    /// That of the path, or the format that was selected.
    pub(crate) extension: String,
    pub(crate) selection: &'a Selection,
    pub(crate) bytes: Cow<'a, [u8]>,
    pub(crate) format: Format,
}

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Dicom,
    Npy,
    Las,
    GeoTiff,
    Node,
    Vtp,
    Imod,
    ImageJ,
    Mesh(MeshFormat),
    Shapes(shapes::Reader),
    Table,
}

impl<'a> Source<'a> {
    /// Reads the file, and checks that `selection` suits its format.
    pub(crate) fn open(input: Input<'a>, selection: &'a Selection) -> Result<Self> {
        Self::with(input, selection, || input.load())
    }

    /// Likewise, with the bytes that `load` gives. The first of the file are enough to know its
    /// format.
    pub(crate) fn with(
        input: Input<'a>,
        selection: &'a Selection,
        load: impl FnOnce() -> Result<Cow<'a, [u8]>>,
    ) -> Result<Self> {
        let extension = crate::format_name(input.name(), selection.format.as_deref());
        foreign::refuse_by_extension(&extension)?;
        labels::refuse_by_name(input.name(), selection.format.as_deref())?;
        let named = Format::named(&extension);
        if named.is_none() && selection.format.is_some() {
            refuse!("{extension:?} is not a format; points are read from {POINT_FORMATS}");
        }
        let bytes = load()?;
        let start = text::decode(&bytes[..bytes.len().min(1 << 10)]);
        let format = match named {
            // Other programs use the extensions of IMOD and ImageJ too, so these go by their marks.
            Some(Format::Table | Format::Imod | Format::ImageJ) | None
                if selection.format.is_none() =>
            {
                Format::sniffed(&bytes, start.trim_start())
            }
            _ => named.unwrap_or(Format::Table),
        };
        if matches!(format, Format::Table) {
            foreign::refuse_by_contents(&bytes, start.trim_start())?;
        }
        let chooses_columns = !selection.columns.is_empty()
            || selection.plane_column.is_some()
            || selection.decimal.is_some();
        if chooses_columns && !selection.is_for_several && !matches!(format, Format::Table) {
            refuse!("--columns, --plane-column and --decimal are for tables");
        }
        if selection.name_column.is_some() && !matches!(format, Format::Table | Format::Shapes(_)) {
            refuse!("--name-column is for tables and maps");
        }
        if selection.structure.is_some()
            && matches!(
                format,
                Format::Npy | Format::Las | Format::GeoTiff | Format::Node | Format::Mesh(_)
            )
        {
            refuse!("--roi is for {CONTOUR_FORMATS}");
        }
        Ok(Self {
            input,
            extension,
            selection,
            bytes,
            format,
        })
    }

    /// The file's name without its extension.
    pub(crate) fn stem(&self) -> String {
        let name = self.input.name();
        let stem = if crate::is_standard(name) {
            Path::new("input")
        } else {
            name
        };
        stem.file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }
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
                    .or(shapes::reader(extension).map(Self::Shapes));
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
            _ => shapes::sniffed(bytes, start).map_or(Self::Table, Self::Shapes),
        }
    }
}
