//! From an NRRD file to its grid and its segments.

use std::path::{Path, PathBuf};

use label_map::{Grid, Segment};

use super::body::Body;
use super::geometry::Axes;
use super::header::Header;
use super::{body, geometry, segments};
use crate::base::error::{Result, refuse};
use crate::base::limits;
use crate::bytes::input::Input;
use crate::bytes::stream::Stream;
use crate::data::labels::{GridFile, LabelFile};

pub(crate) fn read<'a>(mut stream: Stream<'a>, input: Input<'a>) -> Result<LabelFile> {
    let header = Header::read(&mut stream)?;
    let axes = Axes::of(&header)?;
    let file = geometry::grid(&header, &axes)?;
    let descriptions = segments::descriptions(&header)?;
    if let Some(layer_axis) = axes.others.first()
        && (descriptions.is_empty() || axes.others.len() > 1)
    {
        refuse!(
            "it has {} values for each voxel, and is no segmentation of 3D Slicer; save one \
             volume by itself",
            axes.sizes[*layer_axis]
        );
    }

    let layers = read_layers(&header, &axes, &file.grid, stream, input)?;
    let segments = segments::described(layers, descriptions)?;
    Ok(LabelFile {
        has_spacing: geometry::has_spacing(&header),
        ..file.with_segments(segments)
    })
}

/// The segments of each layer, which is 3D Slicer's word for one array of labels. There are several
/// only where segments overlap.
fn read_layers<'a>(
    header: &Header,
    axes: &Axes,
    grid: &Grid,
    stream: Stream<'a>,
    input: Input<'a>,
) -> Result<Vec<Vec<Segment>>> {
    let layer_axis = axes.others.first().copied();
    let count = layer_axis.map_or(1, |axis| axes.sizes[axis]);
    limits::check_layers(count)?;
    let values = grid.size().iter().map(|&side| side as u64).product::<u64>() * count;
    let mut body = Body::open(header, values, stream, input)?;

    // If their axis changes fastest, the layers are interleaved. If slowest, they follow each
    // other.
    let is_first = |layer_axis: usize| axes.spatial.iter().all(|&axis| layer_axis < axis);
    let is_last = |layer_axis: usize| axes.spatial.iter().all(|&axis| layer_axis > axis);
    let mut layers = Vec::new();
    if layer_axis.is_none_or(is_first) {
        layers = body.read(grid, count as usize)?;
    } else if layer_axis.is_some_and(is_last) {
        for _ in 0..count {
            layers.extend(body.read(grid, 1)?);
        }
    } else {
        refuse!(
            "the axis of its layers lies between those of space; it is read only as the first or \
             the last"
        );
    }
    body.finish()?;
    Ok(layers)
}

pub(crate) fn read_grid(mut stream: Stream<'_>) -> Result<GridFile> {
    let header = Header::read(&mut stream)?;
    geometry::grid(&header, &Axes::of(&header)?)
}

/// The file that holds the voxels of the header at `path`.
pub(crate) fn detached_data(path: &Path) -> Result<PathBuf> {
    let header = Header::read(&mut Input::Path(path).stream()?)?;
    body::data_path(path, header.required("data file")?)
}
