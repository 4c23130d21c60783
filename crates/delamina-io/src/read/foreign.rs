//! Formats that are not read, known well enough to be refused by name. Some would otherwise pass
//! for tables.

use crate::base::error::{Result, refuse};
use crate::bytes::number::is_number;
use crate::data::source::POINT_FORMATS;

/// What to do with such a file.
const TO_MAP: &str = "convert it to GeoJSON or FlatGeobuf, as with ogr2ogr";
const TO_RASTER: &str = "convert it to GeoTIFF, as with gdal_translate";
const TO_MESH: &str = "convert it to .vtu or .ply, as with meshio";
const TO_CLOUD: &str = "convert it to LAS or PLY";

/// Refuses a file whose `extension` is that of a format that is not read.
pub(super) fn refuse_by_extension(extension: &str) -> Result<()> {
    let (what, advice) = match extension {
        "dbf" | "shx" | "prj" | "cpg" => ("a part of a Shapefile", "name the .shp file"),
        "neigh" | "edge" => (
            "a part of a mesh of Triangle or TetGen",
            "name the .ele file",
        ),
        "dxf" => ("a DXF drawing", TO_MAP),
        "dwg" => ("a DWG drawing", TO_MAP),
        "gpkg" => ("a GeoPackage", TO_MAP),
        "kml" | "kmz" => ("KML", TO_MAP),
        "gml" => ("GML", TO_MAP),
        "gpx" => ("GPX", TO_MAP),
        "vtk" => ("VTK's legacy format", "save it as .vtu or .vtp"),
        "pvtp" | "pvtu" | "vtm" => ("a list of VTK files", "save them as one .vtu or .vtp"),
        "gltf" => ("glTF as text", "save it as .glb"),
        "off" => ("an OFF mesh", TO_MESH),
        "ptx" => ("a PTX scan, whose points have a transform", TO_CLOUD),
        _ => return Ok(()),
    };
    not_read(what, advice)
}

/// Refuses a file that would be read as a table, if its `bytes` show that it is something else. As
/// text they begin with `start`.
pub(super) fn refuse_by_contents(bytes: &[u8], start: &str) -> Result<()> {
    refuse_binary(bytes)?;
    refuse_text(start)
}

fn refuse_binary(bytes: &[u8]) -> Result<()> {
    match bytes {
        // A zip archive, or the container of the older workbooks of Excel.
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            refuse!("this is a workbook or an archive; save the sheet as CSV, or unpack the file")
        }
        [b'P', b'A', b'R', b'1', 0x15, ..] => not_read("Parquet", TO_MAP),
        _ if bytes.starts_with(b"SQLite format 3") => {
            not_read("a GeoPackage or another SQLite database", TO_MAP)
        }
        _ if bytes.starts_with(b"ASTM-E57") => not_read("an E57 scan", TO_CLOUD),
        _ => Ok(()),
    }
}

fn refuse_text(start: &str) -> Result<()> {
    if start.starts_with('<') {
        refuse!("this is XML; points are read from {POINT_FORMATS}");
    }

    let words: Vec<_> = start
        .split_whitespace()
        .take(8)
        .map(str::to_lowercase)
        .collect();
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let first_line = start.lines().next().unwrap_or_default();
    match words[..] {
        _ if is_esri_grid(&words) => not_read("a raster, an Esri ASCII grid", TO_RASTER),
        ["imod", count, ..] if count.parse::<u32>().is_ok() => refuse_text_model(),
        ["#", "imod", "ascii", ..] => refuse_text_model(),
        ["dsaa", ..] => not_read("a raster, a Surfer grid", TO_RASTER),
        ["north:", _, "south:", ..] => not_read("a raster, a GRASS ASCII grid", TO_RASTER),
        ["0", "section", ..] | ["autocad", "binary", "dxf", ..] => refuse_by_extension("dxf"),
        // 999 starts a comment of DXF.
        ["999", ..] if start.lines().any(|line| line.trim() == "SECTION") => {
            refuse_by_extension("dxf")
        }
        ["#", "vtk", "datafile", ..] => refuse_by_extension("vtk"),
        ["$meshformat", ..] => {
            refuse!("this is a Gmsh mesh; give it the extension .msh, or --from msh")
        }
        _ if first_line.trim() == "OFF" => refuse_by_extension("off"),
        _ => Ok(()),
    }
}

fn not_read(what: &str, advice: &str) -> Result<()> {
    refuse!("this is {what}, which is not read; {advice}")
}

fn refuse_text_model() -> Result<()> {
    refuse!(
        "this is an IMOD model as text, which is not read; save it from 3dmod, which writes the \
         binary form"
    )
}

/// Whether `words` start an Esri ASCII grid, whose header is pairs of a key and a number, in any
/// order.
fn is_esri_grid(words: &[&str]) -> bool {
    const KEYS: [&str; 10] = [
        "ncols",
        "nrows",
        "xllcorner",
        "yllcorner",
        "xllcenter",
        "yllcenter",
        "cellsize",
        "dx",
        "dy",
        "nodata_value",
    ];
    let is_entry = |pair: &[&str]| KEYS.contains(&pair[0]) && is_number(pair[1]);
    words.len() >= 4 && words.chunks_exact(2).take(2).all(is_entry)
}
