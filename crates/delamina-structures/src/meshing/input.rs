//! The fields that are to be meshed, and what is known of each beside that.

use delamina_io::{Frame, LabelFile};
use geom_predicates::vector::median;
use section_field::{Caps, Field, Grid, Interpolation, Mask, Materials, resolution_of};

use super::{Meshing, SMOOTHING};
use crate::fields::{Fields, worded_for};
use crate::labels::doubt_of_spacing;
use crate::wording::worded_field;
use crate::{Contents, Rules, Source, StructureError};

/// The distance from a structure's input is measured at no more points than this.
const SAMPLES: usize = 10_000;

pub(super) struct Input {
    pub(super) materials: Materials,
    /// One for each of its fields.
    pub(super) origins: Vec<Origin>,
    pub(super) frame: Frame,
    /// The length under which the input shows nothing.
    pub(super) resolution: f64,
    pub(super) smoothing: f64,
    pub(super) warnings: Vec<String>,
    pub(super) errors: Vec<String>,
}

/// What the input says of one structure.
pub(super) struct Origin {
    /// Its label, or its number from 1.
    pub(super) material: u32,
    pub(super) name: String,
    pub(super) colour: Option<[u8; 3]>,
    pub(super) volume: f64,
    /// Whether the mesh should have that. Ends that were chosen change it on purpose.
    pub(super) keeps_volume: bool,
    /// Points of its contours, or of the faces of its voxels.
    pub(super) samples: Vec<[f64; 3]>,
    pub(super) warnings: Vec<String>,
}

impl Meshing {
    pub(super) fn input(&self, source: Source) -> Result<Input, StructureError> {
        match source {
            Source::Contours(contents) => self.of_contours(contents),
            Source::Labels { file, .. } => self.of_labels(*file),
        }
    }

    fn of_contours(&self, contents: Contents) -> Result<Input, StructureError> {
        let part = self.control.for_part();
        let rough = Fields::of(
            contents,
            &Interpolation::new().control(part.clone()),
            self.rules,
            self.spelling,
            &part,
        )?;
        let frame = rough.frame();
        let Fields {
            subjects,
            fields,
            warnings,
            errors,
        } = rough;
        let resolution = median(fields.iter().map(Field::resolution).collect()).unwrap_or_default();

        // A fit to sections that cut each other is smooth already.
        let default = |field: &Field| {
            if field.misfits().is_empty() {
                SMOOTHING * resolution
            } else {
                0.0
            }
        };
        let length = |field: &Field| self.smoothing.unwrap_or_else(|| default(field));
        let smoothing = fields.iter().map(length).fold(0.0, f64::max);
        let mut smooth = Vec::new();
        let mut origins = Vec::new();
        for ((material, subject), field) in subjects.into_iter().zip(fields) {
            let field = Interpolation::new()
                .smoothing(length(&field))
                .control(part.clone())
                .smooth(field)?;
            let mut warnings = subject.warnings();
            warnings.extend(
                field
                    .warnings()
                    .iter()
                    .map(|warning| worded_for(&subject, warning, self.spelling)),
            );
            origins.push(Origin {
                material,
                name: subject.name().to_owned(),
                colour: subject.colour(),
                volume: field.volume(),
                keeps_volume: self.rules.caps.is_none_or(|caps| caps == Caps::Half),
                samples: thinned(subject.rings().concat()),
                warnings,
            });
            smooth.push(field);
        }
        Ok(Input {
            materials: Materials::new(smooth),
            origins,
            frame,
            resolution,
            smoothing,
            warnings,
            errors,
        })
    }

    fn of_labels(&self, file: LabelFile) -> Result<Input, StructureError> {
        if self.rules != Rules::default() {
            return Err(self.refusal(
                "the options for planes, gaps and ends are for contours, and this is a label map",
            ));
        }
        let doubt = doubt_of_spacing(&file, self.voxels);
        let LabelFile {
            map,
            frame,
            mut warnings,
            ..
        } = file;
        warnings.extend(doubt.map(String::from));
        if map.segments.iter().all(|segment| segment.mask.is_empty()) {
            return Err(self.refusal("all its voxels are 0"));
        }
        // Gmsh and VTK number materials by `i32`, and 0 is the outside.
        let has_fit_labels = map
            .segments
            .iter()
            .all(|segment| (1..=i32::MAX.into()).contains(&segment.label));
        if !has_fit_labels {
            warnings.push(
                "some labels are negative or too large, so the materials are numbered from 1 instead"
                    .to_owned(),
            );
        }

        let resolution = resolution_of(&map.grid);
        let smoothing = self.smoothing.unwrap_or(SMOOTHING * resolution);
        let materials = Interpolation::new()
            .smoothing(smoothing)
            .control(self.control.for_part())
            .materials(&map)?;
        let mut origins = Vec::new();
        for ((number, segment), field) in (1..).zip(map.segments).zip(materials.fields()) {
            origins.push(Origin {
                material: if has_fit_labels {
                    segment.label as u32
                } else {
                    number
                },
                colour: segment.colour,
                volume: field.volume(),
                keeps_volume: true,
                samples: thinned(ends_of_rows(&segment.mask, &map.grid)),
                warnings: field
                    .warnings()
                    .iter()
                    .map(|one| worded_field(one, &segment.name, self.spelling))
                    .collect(),
                name: segment.name,
            });
        }
        Ok(Input {
            materials,
            origins,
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

fn thinned(points: Vec<[f64; 3]>) -> Vec<[f64; 3]> {
    // An even step would take only the starts of the rows.
    let step = points.len().div_ceil(SAMPLES) | 1;
    points.into_iter().step_by(step).collect()
}
