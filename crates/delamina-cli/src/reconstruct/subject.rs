//! One structure of the input: its rings, and errors that name places among them.

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use anyhow::{Result, anyhow, bail};
use delamina::BuildError;
use delamina::solid::{ContourError, PlaneName, Reconstruction, Solid};
use delamina_io::{PointFile, Selection, Structure, safe_file_name};

use crate::report::note;

pub(super) struct Subject {
    pub(super) structure: Structure,
    /// Its name as a file's, unlike that of any other structure.
    pub(super) stem: String,
    file: PointFile,
    /// Each closed contour: its number among all, from 1, and its points.
    closed: Vec<(usize, Range<usize>)>,
}

/// The structures, and the errors of those that are malformed.
pub(super) fn read(path: &Path, selection: &Selection) -> Result<(Vec<Subject>, Vec<anyhow::Error>)> {
    let (mut subjects, mut failures, mut stems) = (Vec::new(), Vec::new(), HashSet::new());
    for file in delamina_io::read_structures(path, selection)? {
        match file {
            Ok(file) if file.dimension != 3 => {
                bail!(
                    "{}: contours need three coordinates, and these have {}",
                    path.display(),
                    file.dimension
                )
            }
            Ok(file) => subjects.push(Subject::new(file, &mut stems)),
            Err(error) => failures.push(error.into()),
        }
    }
    if failures.is_empty() && subjects.iter().all(|subject| subject.closed.is_empty()) {
        let place = selection.structure.as_ref().map(|name| format!(" in {name:?}")).unwrap_or_default();
        let others = match subjects.iter().map(Subject::skipped).sum::<usize>() {
            0 => String::new(),
            skipped => format!(", and {skipped} open ones or points"),
        };
        bail!("{}: there are no closed contours{place}{others}", path.display());
    }
    Ok((subjects, failures))
}

/// Leaves out the `subjects` without closed contours, with warnings. Says how many other contours there are.
pub(super) fn keep_closed(subjects: &mut Vec<Subject>) -> usize {
    let skipped = subjects.iter().map(Subject::skipped).sum();
    for subject in subjects.iter().filter(|subject| subject.skipped() > 0) {
        let (name, skipped) = (&subject.structure.name, subject.skipped());
        note("warning", format!("structure {name:?}: open contours and points were skipped: {skipped}"));
    }
    for subject in subjects.iter().filter(|subject| subject.structure.contours.is_empty()) {
        note("warning", format!("structure {:?} has no contours", subject.structure.name));
    }
    subjects.retain(|subject| !subject.closed.is_empty());
    skipped
}

impl Subject {
    fn new(file: PointFile, stems: &mut HashSet<String>) -> Self {
        let (structure, mut closed, mut end) =
            (file.structures.first().cloned().unwrap_or_default(), Vec::new(), 0);
        for (number, (&size, &is_closed)) in (1..).zip(structure.contours.iter().zip(&structure.closed)) {
            end += size;
            closed.extend(is_closed.then_some((number, end - size..end)));
        }
        // Many file systems do not tell upper case from lower.
        let name = safe_file_name(&structure.name);
        let mut tries = [name.clone()].into_iter().chain((2..).map(|copy| format!("{name}-{copy}")));
        let stem = tries.find(|stem| stems.insert(stem.to_lowercase())).expect("the tries do not end");
        Self { structure, stem, file, closed }
    }

    pub(super) fn rings(&self) -> Vec<&[[f64; 3]]> {
        self.closed.iter().map(|(_, range)| &self.file.coordinates.as_chunks().0[range.clone()]).collect()
    }

    /// How many contours are open, or are points.
    pub(super) fn skipped(&self) -> usize {
        self.structure.contours.len() - self.closed.len()
    }

    /// Whether it may be on fewer than three planes, and so cannot show the spacing of the images.
    pub(super) fn may_be_thin(&self) -> bool {
        let rings = self.rings();
        let Some(first) = rings.iter().find(|ring| ring.len() > 2) else { return false };
        let is_level = first.iter().all(|p| p[2] == first[0][2]);
        let heights: HashSet<_> =
            rings.iter().filter_map(|ring| Some((ring.first()?[2] as f32).to_bits())).collect();
        !is_level || heights.len() < 8
    }

    pub(super) fn build(&self, options: &Reconstruction, path: &Path) -> Result<Solid> {
        options.solid(&self.rings()).map_err(|error| anyhow!("{}: {}", path.display(), self.explain(error)))
    }

    /// The number of the first contour on `plane`, from 1.
    pub(super) fn contour(&self, plane: PlaneName) -> usize {
        self.closed[plane.ring].0
    }

    fn explain(&self, error: ContourError) -> String {
        let place = |ring: usize, point: usize| self.file.place(self.closed[ring].1.start + point);
        let plane =
            |plane: PlaneName| format!("contour {} (height {})", self.contour(plane), plane.height as f32);
        let problem = match error {
            ContourError::OutOfRange { ring, point, value } => {
                return format!("{}: the coordinate {value:e} is beyond 1e60", place(ring, point));
            }
            ContourError::OffPlane { ring, point, distance, limit } => {
                let problem =
                    format!("the point is {distance:.3e} off its plane, and may move only {limit:.3e}");
                return format!("{}: {problem}; --snap TOL lets it move farther", place(ring, point));
            }
            ContourError::SectionsCut(a, b) => {
                format!("the sections of {} and {} cut each other", plane(a), plane(b))
            }
            ContourError::Tangled(at) => {
                format!("the rings on the plane of {} are too tangled to be parted", plane(at))
            }
            ContourError::NoThickness => format!("{error}; give it with --thickness D"),
            ContourError::BeyondSingle => format!("{error}; .ply, .obj and .vtp hold them"),
            ContourError::Build(BuildError::TooManyCells { limit }) if limit != delamina::MAX_CELLS => {
                format!("{error}, the limit of --max-cells")
            }
            _ => error.to_string(),
        };
        format!("structure {:?}: {problem}", self.structure.name)
    }
}
