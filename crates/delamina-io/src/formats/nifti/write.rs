//! From a label map to a NIfTI file.

use std::io::Write;

use geom_predicates::exact::{cross, dot};
use label_map::{Grid, LabelMap};

use super::header::{Header, Version};
use super::{TYPES, UNITS, header, quaternion};
use crate::Space;
use crate::base::error::{Result, refuse};
use crate::data::axes;
use crate::data::labels::Frame;
use crate::formats::common::voxels;

/// `NIFTI_INTENT_LABEL`.
const LABEL_INTENT: f64 = 1002.0;
/// `NIFTI_XFORM_SCANNER_ANAT`.
const SCANNER_FORM: f64 = 1.0;

/// The largest cosine between axes that count as square. DICOM's directions often have only five or
/// six digits.
const SQUARE: f64 = 1e-4;
/// The part of a voxel by which rounding may move the grid without a warning.
const UNNOTICED: f64 = 0.01;

pub(crate) fn write(out: &mut dyn Write, map: &LabelMap, frame: &Frame) -> Result<()> {
    let (grid, unit) = in_nifti_terms(&map.grid, frame)?;
    let mut header = Header::new(version(&grid));

    let [width, height, depth] = grid.size().map(|side| side as f64);
    let sides = [3.0, width, height, depth, 1.0, 1.0, 1.0, 1.0];
    header.set(header::DIM, &sides);
    let scalar = voxels::smallest_type(map);
    let known = TYPES.iter().find(|&&(_, known)| known == scalar);
    let (datatype, ..) = known.expect("NIfTI has each type of integers");
    header.set(header::DATATYPE, &[*datatype as f64]);
    header.set(header::BITPIX, &[8.0 * scalar.size as f64]);
    header.set(header::SCALE, &[1.0, 0.0]);
    header.set(header::INTENT_CODE, &[LABEL_INTENT]);
    if let Some(code) = unit.and_then(unit_code) {
        header.set(header::XYZT_UNITS, &[code as f64]);
    }
    set_forms(&mut header, &grid);

    out.write_all(&header.bytes)?;
    voxels::write(out, map)
}

/// What the file changes of `grid`, in sentences.
pub(crate) fn losses(grid: &Grid, frame: &Frame) -> Result<Vec<String>> {
    let (grid, unit) = in_nifti_terms(grid, frame)?;
    let mut losses = Vec::new();
    if let Some(own) = frame.unit
        && let Some(written) = unit
        && own != written
    {
        let name = if written < 1.0 {
            "micrometres"
        } else {
            "millimetres"
        };
        losses.push(format!(
            "NIfTI has no unit of {own} mm, so the coordinates are converted to {name}"
        ));
    }

    if version(&grid) == Version::One {
        let shift = shift_by_rounding(&grid)?;
        if shift > UNNOTICED {
            losses.push(format!(
                "NIfTI places the grid in 32 bits, which moves it by up to {shift:.2} voxels; \
                 .nrrd keeps its place"
            ));
        }
    }
    Ok(losses)
}

fn version(grid: &Grid) -> Version {
    if grid.size().iter().all(|&side| i16::try_from(side).is_ok()) {
        Version::One
    } else {
        Version::Two
    }
}

fn unit_code(unit: f64) -> Option<i64> {
    UNITS
        .iter()
        .find(|&&(_, known)| axes::is_same_unit(known, unit))
        .map(|&(code, _)| code)
}

/// `grid` in RAS and in a unit that NIfTI has, and the millimetres of that unit.
fn in_nifti_terms(grid: &Grid, frame: &Frame) -> Result<(Grid, Option<f64>)> {
    let grid = if frame.space == Some(Space::Lps) {
        grid.half_turned()
    } else {
        *grid
    };
    match frame.unit {
        Some(own) if unit_code(own).is_none() => {
            let written = if own < 1.0 { 0.001 } else { 1.0 };
            Ok((grid.scaled(own / written)?, Some(written)))
        }
        unit => Ok((grid, unit)),
    }
}

/// Sets the sform, and the qform unless the grid is sheared, which a rotation cannot express.
fn set_forms(header: &mut Header, grid: &Grid) {
    header.set(header::SFORM_CODE, &[SCANNER_FORM]);
    header.set(header::SROWS, grid.affine().as_flattened());

    // A rotation cannot mirror, so the sign of the third axis is stored apart, as `qfac`.
    let [x, y, z] = grid.steps().map(|step| axes::unit(&step));
    let qfac = dot(&cross(&x, &y), &z).signum();
    let [width, height, depth] = grid.spacing();
    let pixdim = [qfac, width, height, depth, 1.0, 1.0, 1.0, 1.0];
    header.set(header::PIXDIM, &pixdim);

    let cosines = [dot(&x, &y), dot(&y, &z), dot(&z, &x)];
    if cosines.iter().all(|cosine| cosine.abs() <= SQUARE) {
        let rotation = quaternion::of_axes([x, y, z.map(|part| part * qfac)]);
        header.set(header::QFORM_CODE, &[SCANNER_FORM]);
        header.set(header::QUATERNION, &rotation);
        header.set(header::QOFFSET, &grid.point([0.0; 3]));
    }
}

/// How far a corner of `grid` moves at most, in voxels, when its affine is rounded to `f32`.
fn shift_by_rounding(grid: &Grid) -> Result<f64> {
    let size = grid.size();
    let affine = grid.affine().map(|row| row.map(|x| f64::from(x as f32)));
    let Ok(rounded) = Grid::from_affine(size.map(|side| side as u64), affine) else {
        refuse!("NIfTI places the grid in 32 bits, which cannot hold its coordinates; write .nrrd");
    };
    Ok(rounded.shift_from(grid))
}
