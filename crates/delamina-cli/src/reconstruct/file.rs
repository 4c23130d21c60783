//! One input, from reading it to writing its solids.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use delamina::Control;
use delamina::MeshView;
use delamina::solid::{ContourError, Precision, Reconstruction, Solid};
use delamina_io::{MeshParts, Selection, Spelling};
use delamina_structures::{Contents, Input, Row, Subject, is_emptiness, worded};
use rayon::prelude::*;

use super::summary::Summary;
use crate::destination::Destination;
use crate::report::laps;

/// What is to be done with each input.
pub(super) struct Plan<'a> {
    pub(super) selection: Selection,
    /// Those of `--roi`.
    pub(super) names: &'a [String],
    pub(super) options: Reconstruction,
    pub(super) control: Control,
    pub(super) precision: Precision,
    pub(super) surfaces: Option<Destination<'a>>,
    pub(super) volumes: Option<Destination<'a>>,
    pub(super) is_batch: bool,
}

/// What became of one input. It holds no mesh, so that a batch of any size fits in memory.
#[derive(Default)]
pub(super) struct Outcome {
    pub(super) path: PathBuf,
    /// One for each chosen structure, and for each thing that is wrong with the file as a whole.
    pub(super) rows: Vec<Row>,
    /// One for each structure that was rebuilt.
    pub(super) summaries: Vec<Summary>,
    /// Those of `--roi` that chose something in it.
    pub(super) matched: Vec<String>,
    /// How many contours are open, or are points.
    pub(super) skipped: usize,
    /// To read, to compute and to write.
    pub(super) seconds: [f64; 3],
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

impl Outcome {
    /// That of a file or folder from which nothing could be read.
    pub(super) fn failed(path: &Path, error: impl Display) -> Self {
        let mut outcome = Self {
            path: path.to_owned(),
            ..Self::default()
        };
        outcome.add_row("").errors.push(error.to_string());
        outcome
    }

    fn add_row(&mut self, name: &str) -> &mut Row {
        self.rows.push(Row::named(name));
        self.rows.last_mut().expect("a row was just added")
    }
}

impl Plan<'_> {
    pub(super) fn rebuild(&self, input: &Input) -> Outcome {
        let mut lap = laps();
        let path = &input.path;
        let read = if self.is_batch {
            Contents::read_any
        } else {
            Contents::read
        };
        let contents = match read(path, &self.selection, self.names) {
            Ok(contents) => contents,
            Err(error) => return Outcome::failed(path, error),
        };
        let Contents {
            subjects,
            malformed,
            ..
        } = &contents;
        let is_matched =
            |name: &&String| contents.unmatched.iter().all(|(other, _)| other != *name);
        let matched: Vec<_> = self.names.iter().filter(is_matched).cloned().collect();
        let is_asked_for = self.names.is_empty() || !matched.is_empty();
        if is_asked_for && malformed.is_empty() && !subjects.iter().any(Subject::has_rings) {
            return Outcome {
                matched,
                ..Outcome::failed(path, self.lack_of_rings(path, subjects))
            };
        }
        let read = lap();

        let mut outcome = Outcome {
            path: path.clone(),
            matched,
            ..Outcome::default()
        };
        outcome.skipped = subjects.iter().map(Subject::skipped).sum();
        let mut built = self.build_all(&contents, &mut outcome);
        let compute = lap();

        // Where a pattern chooses, the names of the files do not hang on how many structures it
        // happens to match.
        let is_one_name = matches!(self.names, [name] if !name.contains(['*', '?']));
        let drawn = subjects
            .iter()
            .filter(|subject| subject.has_rings())
            .count();
        let several = drawn + malformed.len() > 1
            || (self.is_batch && !is_one_name && !self.names.is_empty());
        self.write_all(input, &mut built, several, &mut outcome.rows);
        self.add_failures(&contents, &mut outcome);

        let summarise = |built: &Built<'_>| {
            Summary::new(
                path,
                built.subject,
                &built.solid,
                &built.files,
                &outcome.rows[built.row].warnings,
            )
        };
        outcome.summaries = built.iter().map(summarise).collect();
        outcome.seconds = [read, compute, lap()];
        outcome
    }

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
        for (at, (subject, result)) in subjects.iter().zip(results).enumerate() {
            let row = outcome.add_row(subject.name());
            row.warnings = subject.warnings();
            match result {
                Some(Ok((solid, unrounded))) => {
                    row.measure(&solid, subject.declared().unit);
                    row.warnings.extend(
                        solid
                            .warnings
                            .iter()
                            .map(|one| worded(one, subject.name(), Spelling::Flag)),
                    );
                    row.warnings.extend_from_slice(&contents.warnings);
                    built.push(Built {
                        subject,
                        row: at,
                        solid,
                        unrounded,
                        files: Vec::new(),
                    });
                }
                Some(Err(error)) if has_solids && is_emptiness(&error) => {
                    row.warnings.push(subject.explain(&error, Spelling::Flag))
                }
                Some(Err(error)) => row.errors.push(format!(
                    "{}: {}",
                    path.display(),
                    subject.explain(&error, Spelling::Flag)
                )),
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
        let is_spoiled = solid.repairs.rounded && self.volumes.is_some();
        Ok((
            solid,
            is_spoiled.then(|| build(Precision::Double)).transpose()?,
        ))
    }

    fn write_all(&self, input: &Input, built: &mut [Built<'_>], several: bool, rows: &mut [Row]) {
        let mut record = |built: &mut [Built<'_>], written: Vec<anyhow::Result<PathBuf>>| {
            for (built, result) in built.iter_mut().zip(written) {
                match result {
                    Ok(path) => built.files.push(path),
                    Err(error) => rows[built.row].errors.push(error.to_string()),
                }
            }
        };
        if let Some(surfaces) = &self.surfaces {
            let written = surfaces.write(
                &input.tag,
                built.iter().map(Built::surface).collect(),
                several,
            );
            record(built, written);
        }
        if let Some(volumes) = &self.volumes {
            let points: Vec<_> = built.iter().map(Built::all_points).collect();
            let meshes = built
                .iter()
                .zip(&points)
                .map(|(built, points)| built.volume(points))
                .collect();
            let written = volumes.write(&input.tag, meshes, several);
            record(built, written);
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

impl<'a> Built<'a> {
    fn surface(&self) -> (&'a str, MeshParts<'_>) {
        self.named(self.solid.view().into())
    }

    fn all_points(&self) -> Vec<[f64; 3]> {
        let solid = self.unrounded.as_ref().unwrap_or(&self.solid);
        solid.all_points()
    }

    fn volume<'b>(&'b self, points: &'b [[f64; 3]]) -> (&'a str, MeshParts<'b>) {
        let cells = &self.unrounded.as_ref().unwrap_or(&self.solid).cells[..];
        self.named(MeshView::new(points, cells).into())
    }

    fn named<'b>(&'b self, mut mesh: MeshParts<'b>) -> (&'a str, MeshParts<'b>) {
        mesh.name = Some(self.subject.name());
        mesh.colour = self.subject.colour();
        mesh.space = self.subject.declared().space;
        mesh.unit = self.subject.declared().unit;
        (&self.subject.stem, mesh)
    }
}
