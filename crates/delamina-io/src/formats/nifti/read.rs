//! From a NIfTI file to its grid and its segments.

use std::array::from_fn;

use geom_predicates::Point3;
use label_map::Grid;

use super::header::{Header, Version};
use super::{TYPES, UNITS, header, quaternion};
use crate::Space;
use crate::base::error::{Result, refuse};
use crate::bytes::array::Scalar;
use crate::bytes::stream::Stream;
use crate::bytes::{gzip, stream};
use crate::data::axes::normal;
use crate::data::labels::{Frame, GridFile, LabelFile};
use crate::formats::common::voxels::{self, Coding, Rescaling};

pub(crate) fn read(stream: Stream<'_>) -> Result<LabelFile> {
    let (header, mut stream) = open(stream)?;
    let file = grid_of(&header)?;
    if !header.holds_voxels() {
        refuse!(
            "this is the header of a pair of .hdr and .img, which is not read; save them as one \
             .nii.gz"
        );
    }

    let further = &sides(&header)?[3..];
    if let Some(count) = further.iter().find(|&&side| side > 1) {
        refuse!(
            "it has {count} values for each voxel, and a label map has one; save one volume by \
             itself"
        );
    }

    let coding = coding(&header)?;

    // Some writers leave the offset at 0, though the voxels cannot start within the header.
    let start = header
        .integer(header::VOX_OFFSET)
        .max(header.version.first_voxel() as i64);
    stream::skip(&mut stream, start as u64 - header.bytes.len() as u64)?;
    let segments = voxels::read(&mut stream, &file.grid, coding)?;
    stream::finish(&mut stream)?;
    Ok(file.with_segments(segments))
}

pub(crate) fn read_grid(stream: Stream<'_>) -> Result<GridFile> {
    let (header, _) = open(stream)?;
    grid_of(&header)
}

/// The header, and what follows it.
fn open(mut stream: Stream<'_>) -> Result<(Header, Stream<'_>)> {
    if stream.fill_buf()?.starts_with(&gzip::MAGIC) {
        stream = gzip::unpacked(stream);
    }
    Ok((Header::read(&mut stream)?, stream))
}

/// The voxels along each of the seven axes. Those that the image lacks have one.
fn sides(header: &Header) -> Result<[u64; 7]> {
    let [count, sides @ ..] = header.numbers::<8>(header::DIM);
    if !(1.0..=7.0).contains(&count) {
        refuse!("the header is damaged: it declares {count} dimensions");
    }
    let used = &sides[..count as usize];
    if used.iter().any(|&side| side < 0.0) {
        refuse!("the header is damaged: it declares the sides {used:?}");
    }
    Ok(from_fn(|axis| {
        used.get(axis).map_or(1, |&side| side as u64)
    }))
}

fn grid_of(header: &Header) -> Result<GridFile> {
    let [width, height, depth, ..] = sides(header)?;
    let size = [width, height, depth];

    // The three low bits are the unit of length, and the others that of time.
    let unit_code = header.integer(header::XYZT_UNITS) & 7;
    let unit = UNITS
        .iter()
        .find(|(code, _)| *code == unit_code)
        .map(|&(_, millimetres)| millimetres);
    let mut frame = Frame {
        space: Some(Space::Ras),
        unit,
        reference: None,
    };
    let mut warnings = Vec::new();

    let grid = if header.integer(header::SFORM_CODE) > 0 {
        let (origin, mut steps) = sform(header);
        // An image of two dimensions need not say how thick it is.
        if depth == 1 && steps[2] == [0.0; 3] {
            steps[2] = normal(&steps[0], &steps[1]);
        }
        Grid::new(size, origin, steps)?
    } else if header.integer(header::QFORM_CODE) > 0 {
        let origin = header.numbers(header::QOFFSET);
        Grid::new(size, origin, qform_steps(header, size))?
    } else {
        frame.space = None;
        warnings.push(
            "it has neither an sform nor a qform, so only the spacing of its voxels is known, and \
             not their place"
                .to_owned(),
        );
        Grid::spaced(size, spacing(header, size))?
    };
    Ok(GridFile {
        grid,
        frame,
        warnings,
    })
}

/// The origin and the steps of the sform.
fn sform(header: &Header) -> (Point3, [Point3; 3]) {
    let rows = header.numbers::<12>(header::SROWS);
    let column = |at: usize| from_fn(|row| rows[4 * row + at]);
    (column(3), from_fn(column))
}

fn qform_steps(header: &Header, size: [u64; 3]) -> [Point3; 3] {
    let epsilon = if header.version == Version::One {
        f32::EPSILON.into()
    } else {
        f64::EPSILON
    };
    let axes = quaternion::axes(header.numbers(header::QUATERNION), epsilon);
    let mut lengths = spacing(header, size);
    // A rotation cannot mirror, so the sign of the third axis is stored apart.
    let [qfac] = header.numbers(header::PIXDIM);
    if qfac < 0.0 {
        lengths[2] = -lengths[2];
    }
    from_fn(|axis| axes[axis].map(|x| x * lengths[axis]))
}

/// The length of a voxel along each axis. Along an axis of one voxel, a writer may leave it at 0.
fn spacing(header: &Header, size: [u64; 3]) -> [f64; 3] {
    let [_, lengths @ ..] = header.numbers::<4>(header::PIXDIM);
    from_fn(|axis| {
        if size[axis] == 1 && lengths[axis] == 0.0 {
            1.0
        } else {
            lengths[axis].abs()
        }
    })
}

fn coding(header: &Header) -> Result<Coding> {
    let datatype = header.integer(header::DATATYPE);
    let Some(&(_, scalar)) = TYPES.iter().find(|(code, ..)| *code == datatype) else {
        match datatype {
            // RGB and RGBA.
            128 | 2304 => refuse!("this is a colour image, not a label map"),
            _ => refuse!(
                "its voxels have the datatype {datatype}, which is not read; save them as integers"
            ),
        }
    };

    // A slope of 0 means that nothing is scaled, and so by custom does NaN.
    let [slope, intercept] = header
        .numbers(header::SCALE)
        .map(|x: f64| if x.is_finite() { x } else { 0.0 });
    let scale = Rescaling { slope, intercept };
    let is_scaled = slope != 0.0 && scale != Rescaling::NONE;
    let scalar = Scalar {
        big_endian: header.big_endian,
        ..scalar
    };
    Ok(Coding {
        scalar,
        scale: is_scaled.then_some(scale),
    })
}
