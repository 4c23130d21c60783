//! An input file and its format.

use std::borrow::Cow;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::error::{Problem, Result, refuse};
use crate::{Selection, shapes};

pub(crate) const POINT_FORMATS: &str =
    "tables, .npy, .las, .laz, .node, .poly, .json, .geojson, .wkt, .shp, .vtp and DICOM structure sets";
pub(crate) const CONTOUR_FORMATS: &str = "DICOM structure sets, .vtp and tables with a `contour` column";

/// The bytes of a file of points or shapes.
pub(crate) struct Source<'a> {
    path: &'a Path,
    pub(crate) selection: &'a Selection,
    pub(crate) bytes: Vec<u8>,
    pub(crate) format: Format,
}

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Dicom,
    Npy,
    Las,
    Node,
    Vtp,
    Shapes(shapes::Reader),
    Table,
}

impl<'a> Source<'a> {
    /// Reads the file, and checks that `selection` suits its format.
    pub(crate) fn open(path: &'a Path, selection: &'a Selection) -> Result<Self> {
        let bytes = std::fs::read(path)?;
        let format = Format::of(&crate::extension(path), &bytes)?;
        let chooses_columns = !selection.columns.is_empty() || selection.plane_column.is_some();
        if chooses_columns && !matches!(format, Format::Table) {
            refuse!("--columns and --plane-column are for tables");
        }
        if selection.structure.is_some() && !matches!(format, Format::Dicom | Format::Vtp | Format::Table) {
            refuse!("--roi is for {CONTOUR_FORMATS}");
        }
        Ok(Self { path, selection, bytes, format })
    }

    /// The file's name without its extension.
    pub(crate) fn stem(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The file of the same stem with this extension, in lower or upper case, if there is one.
    pub(crate) fn sibling(&self, extension: &str) -> Result<Option<(PathBuf, Vec<u8>)>> {
        for extension in [extension.to_owned(), extension.to_uppercase()] {
            let path = self.path.with_extension(extension);
            match std::fs::read(&path) {
                Ok(bytes) => return Ok(Some((path, bytes))),
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                Err(error) => return Err(Problem::from(error).at(path.display())),
            }
        }
        Ok(None)
    }
}

impl Format {
    fn of(extension: &str, bytes: &[u8]) -> Result<Self> {
        if let Some(reader) = shapes::reader(extension) {
            return Ok(Self::Shapes(reader));
        }
        Ok(match extension {
            "dcm" | "dicom" => Self::Dicom,
            _ if bytes.get(128..132) == Some(b"DICM") => Self::Dicom,
            "npy" => Self::Npy,
            "las" | "laz" => Self::Las,
            "node" => Self::Node,
            "vtp" => Self::Vtp,
            "dbf" | "shx" => refuse!("this is a part of a Shapefile; name the .shp file"),
            "npz" | "vtu" | "ply" | "obj" | "stl" | "glb" | "msh" | "ele" => {
                refuse!("this is a mesh; points are read from {POINT_FORMATS}")
            }
            _ if bytes.trim_ascii_start().starts_with(b"<") => {
                refuse!("this is XML; points are read from {POINT_FORMATS}")
            }
            _ => Self::Table,
        })
    }
}

/// `bytes` as text, without a byte order mark. What is not UTF-8 is replaced.
pub(crate) fn text(bytes: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes))
}
