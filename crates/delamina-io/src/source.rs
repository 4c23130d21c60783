//! An input file and its format.

use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use crate::error::{Problem, Result, refuse};
use crate::{Selection, declared, dicom, npy, shapes, text};

pub(crate) const POINT_FORMATS: &str =
    "tables, .npy, .las, .laz, .node, .poly, .json, .geojson, .wkt, .shp, .vtp and DICOM structure sets";
pub(crate) const CONTOUR_FORMATS: &str = "DICOM structure sets, .vtp and tables with a `contour` column";

/// The bytes of a file of points or shapes.
pub(crate) struct Source<'a> {
    path: &'a Path,
    /// That of the path, or the format that was selected.
    pub(crate) extension: String,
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
        let extension = crate::format_name(path, selection.format.as_deref());
        let named = Format::named(&extension)?;
        if named.is_none() && selection.format.is_some() {
            refuse!("{extension:?} is not a format; points are read from {POINT_FORMATS}");
        }
        let bytes = load(path)?;
        let format = match named {
            Some(Format::Table) | None if selection.format.is_none() => Format::sniffed(&bytes)?,
            _ => named.unwrap_or(Format::Table),
        };
        let chooses_columns =
            !selection.columns.is_empty() || selection.plane_column.is_some() || selection.decimal.is_some();
        if chooses_columns && !matches!(format, Format::Table) {
            refuse!("--columns, --plane-column and --decimal are for tables");
        }
        if selection.name_column.is_some() && !matches!(format, Format::Table) {
            refuse!("--name-column is for tables");
        }
        if selection.structure.is_some() && !matches!(format, Format::Dicom | Format::Vtp | Format::Table) {
            refuse!("--roi is for {CONTOUR_FORMATS}");
        }
        Ok(Self { path, extension, selection, bytes, format })
    }

    /// The file's name without its extension.
    pub(crate) fn stem(&self) -> String {
        let stem = if crate::is_standard(self.path) { Path::new("input") } else { self.path };
        stem.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The file of the same stem with this extension, if there is one.
    pub(crate) fn sibling(&self, extension: &str) -> Result<Option<(PathBuf, Vec<u8>)>> {
        for path in siblings(self.path, extension) {
            match std::fs::read(&path) {
                Ok(bytes) => return Ok(Some((path, bytes))),
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                Err(error) => return Err(Problem::from(error).at(path.display())),
            }
        }
        Ok(None)
    }
}

/// `path` with `extension` in lower case, in upper case, and with a capital. Standard input has no siblings.
pub(crate) fn siblings(path: &Path, extension: &str) -> impl Iterator<Item = PathBuf> {
    let cases = [0, extension.len(), 1].map(|upper| extension[..upper].to_uppercase() + &extension[upper..]);
    cases.into_iter().filter(|_| !crate::is_standard(path)).map(|extension| path.with_extension(extension))
}

/// The bytes of the file at `path`, or of standard input.
pub(crate) fn load(path: &Path) -> Result<Vec<u8>> {
    let bytes = if crate::is_standard(path) {
        read_checked(io::stdin())?
    } else if path.is_dir() {
        return Err(Problem::system(ErrorKind::IsADirectory, "this is a folder; name a file in it"));
    } else {
        read_checked(std::fs::File::open(path)?)?
    };
    match bytes[..] {
        [] => refuse!("the file is empty"),
        [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', b'X', b'Z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            refuse!("this file is compressed; unpack it, or pipe it in and name the input -")
        }
        _ if bytes.starts_with(b"version https://git-lfs") => {
            refuse!("this is a Git LFS pointer, not the file that it stands for")
        }
        _ => Ok(bytes),
    }
}

/// All the bytes of `input`, unless the first of them declare a size beyond a limit.
fn read_checked(mut input: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.by_ref().take(declared::HEAD).read_to_end(&mut bytes)?;
    declared::check(&bytes)?;
    input.read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Format {
    fn named(extension: &str) -> Result<Option<Self>> {
        Ok(Some(match extension {
            "dcm" | "dicom" => Self::Dicom,
            "npy" => Self::Npy,
            "las" | "laz" => Self::Las,
            "node" => Self::Node,
            "vtp" => Self::Vtp,
            "csv" | "tsv" | "txt" | "xyz" | "pts" | "table" => Self::Table,
            "dbf" | "shx" | "prj" | "cpg" => refuse!("this is a part of a Shapefile; name the .shp file"),
            "npz" | "vtu" | "vtk" | "ply" | "obj" | "off" | "stl" | "glb" | "msh" | "ele" | "neigh" => {
                refuse!("this is a mesh; points are read from {POINT_FORMATS}")
            }
            _ => return Ok(shapes::reader(extension).map(Self::Shapes)),
        }))
    }

    /// Knows a format by its first bytes. Text that is no other is a table.
    fn sniffed(bytes: &[u8]) -> Result<Self> {
        let start = text::decode(&bytes[..bytes.len().min(1 << 10)]);
        Ok(match bytes {
            _ if dicom::is_marked(bytes) => Self::Dicom,
            _ if bytes.starts_with(npy::MAGIC) => Self::Npy,
            [b'L', b'A', b'S', b'F', ..] => Self::Las,
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                refuse!("this is a workbook or an archive; save the sheet as CSV, or unpack the file")
            }
            _ if start.contains("<VTKFile") => Self::Vtp,
            _ if start.trim_start().starts_with('<') => {
                refuse!("this is XML; points are read from {POINT_FORMATS}")
            }
            _ => shapes::sniffed(bytes, start.trim_start()).map_or(Self::Table, Self::Shapes),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_past_a_limit_is_refused_before_the_body_is_read() {
        let array = format!("{:117}\n", "{'descr': '<f8', 'fortran_order': False, 'shape': (300000000, 3)}");
        let mut lidar = vec![0; 227];
        lidar[..4].copy_from_slice(b"LASF");
        lidar[24..26].copy_from_slice(&[1, 2]);
        lidar[107..111].copy_from_slice(&300_000_000u32.to_le_bytes());
        let headers = [
            [b"\x93NUMPY\x01\x00\x76\x00", array.as_bytes()].concat(),
            lidar,
            b"ply\nformat ascii 1.0\nelement vertex 300000000\nend_header\n".to_vec(),
            br#"<VTKFile><PolyData><Piece NumberOfPoints="300000000">"#.to_vec(),
        ];
        for header in headers {
            let mut body = io::repeat(b' ').take(1 << 20);
            assert!(read_checked(header.as_slice().chain(&mut body)).is_err());
            assert!((1 << 20) - body.limit() <= declared::HEAD);
        }
    }
}
