//! Label maps as NumPy's arrays. The axes 0, 1 and 2 of an array are the i, j and k of its grid.

use std::io::Write;

use label_map::{Grid, LabelMap};

use super::npy::{Header, write_any_header};
use crate::base::error::{Result, refuse};
use crate::bytes::stream::{self, Stream};
use crate::data::labels::LabelFile;
use crate::formats::common::voxels::{self, Coding};

pub(crate) fn read_labels(stream: Stream<'_>) -> Result<LabelFile> {
    let (head, mut stream) = stream::peek(stream)?;
    let header = Header::of_labels(&head)?;
    let [width, height, depth] = header.shape[..] else {
        refuse!(
            "the array has the shape {:?}, and a label map has three dimensions",
            header.shape
        );
    };

    let grid = Grid::spaced([width, height, depth], [1.0; 3])?;
    let coding = Coding {
        scalar: header.scalar,
        scale: None,
    };
    stream::skip(&mut stream, header.length as u64)?;

    let mut segments;
    if header.by_columns {
        segments = voxels::read(&mut stream, &grid, coding)?;
    } else {
        // In C's order k changes fastest. The runs are found along k and then turned, so that no
        // voxel need be held.
        let transposed = Grid::spaced([depth, height, width], [1.0; 3])?;
        segments = voxels::read(&mut stream, &transposed, coding)?;
        for segment in &mut segments {
            segment.mask = segment.mask.sliced_across(0);
        }
    }

    let map = LabelMap::new(grid, segments);
    Ok(LabelFile {
        map,
        frame: Default::default(),
        has_spacing: false,
        warnings: Vec::new(),
    })
}

/// Writes the array in Fortran's order, which is that of the grid.
pub(crate) fn write_labels(out: &mut dyn Write, map: &LabelMap) -> Result<()> {
    let scalar = voxels::smallest_type(map);
    let shape = map.grid.size().map(|side| side as u64);
    let descr = format!("<{}{}", scalar.kind, scalar.size);
    write_any_header(out, &descr, "True", &shape)?;
    voxels::write(out, map)
}

/// What an array does not hold of `grid`, in a sentence.
pub(crate) fn label_loss(grid: &Grid) -> Option<String> {
    let plain = Grid::spaced(grid.size().map(|side| side as u64), [1.0; 3]);
    let message = "an array has only the voxels, so their spacing and their place are lost; \
        .nii.gz and .nrrd keep them";
    (plain != Ok(*grid)).then(|| message.to_owned())
}
