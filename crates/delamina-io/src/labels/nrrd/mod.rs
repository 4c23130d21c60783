//! NRRD images, with the segments that 3D Slicer describes in a `.seg.nrrd`.
//!
//! No crate serves: the work lies in the space, the layers and the segments, and in reading the
//! voxels as a stream.

mod body;
mod geometry;
mod header;
mod segments;
mod write;

use std::path::{Path, PathBuf};

use label_map::{Grid, Segment};

use self::body::Body;
use self::geometry::Axes;
use self::header::Header;
pub(super) use self::write::write;
use super::stream::Stream;
use super::{GridFile, LabelFile};
use crate::error::{Result, refuse};
use crate::input::Input;
use crate::limits;

/// The kind and the size of each type of numbers, and its names. The first is the one that is
/// written.
const TYPES: [(char, usize, &[&str]); 10] = [
    ('u', 1, &["unsigned char", "uchar", "uint8", "uint8_t"]),
    ('i', 1, &["signed char", "int8", "int8_t"]),
    (
        'u',
        2,
        &[
            "unsigned short",
            "ushort",
            "unsigned short int",
            "uint16",
            "uint16_t",
        ],
    ),
    (
        'i',
        2,
        &[
            "short",
            "short int",
            "signed short",
            "signed short int",
            "int16",
            "int16_t",
        ],
    ),
    ('u', 4, &["unsigned int", "uint", "uint32", "uint32_t"]),
    ('i', 4, &["int", "signed int", "int32", "int32_t"]),
    (
        'u',
        8,
        &[
            "unsigned long long int",
            "unsigned long long",
            "ulonglong",
            "uint64",
            "uint64_t",
        ],
    ),
    (
        'i',
        8,
        &[
            "long long int",
            "long long",
            "longlong",
            "signed long long",
            "signed long long int",
            "int64",
            "int64_t",
        ],
    ),
    ('f', 4, &["float"]),
    ('f', 8, &["double"]),
];

/// The millimetres of each unit of length, and its names. The first is the one that is written.
const UNITS: [(f64, &[&str]); 6] = [
    (1.0, &["mm", "millimeter", "millimetre"]),
    (
        1e-3,
        &["um", "µm", "μm", "micron", "micrometer", "micrometre"],
    ),
    (1e-6, &["nm", "nanometer", "nanometre"]),
    (1e-7, &["angstrom", "å"]),
    (10.0, &["cm", "centimeter", "centimetre"]),
    (1000.0, &["m", "meter", "metre"]),
];

pub(super) fn read<'a>(mut stream: Stream<'a>, input: Input<'a>) -> Result<LabelFile> {
    let header = Header::read(&mut stream)?;
    let axes = Axes::of(&header)?;
    let file = geometry::grid(&header, &axes)?;
    let entries = segments::entries(&header)?;
    if let Some(list) = axes.others.first()
        && (entries.is_empty() || axes.others.len() > 1)
    {
        refuse!(
            "it has {} values for each voxel, and is no segmentation of 3D Slicer; save one volume by itself",
            axes.sizes[*list]
        );
    }
    let layers = read_layers(&header, &axes, &file.grid, stream, input)?;
    let segments = segments::described(layers, entries)?;
    Ok(LabelFile {
        has_spacing: geometry::has_spacing(&header),
        ..file.with_segments(segments)
    })
}

/// The segments of each layer. There are several only where segments overlap.
fn read_layers<'a>(
    header: &Header,
    axes: &Axes,
    grid: &Grid,
    stream: Stream<'a>,
    input: Input<'a>,
) -> Result<Vec<Vec<Segment>>> {
    let list = axes.others.first().copied();
    let count = list.map_or(1, |axis| axes.sizes[axis]);
    limits::check_layers(count)?;
    let values = grid.size().iter().map(|&side| side as u64).product::<u64>() * count;
    let mut body = Body::open(header, values, stream, input)?;

    let mut layers = Vec::new();
    if list.is_none_or(|list| axes.spatial.iter().all(|&axis| list < axis)) {
        layers = body.read(grid, count as usize)?;
    } else if list.is_some_and(|list| axes.spatial.iter().all(|&axis| list > axis)) {
        for _ in 0..count {
            layers.extend(body.read(grid, 1)?);
        }
    } else {
        refuse!(
            "the axis of its layers lies between those of space; it is read only as the first or the last"
        );
    }
    body.finish()?;
    Ok(layers)
}

pub(super) fn read_grid(mut stream: Stream<'_>) -> Result<GridFile> {
    let header = Header::read(&mut stream)?;
    geometry::grid(&header, &Axes::of(&header)?)
}

/// The file that holds the voxels of the header at `path`.
pub(super) fn detached_data(path: &Path) -> Result<PathBuf> {
    let header = Header::read(&mut Input::Path(path).stream()?)?;
    body::data_path(path, header.required("data file")?)
}
