//! IMOD's binary models. After a header come chunks, each with a name of four letters, and a
//! contour belongs to the last object.
//!
//! The crate `imodfile` does not serve: it takes memory by the counts that a file declares, so a
//! damaged one ends the process.

use std::array::from_fn;

use crate::base::error::{Result, refuse};
use crate::base::limits;
use crate::bytes::big_endian::BigEndian;
use crate::bytes::text;
use crate::data::drawing::Drawing;
use crate::{Declared, PointFile};

pub(crate) const MAGIC: &[u8] = b"IMODV1.2";

/// The offsets of the model's fields in the file, and where its header ends.
const OBJECT_COUNT: usize = 148;
const AXIS_SCALES: usize = 184;
const PIXEL_SIZE: usize = 216;
const UNITS: usize = 220;
const FIRST_CHUNK: usize = 240;

/// The offsets of an object's fields after the name of its chunk, and their bytes in all.
const NAME_LENGTH: usize = 64;
const CONTOUR_COUNT: usize = 128;
const OBJECT_FLAGS: usize = 132;
const COLOUR: usize = 144;
const OBJECT_LENGTH: usize = 176;

/// The bytes before the points of a contour or a mesh.
const LIST_HEADER: usize = 16;

/// The flag of an open object or contour, and that of an object of scattered points.
const OPEN: u32 = 1 << 3;
const SCATTERED: u32 = 1 << 9;

/// An object whose contours are being read.
struct Object {
    drawing: Drawing,
    is_closed: bool,
    declared_contours: usize,
    contours: usize,
    /// The time of its first contour, and whether another has another.
    time: Option<u32>,
    mixes_times: bool,
}

/// Each object by itself.
pub(crate) fn read(bytes: &[u8]) -> Result<Vec<PointFile>> {
    if !bytes.starts_with(MAGIC) {
        refuse!("this is not a binary IMOD model: it does not start with IMODV1.2");
    }
    let file = BigEndian(bytes);
    let declared_objects = file.size(OBJECT_COUNT)?;
    limits::check_structures(declared_objects as u64)?;
    let scale = scale(file)?;
    let unit = millimetres(file.u32(UNITS)? as i32);

    let mut objects: Vec<Object> = Vec::new();
    let mut at = FIRST_CHUNK;
    loop {
        let name = file.bytes(at)?;
        at += name.len();
        let length = match &name {
            b"IEOF" => break,
            b"OBJT" => {
                let fields = BigEndian(file.part(at, OBJECT_LENGTH)?);
                objects.push(Object::new(fields, objects.len() + 1, unit)?);
                limits::check_structures(objects.len() as u64)?;
                OBJECT_LENGTH
            }
            b"CONT" => {
                let Some(object) = objects.last_mut() else {
                    refuse!("the file is damaged: a contour comes before any object")
                };
                let added = object.add_contour(file, at, scale);
                added.map_err(|problem| problem.at(object.latest_contour()))?
            }
            b"MESH" => mesh_length(file, at)?,
            // All other chunks start with their length.
            _ => 4 + file.part(at + 4, file.size(at)?)?.len(),
        };
        at += length;
    }

    if objects.len() < declared_objects {
        refuse!(
            "it declares {declared_objects} objects, and holds {}",
            objects.len()
        );
    }
    objects.into_iter().map(Object::finish).collect()
}

/// The bytes of the mesh whose fields start `at` this byte. Its vertices have three floats each,
/// and its indices four bytes.
fn mesh_length(file: BigEndian<'_>, at: usize) -> Result<usize> {
    let vertices = file.size(at)?;
    let indices = file.size(at + 4)?;
    let words = vertices.saturating_mul(3).saturating_add(indices);
    Ok(LIST_HEADER + 4 * file.items::<4>(at + LIST_HEADER, words)?.len())
}

/// The length of a pixel along each axis. A factor that is no positive number was never set.
fn scale(file: BigEndian<'_>) -> Result<[f64; 3]> {
    // Users type these as decimals, and the shortest digits of an `f32` give back what they typed.
    let typed = |x: f64| (x as f32).to_string().parse().unwrap_or(x);
    let factor = |x: f64| {
        if x > 0.0 && x.is_finite() {
            typed(x)
        } else {
            1.0
        }
    };
    let [pixel] = file.vector(PIXEL_SIZE)?.map(factor);
    Ok(file.vector(AXIS_SCALES)?.map(|scale| factor(scale) * pixel))
}

/// The length of the unit with this `code`, which is its power of ten in metres. But 0 is a pixel,
/// and 1 is a metre.
fn millimetres(code: i32) -> Option<f64> {
    match code {
        3 => Some(1e6),
        1 => Some(1e3),
        -2 => Some(10.0),
        -3 => Some(1.0),
        -6 => Some(1e-3),
        -9 => Some(1e-6),
        -10 => Some(1e-7),
        -12 => Some(1e-9),
        _ => None,
    }
}

impl Object {
    /// The object with these `fields`, which is the `number`-th of its model.
    fn new(fields: BigEndian<'_>, number: usize, unit: Option<f64>) -> Result<Self> {
        let name = text::before_zero(fields.part(0, NAME_LENGTH)?);
        let name = match text::decode(name).trim() {
            "" => format!("object {number}"),
            name => name.to_owned(),
        };

        let colour = fields
            .vector(COLOUR)?
            .map(|level| (255.0 * level).round() as u8);
        let declared = Declared {
            unit,
            ..Declared::default()
        };
        Ok(Self {
            drawing: Drawing::new(name, Some(colour), declared),
            is_closed: fields.u32(OBJECT_FLAGS)? & (OPEN | SCATTERED) == 0,
            declared_contours: fields.size(CONTOUR_COUNT)?,
            contours: 0,
            time: None,
            mixes_times: false,
        })
    }

    /// Adds the contour whose fields start `at` this byte, and gives its length.
    fn add_contour(&mut self, file: BigEndian<'_>, at: usize, scale: [f64; 3]) -> Result<usize> {
        self.contours += 1;
        let count = file.size(at)?;
        let flags = file.u32(at + 4)?;
        let time = file.u32(at + 8)?;
        limits::check_points(count as u64)?;

        let pixels = file.reals(at + LIST_HEADER, 3 * count)?;
        let scaled = |pixel: &[f64; 3]| from_fn(|axis| pixel[axis] * scale[axis]);
        let points: Vec<[f64; 3]> = pixels.as_chunks().0.iter().map(scaled).collect();

        // A stray click leaves a contour of one point, which is no ring.
        let is_closed = self.is_closed && flags & OPEN == 0 && count >= 3;
        self.drawing.add(&points, is_closed);
        if is_closed {
            let first_time = *self.time.get_or_insert(time);
            self.mixes_times |= time != first_time;
            // Sections are mostly across z, but a tomogram may be drawn on from the side.
            let is_across =
                |&axis: &usize| points.iter().all(|point| point[axis] == points[0][axis]);
            let thickness = (0..3).rev().find(is_across).map(|axis| scale[axis]);
            let declared = &mut self.drawing.file.declared;
            declared.spacing = declared.spacing.or(thickness);
        }
        Ok(LIST_HEADER + 12 * count)
    }

    /// The contour that was read last, in words.
    fn latest_contour(&self) -> String {
        let name = &self.drawing.structure.name;
        format!("structure {name:?}, contour {}", self.contours)
    }

    fn finish(mut self) -> Result<PointFile> {
        let name = &self.drawing.structure.name;
        if self.contours < self.declared_contours {
            refuse!(
                "structure {name:?} declares {} contours, and holds {}",
                self.declared_contours,
                self.contours
            );
        }

        if self.mixes_times {
            let warning = format!(
                "structure {name:?} has contours of several times, which are taken together"
            );
            self.drawing.file.warnings.push(warning);
        }
        Ok(self.drawing.finish())
    }
}
