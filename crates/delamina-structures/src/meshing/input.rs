//! The fields that are to be meshed, and what is known of each beside that.

use delamina_io::{Frame, LabelFile};
use geom_predicates::vector::median;
use section_field::{Caps, Field, Grid, Interpolation, Mask, Materials, resolution_of};

use super::options::{Meshing, SMOOTHING};
use crate::fields::{Fields, worded_for};
use crate::labels::spacing_warning;
use crate::wording::worded_field;
use crate::{Contents, Rules, Source, StructureError};

/// The distance from a structure's input is measured at no more points than this.
const SAMPLES: usize = 10_000;

pub(super) struct MeshInput {
    pub(super) materials: Materials,
    /// One for each of its fields.
    pub(super) structures: Vec<StructureInfo>,
    pub(super) frame: Frame,
    /// The length under which the input shows nothing.
    pub(super) resolution: f64,
    pub(super) smoothing: f64,
    pub(super) warnings: Vec<String>,
    pub(super) errors: Vec<String>,
}

/// What the input says of one structure.
pub(super) struct StructureInfo {
    /// Its label, or its number from 1.
    pub(super) material: u32,
    pub(super) name: String,
    pub(super) colour: Option<[u8; 3]>,
    pub(super) volume: f64,
    /// Whether the mesh should have that volume. Ends that were chosen change it on purpose.
    pub(super) keeps_volume: bool,
    /// Points of its contours, or of the faces of its voxels.
    pub(super) samples: Vec<[f64; 3]>,
    pub(super) warnings: Vec<String>,
}

impl Meshing {
    pub(super) fn input(&self, source: Source) -> Result<MeshInput, StructureError> {
        match source {
            Source::Contours(contents) => self.of_contours(contents),
            Source::Labels { file, .. } => self.of_labels(*file),
        }
    }

    fn of_contours(&self, contents: Contents) -> Result<MeshInput, StructureError> {
        let part = self.control.for_part();
        let interpolation = Interpolation::new().control(part.clone());
        let rough = Fields::of(contents, &interpolation, self.rules, self.spelling, &part)?;
        let frame = rough.frame();
        let Fields {
            subjects,
            fields,
            warnings,
            errors,
        } = rough;
        let resolution = median(fields.iter().map(Field::resolution).collect()).unwrap_or_default();

        let length = |field: &Field| match self.smoothing {
            Some(length) => length,
            None if field.misfits().is_empty() => SMOOTHING * resolution,
            // A field that was fitted to sections that cut each other is smooth already.
            None => 0.0,
        };
        let smoothing = fields.iter().map(length).fold(0.0, f64::max);
        let mut smooth = Vec::new();
        let mut structures = Vec::new();
        for ((material, subject), field) in subjects.into_iter().zip(fields) {
            let field = Interpolation::new()
                .smoothing(length(&field))
                .control(part.clone())
                .smooth(field)?;
            let mut warnings = subject.warnings();
            for warning in field.warnings() {
                warnings.push(worded_for(&subject, warning, self.spelling));
            }
            structures.push(StructureInfo {
                material,
                name: subject.name().to_owned(),
                colour: subject.colour(),
                volume: field.volume(),
                keeps_volume: self.rules.caps.is_none_or(|caps| caps == Caps::Half),
                samples: subsample(subject.rings().concat()),
                warnings,
            });
            smooth.push(field);
        }
        Ok(MeshInput {
            materials: Materials::new(smooth),
            structures,
            frame,
            resolution,
            smoothing,
            warnings,
            errors,
        })
    }

    fn of_labels(&self, file: LabelFile) -> Result<MeshInput, StructureError> {
        if self.rules != Rules::default() {
            return Err(self.refusal(
                "the options for planes, gaps and ends are for contours, and this is a label map",
            ));
        }
        let warning = spacing_warning(&file, self.voxels);
        let LabelFile {
            map,
            frame,
            mut warnings,
            ..
        } = file;
        warnings.extend(warning.map(String::from));
        if map.segments.iter().all(|segment| segment.mask.is_empty()) {
            return Err(self.refusal("all its voxels are 0"));
        }
        // Gmsh and VTK number materials by `i32`, and 0 is the outside.
        let are_labels_usable = map
            .segments
            .iter()
            .all(|segment| (1..=i32::MAX.into()).contains(&segment.label));
        if !are_labels_usable {
            warnings.push(
                "some labels are negative or too large, so the materials are numbered from 1 \
                 instead"
                    .to_owned(),
            );
        }

        let resolution = resolution_of(&map.grid);
        let smoothing = self.smoothing.unwrap_or(SMOOTHING * resolution);
        let materials = Interpolation::new()
            .smoothing(smoothing)
            .control(self.control.for_part())
            .materials(&map)?;
        let mut structures = Vec::new();
        for ((number, segment), field) in (1..).zip(map.segments).zip(materials.fields()) {
            structures.push(StructureInfo {
                material: if are_labels_usable {
                    segment.label as u32
                } else {
                    number
                },
                colour: segment.colour,
                volume: field.volume(),
                keeps_volume: true,
                samples: subsample(ends_of_rows(&segment.mask, &map.grid)),
                warnings: field
                    .warnings()
                    .iter()
                    .map(|one| worded_field(one, &segment.name, self.spelling))
                    .collect(),
                name: segment.name,
            });
        }
        Ok(MeshInput {
            materials,
            structures,
            frame,
            resolution,
            smoothing,
            warnings,
            errors: Vec::new(),
        })
    }
}

/// The middles of the faces at which the rows of `mask` start and end.
fn ends_of_rows(mask: &Mask, grid: &Grid) -> Vec<[f64; 3]> {
    let ends = mask
        .runs()
        .iter()
        .flat_map(|run| [run.start, run.end].map(|i| [i, run.row, run.slice].map(f64::from)));
    ends.map(|[i, j, k]| grid.point([i - 0.5, j, k])).collect()
}

/// At most [`SAMPLES`] of `points`, evenly spaced in their order.
fn subsample(points: Vec<[f64; 3]>) -> Vec<[f64; 3]> {
    // Starts and ends of rows alternate, so an even step would take only the starts. Setting the
    // lowest bit makes the step odd.
    let step = points.len().div_ceil(SAMPLES) | 1;
    points.into_iter().step_by(step).collect()
}
