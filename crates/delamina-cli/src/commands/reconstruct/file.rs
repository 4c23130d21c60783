//! One input, from reading it to writing its solids.

use std::path::{Path, PathBuf};

use delamina::Control;
use delamina::MeshView;
use delamina::solid::{ContourError, Precision, Reconstruction, Solid};
use delamina_io::{MeshParts, Selection, Spelling};
use delamina_structures::{Contents, Input, Row, Subject, is_emptiness, worded};
use rayon::prelude::*;

use super::outcome::{Outcome, Seconds};
use super::summary::Summary;
use crate::destination::Destination;
use crate::stopwatch::Stopwatch;

/// What is to be done with each input.
pub(super) struct Plan<'a> {
    pub(super) selection: Selection,
    /// The names and patterns from `--roi`.
    pub(super) names: &'a [String],
    pub(super) options: Reconstruction,
    pub(super) control: Control,
    pub(super) precision: Precision,
    pub(super) surfaces: Option<Destination<'a>>,
    pub(super) volumes: Option<Destination<'a>>,
    pub(super) is_batch: bool,
}

/// A structure that was rebuilt.
struct Built<'a> {
    subject: &'a Subject,
    /// Its place among the rows.
    row: usize,
    solid: Solid,
    /// The solid before it was rounded to single precision, which may have spoiled its cells.
    unrounded: Option<Solid>,
    files: Vec<PathBuf>,
}

impl Plan<'_> {
    /// Reads `input`, and builds and writes its solids. What goes wrong is recorded in the outcome,
    /// so that a batch can go on.
    pub(super) fn rebuild(&self, input: &Input) -> Outcome {
        let mut stopwatch = Stopwatch::start();
        let path = &input.path;
        let contents = if self.is_batch {
            Contents::read_any(path, &self.selection, self.names)
        } else {
            Contents::read(path, &self.selection, self.names)
        };
        let contents = match contents {
            Ok(contents) => contents,
            Err(error) => return Outcome::failed(path, error),
        };
        let subjects = &contents.subjects;
        let matched = self.matched_names(&contents);
        let is_asked_for = self.names.is_empty() || !matched.is_empty();
        let has_rings = subjects.iter().any(Subject::has_rings);
        if is_asked_for && !has_rings && contents.malformed.is_empty() {
            let failed = Outcome::failed(path, self.lack_of_rings(path, subjects));
            return Outcome { matched, ..failed };
        }
        let read = stopwatch.lap();

        let mut outcome = Outcome {
            path: path.clone(),
            matched,
            skipped: subjects.iter().map(Subject::skipped).sum(),
            ..Outcome::default()
        };
        let mut built = self.build_all(&contents, &mut outcome);
        let compute = stopwatch.lap();

        let several = self.asks_for_several(&contents);
        self.write_all(input, &mut built, several, &mut outcome.rows);
        self.add_failures(&contents, &mut outcome);
        for built in &built {
            let warnings = &outcome.rows[built.row].warnings;
            let summary = Summary::new(path, built.subject, &built.solid, &built.files, warnings);
            outcome.summaries.push(summary);
        }
        let write = stopwatch.lap();
        outcome.seconds = Seconds {
            read,
            compute,
            write,
        };
        outcome
    }

    /// The names from `--roi` that chose something in `contents`.
    fn matched_names(&self, contents: &Contents) -> Vec<String> {
        let mut names = self.names.to_vec();
        for (unmatched, _) in &contents.unmatched {
            names.retain(|name| name != unmatched);
        }
        names
    }

    /// Whether the output must allow for several structures from `contents`.
    fn asks_for_several(&self, contents: &Contents) -> bool {
        let with_rings = contents
            .subjects
            .iter()
            .filter(|subject| subject.has_rings());
        let count = with_rings.count() + contents.malformed.len();

        // In a batch, the names of the files must not depend on how many structures a pattern or a
        // list of names happens to match in each input.
        let may_match_several = match self.names {
            [] => false,
            [name] => name.contains(['*', '?']),
            _ => true,
        };
        count > 1 || (self.is_batch && may_match_several)
    }

    /// The error for an input whose `subjects` have no closed contour.
    fn lack_of_rings(&self, path: &Path, subjects: &[Subject]) -> String {
        let names: Vec<_> = self.names.iter().map(|name| format!("{name:?}")).collect();
        let place = if names.is_empty() {
            String::new()
        } else {
            format!(" in {}", names.join(" or "))
        };
        let others = match subjects.iter().map(Subject::skipped).sum::<usize>() {
            0 => String::new(),
            skipped => format!(", and {skipped} open ones or points"),
        };
        format!(
            "{}: there are no closed contours{place}{others}",
            path.display()
        )
    }

    /// Rebuilds each subject, and gives it a row.
    fn build_all<'a>(&self, contents: &'a Contents, outcome: &mut Outcome) -> Vec<Built<'a>> {
        let subjects = &contents.subjects;
        // Only a structure that is built alone can say how much of the whole is done.
        let is_alone = !self.is_batch && subjects.len() == 1;
        let control = if is_alone {
            self.control.clone()
        } else {
            self.control.for_part()
        };
        let build = |subject: &Subject| subject.has_rings().then(|| self.build(subject, &control));
        let results: Vec<_> = subjects.par_iter().map(build).collect();

        // A structure without area is only a warning, unless nothing else comes of the file.
        let has_solids = results.iter().any(|result| matches!(result, Some(Ok(_))));
        let path = outcome.path.clone();
        let mut built = Vec::new();
        for (subject, result) in subjects.iter().zip(results) {
            let row_index = outcome.rows.len();
            let row = outcome.add_row(subject.name());
            row.warnings = subject.warnings();
            match result {
                Some(Ok((solid, unrounded))) => {
                    row.measure(&solid, subject.declared().unit);
                    for warning in &solid.warnings {
                        row.warnings
                            .push(worded(warning, subject.name(), Spelling::Flag));
                    }
                    row.warnings.extend_from_slice(&contents.warnings);
                    built.push(Built {
                        subject,
                        row: row_index,
                        solid,
                        unrounded,
                        files: Vec::new(),
                    });
                }
                Some(Err(error)) if has_solids && is_emptiness(&error) => {
                    row.warnings.push(subject.explain(&error, Spelling::Flag))
                }
                Some(Err(error)) => {
                    let problem = subject.explain(&error, Spelling::Flag);
                    row.errors.push(format!("{}: {problem}", path.display()));
                }
                None => {}
            }
        }
        built
    }

    /// The solid, and the same in double precision if its cells are wanted and it had to be
    /// rounded.
    fn build(
        &self,
        subject: &Subject,
        control: &Control,
    ) -> Result<(Solid, Option<Solid>), ContourError> {
        let options = subject
            .options(self.options.clone())
            .control(control.clone());
        let build = |precision| options.clone().precision(precision).solid(&subject.rings());
        let solid = build(self.precision)?;
        let mut unrounded = None;
        if solid.repairs.rounded && self.volumes.is_some() {
            unrounded = Some(build(Precision::Double)?);
        }
        Ok((solid, unrounded))
    }

    fn write_all(&self, input: &Input, built: &mut [Built<'_>], several: bool, rows: &mut [Row]) {
        if let Some(surfaces) = &self.surfaces {
            let meshes = built.iter().map(Built::surface).collect();
            let written = surfaces.write(&input.tag, meshes, several);
            record(written, built, rows);
        }
        if let Some(volumes) = &self.volumes {
            let points: Vec<_> = built
                .iter()
                .map(|built| built.solid_for_cells().all_points())
                .collect();
            let mut meshes = Vec::new();
            for (built, points) in built.iter().zip(&points) {
                meshes.push(built.volume(points));
            }
            let written = volumes.write(&input.tag, meshes, several);
            record(written, built, rows);
        }
    }

    /// Gives a row to each malformed structure, and to each name that chose nothing.
    fn add_failures(&self, contents: &Contents, outcome: &mut Outcome) {
        for (name, error) in &contents.malformed {
            outcome.add_row(name).errors.push(error.to_string());
        }
        // The files of a batch need not all have every structure.
        for (_, error) in &contents.unmatched {
            let row = outcome.add_row("");
            if self.is_batch {
                row.warnings.push(error.to_string())
            } else {
                row.errors.push(error.to_string())
            }
        }
    }
}

/// Gives each structure the file that was `written` for it, or gives its row the error.
fn record(written: Vec<anyhow::Result<PathBuf>>, built: &mut [Built<'_>], rows: &mut [Row]) {
    for (built, result) in built.iter_mut().zip(written) {
        match result {
            Ok(path) => built.files.push(path),
            Err(error) => rows[built.row].errors.push(error.to_string()),
        }
    }
}

impl<'a> Built<'a> {
    fn surface(&self) -> (&'a str, MeshParts<'_>) {
        self.named(self.solid.view().into())
    }

    /// The solid whose tetrahedra are written.
    fn solid_for_cells(&self) -> &Solid {
        self.unrounded.as_ref().unwrap_or(&self.solid)
    }

    fn volume<'b>(&'b self, points: &'b [[f64; 3]]) -> (&'a str, MeshParts<'b>) {
        let cells = &self.solid_for_cells().cells[..];
        self.named(MeshView::new(points, cells).into())
    }

    /// The stem for the structure's file, and `mesh` with what the input declares of the structure.
    fn named<'b>(&'b self, mut mesh: MeshParts<'b>) -> (&'a str, MeshParts<'b>) {
        mesh.name = Some(self.subject.name());
        mesh.colour = self.subject.colour();
        mesh.space = self.subject.declared().space;
        mesh.unit = self.subject.declared().unit;
        (&self.subject.stem, mesh)
    }
}
