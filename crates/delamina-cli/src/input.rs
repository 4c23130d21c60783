//! From the file to points with their planes, and errors that name places in that file.

use anyhow::{Result, anyhow, bail};
use delamina::{BuildError, FlatSet, InputError, PlaneSet, SnapError};
use delamina_io::{PointFile, Selection};

use crate::args::{Input, Reading};
use crate::report::{Report, warn};

impl Reading {
    pub(crate) fn selection(&self) -> Selection {
        let mut selection = Selection::default();
        selection.format = self.from.clone();
        selection.columns = self.columns.clone();
        selection.decimal = self.decimal;
        selection
    }
}

impl Input {
    pub(crate) fn selection(&self) -> Selection {
        let mut selection = self.reading.selection();
        selection.plane_column.clone_from(&self.plane_column);
        selection.structure.clone_from(&self.roi);
        selection
    }

    /// Reads points of two to six coordinates.
    pub(crate) fn read(&self, selection: &Selection) -> Result<PointFile> {
        self.checked(delamina_io::read_points(&self.path, selection)?)
    }

    /// Prints the warnings of `file`, and checks that its dimension suits the flags.
    pub(crate) fn checked(&self, file: PointFile) -> Result<PointFile> {
        warn(&file.warnings);
        let path = self.path.display();
        match file.dimension {
            found @ (..2 | 7..) => {
                let advice = if file.columns.is_empty() {
                    ""
                } else {
                    "; choose them with --columns"
                };
                bail!("{path}: {}{advice}", InputError::Dimension { found })
            }
            found if found != 3 && self.snap.is_some() => {
                bail!("{path}: --snap needs points of three coordinates, and these have {found}")
            }
            found if self.flat_dimension.is_some() && (found <= 3 || file.planes.is_none()) => {
                bail!(
                    "{path}: --flat-dimension needs points of more than three coordinates, with a plane column"
                )
            }
            _ => Ok(file),
        }
    }

    /// The flats that a `file` of more than three coordinates declares, verified exactly.
    pub(crate) fn declared_flats(&self, file: &PointFile) -> Result<Option<FlatSet>> {
        let most = self.flat_dimension.unwrap_or(usize::MAX);
        let verify =
            |labels| delamina::flats_of_rows(&file.coordinates, file.dimension, labels, most);
        let flats = file
            .planes
            .as_deref()
            .filter(|_| file.dimension > 3)
            .map(verify)
            .transpose();
        flats.map_err(|error| self.explain(file, error.into()))
    }

    /// Snaps the points if that was asked for, and returns their planes and the greatest move.
    pub(crate) fn snap(&self, file: &mut PointFile) -> Result<Option<(PlaneSet, f64)>> {
        let Some(tolerance) = self.snap else {
            return Ok(None);
        };
        let path = self.path.display();
        match delamina::snap(
            file.coordinates.as_chunks_mut().0,
            file.planes.as_deref(),
            tolerance,
        ) {
            Ok(snapped) => Ok(Some((snapped.planes, snapped.greatest_move))),
            Err(SnapError::Input(InputError::OffPlane { index, distance })) => {
                bail!(
                    "{path}: {}: the point would move {distance:.3e} to its plane, more than --snap {tolerance:?}",
                    file.place(index)
                )
            }
            Err(SnapError::NoPlanes) => {
                bail!("{path}: no planes were found within --snap {tolerance:?} of the points")
            }
            Err(error) => bail!("{path}: {error}"),
        }
    }

    /// The coordinates of `points` on the paraboloid.
    pub(crate) fn lift(
        &self,
        points: &[[f64; 2]],
        place: impl Fn(usize) -> String,
    ) -> Result<Vec<f64>> {
        delamina::lift(points)
            .map(Vec::into_flattened)
            .map_err(|error| {
                let path = self.path.display();
                let place = place(error.index);
                anyhow!("{path}: {place}: the point cannot be lifted, since x² + y² is too large")
            })
    }

    /// Words `error` with its place in the file and the flag that would help.
    pub(crate) fn explain(&self, file: &PointFile, error: BuildError) -> anyhow::Error {
        let advice = match &error {
            BuildError::Input(InputError::OffPlane { index, distance }) => {
                let path = self.path.display();
                let place = file.place(*index);
                return anyhow!(
                    "{path}: {place}: the point is {distance:.3e} off its plane; --snap TOL moves points onto their planes"
                );
            }
            BuildError::Input(InputError::OffFlat {
                index,
                dimension,
                distance,
            }) => {
                let path = self.path.display();
                let place = file.place(*index);
                return anyhow!(
                    "{path}: {place}: the point is {distance:.3e} off its flat of dimension {dimension}"
                );
            }
            BuildError::NotOn(_) if self.snap.is_none() => {
                "; if they are near such planes, --snap TOL moves them there"
            }
            BuildError::TooManyCells { limit } if *limit != delamina::MAX_CELLS => {
                ", the limit of --max-cells"
            }
            BuildError::TooManyCells { .. } => "; --stream and --memory have no limit",
            BuildError::OutOfMemory => "; --stream --algorithm shelling keeps no cells in memory",
            _ => "",
        };
        anyhow!("{}: {error}{advice}", self.path.display())
    }
}

/// The planes that `file` declares, verified exactly.
pub(crate) fn declared_planes(file: &PointFile) -> Result<Option<PlaneSet>, InputError> {
    let labels = file.planes.as_deref().filter(|_| file.dimension == 3);
    labels
        .map(|labels| PlaneSet::from_labels(file.coordinates.as_chunks().0, labels))
        .transpose()
}

/// Starts a report with what was read, and how far it was moved.
pub(crate) fn describe(file: &PointFile, greatest_move: Option<f64>) -> Report {
    let mut report = Report::default();
    report.add("points", file.count());
    report.columns(&file.columns);
    report.survey(file.crs.as_ref(), file.withheld);
    if let Some(distance) = greatest_move {
        report.say("snapped", format!("by at most {distance:.3e}"));
        report.set("greatest_move", distance);
    }
    report
}

/// Points of two or three `coordinates` each, as points of three.
pub(crate) fn in_space(coordinates: &[f64], dimension: usize) -> Vec<[f64; 3]> {
    coordinates
        .chunks(dimension)
        .map(|p| [p[0], p[1], p.get(2).copied().unwrap_or(0.0)])
        .collect()
}

/// The x and y of points of `dimension` coordinates each.
pub(crate) fn in_plane(coordinates: &[f64], dimension: usize) -> Vec<[f64; 2]> {
    coordinates
        .chunks(dimension)
        .map(|p| [p[0], p[1]])
        .collect()
}
