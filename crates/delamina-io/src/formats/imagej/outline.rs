//! The shape of one region, as polygons and lines.

use super::curves::{self, Point};
use crate::base::error::{Result, refuse};
use crate::base::limits;
use crate::bytes::big_endian::BigEndian;

/// The offsets of fields in the header, and where it ends.
const TYPE: usize = 6;
/// Top, left, bottom and right.
const BOUNDS: usize = 8;
const COUNT: usize = 16;
/// The ends of a line, or the corner and the size of a box, or a count too great for its own field.
const EXTRA: usize = 18;
const COMPOSITE_LENGTH: usize = 36;
const SUBTYPE: usize = 48;
const OPTIONS: usize = 50;
const CORNER_DIAMETER: usize = 54;
const COORDINATES: usize = 64;

/// The bits of the options.
const SPLINE: u16 = 1;
const SUB_PIXEL: u16 = 1 << 7;

/// The types of regions.
const POLYGON: u8 = 0;
const RECTANGLE: u8 = 1;
const OVAL: u8 = 2;
const LINE: u8 = 3;
const FREE_LINE: u8 = 4;
const POLYLINE: u8 = 5;
const FREEHAND: u8 = 7;
const TRACED: u8 = 8;
const ANGLE: u8 = 9;
const POINTS: u8 = 10;

/// The subtypes of a rectangle that holds a text or a picture, and outlines nothing.
const OVERLAYS: [u16; 2] = [1, 4];

/// A polygon, a line, or a set of points.
pub(super) struct Path {
    pub(super) points: Vec<Point>,
    pub(super) is_closed: bool,
}

impl Path {
    /// The outline of an area. ImageJ puts whole coordinates at the corners of pixels for areas,
    /// but at their centres for lines and points, so an area is shifted by half a pixel.
    fn around_area(mut points: Vec<Point>) -> Self {
        points.dedup();
        if points.len() > 1 && points.first() == points.last() {
            points.pop();
        }
        let points: Vec<_> = points
            .into_iter()
            .map(|point| point.map(|x| x - 0.5))
            .collect();
        Self {
            is_closed: points.len() >= 3,
            points,
        }
    }

    fn open(points: Vec<Point>) -> Self {
        Self {
            points,
            is_closed: false,
        }
    }
}

pub(super) fn is_spline(file: BigEndian<'_>) -> Result<bool> {
    Ok(file.u16(OPTIONS)? & SPLINE != 0)
}

/// The polygons and lines of the region in `file`, which is of this `version` of the format.
pub(super) fn paths(file: BigEndian<'_>, version: u16) -> Result<Vec<Path>> {
    let composite_length = file.size(COMPOSITE_LENGTH)?;
    if composite_length > 0 {
        return composite(&file.reals(COORDINATES, composite_length)?);
    }
    // Polygons got fractions in version 222, and boxes in the next.
    let is_sub_pixel = file.u16(OPTIONS)? & SUB_PIXEL != 0;
    let vertices = || vertices(file, is_sub_pixel && version >= 222);
    let corners = || corners(file, is_sub_pixel && version >= 223);
    let [kind] = file.bytes(TYPE)?;
    let path = match kind {
        POLYGON | FREEHAND | TRACED => Path::around_area(vertices()?),
        RECTANGLE if OVERLAYS.contains(&file.u16(SUBTYPE)?) => Path::open(corners()?.to_vec()),
        RECTANGLE => {
            let corners = corners()?;
            let diameter = file.u16(CORNER_DIAMETER)?;
            Path::around_area(curves::rounded_box(corners, diameter.into()))
        }
        OVAL => Path::around_area(curves::rounded_box(corners()?, f64::INFINITY)),
        LINE => Path::open(file.vector::<4>(EXTRA)?.as_chunks().0.to_vec()),
        FREE_LINE | POLYLINE | ANGLE | POINTS => Path::open(vertices()?),
        _ => refuse!("its region has the type {kind}, which is none of ImageJ's"),
    };
    Ok(vec![path])
}

/// A coordinate of 16 bits. ImageJ lets a region start up to 5000 pixels before its image. A value
/// that would be less than that as a signed number is unsigned, and so beyond 32,767.
fn whole(bytes: [u8; 2]) -> f64 {
    let signed = i16::from_be_bytes(bytes);
    if signed < -5000 {
        u16::from_be_bytes(bytes).into()
    } else {
        signed.into()
    }
}

/// The least and the greatest corner of the region's box.
fn corners(file: BigEndian<'_>, is_sub_pixel: bool) -> Result<[Point; 2]> {
    if is_sub_pixel {
        let [x, y, width, height] = file.vector(EXTRA)?;
        return Ok([[x, y], [x + width, y + height]]);
    }
    let side = |index: usize| file.bytes(BOUNDS + 2 * index).map(whole);
    Ok([[side(1)?, side(0)?], [side(3)?, side(2)?]])
}

/// All x come before all y: first as whole numbers from the corner of the box, and then perhaps as
/// floats from the origin.
fn vertices(file: BigEndian<'_>, is_sub_pixel: bool) -> Result<Vec<Point>> {
    let count = match file.u16(COUNT)? {
        0 => file.size(EXTRA)?,
        count => count.into(),
    };
    limits::check_points(count as u64)?;
    let offsets = file.items(COORDINATES, 2 * count)?;
    if is_sub_pixel {
        let numbers = file.reals(COORDINATES + 4 * count, 2 * count)?;
        return Ok((0..count)
            .map(|at| [numbers[at], numbers[count + at]])
            .collect());
    }
    let [[left, top], _] = corners(file, false)?;
    Ok((0..count)
        .map(|at| [left + whole(offsets[at]), top + whole(offsets[count + at])])
        .collect())
}

/// The rings of a composite shape. Each of its steps is a code, and then its points: those of a
/// move (0), a line (1), a quadratic (2) or cubic curve (3), or none for the end of a ring (4).
fn composite(mut numbers: &[f64]) -> Result<Vec<Path>> {
    let mut rings: Vec<Vec<Point>> = Vec::new();
    let mut total = 0;
    while let [code, rest @ ..] = numbers {
        let count = match code {
            0.0 | 1.0 => 1,
            2.0 => 2,
            3.0 => 3,
            4.0 => 0,
            _ => refuse!("its composite shape is damaged: {code} is no kind of step"),
        };

        let Some((step, rest)) = rest.split_at_checked(2 * count) else {
            refuse!("its composite shape ends within a step");
        };
        numbers = rest;
        let points = step.as_chunks().0;
        match rings.last_mut() {
            _ if *code == 0.0 => rings.push(points.to_vec()),
            _ if points.is_empty() => {}
            Some(ring) => total += curves::extend(ring, points),
            None => refuse!("its composite shape is damaged: it does not start with a move"),
        }
        limits::check_points(total as u64)?;
    }
    Ok(rings.into_iter().map(Path::around_area).collect())
}
