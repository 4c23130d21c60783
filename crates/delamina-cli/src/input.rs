//! The flags that say how to read an input, the way from its file to points with their planes, and
//! errors that name places in that file.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use clap::Args;
use delamina::{BuildError, FlatSet, InputError, PlaneSet, SnapError};
use delamina_io::{Decimal, PointFile, Selection};

use crate::parse::{distance, named};
use crate::report::{Report, warn};

/// How to read an input, where the file leaves that open.
#[derive(Args, Clone)]
pub(crate) struct Reading {
    /// The input's format, as an extension. The path - is standard input
    #[arg(long, value_name = "FORMAT")]
    pub(crate) from: Option<String>,
    /// A table's coordinate columns, by name or by number from 1
    #[arg(long, value_delimiter = ',', value_name = "X,Y[,Z]")]
    pub(crate) columns: Vec<String>,
    /// A table's decimal mark, where its values do not show it
    #[arg(long, value_name = "MARK", value_parser = named(Decimal::ALL, Decimal::name))]
    pub(crate) decimal: Option<Decimal>,
}

/// How to read an input of named structures.
#[derive(Args)]
pub(crate) struct StructureReading {
    #[command(flatten)]
    reading: Reading,
    /// A table's column that names the structures, or none [default: object, structure, roi, name
    /// or label]
    #[arg(long, value_name = "C")]
    name_column: Option<String>,
}

/// A file of points, with the flags that declare or find their planes.
#[derive(Args, Clone)]
pub(crate) struct Input {
    /// A table (.csv, .txt, .xyz), .npy, .las, .laz, a DICOM RT structure set, .vtp, or a map
    /// The vertices of a mesh will do too
    #[arg(value_name = "IN", verbatim_doc_comment)]
    pub(crate) path: PathBuf,
    #[command(flatten)]
    pub(crate) reading: Reading,
    /// The column that names each point's plane [default: plane, or else contour]
    #[arg(long, value_name = "COLUMN")]
    pub(crate) plane_column: Option<String>,
    /// Above three dimensions, the most dimensions that the points of one plane may span [default:
    /// one less than all]
    #[arg(long, value_name = "P")]
    pub(crate) flat_dimension: Option<usize>,
    /// Read only this structure
    #[arg(long, value_name = "NAME")]
    pub(crate) roi: Option<String>,
    /// Move each point, by at most TOL, exactly onto a plane that it shares with others
    #[arg(long, value_name = "TOL", value_parser = distance, allow_negative_numbers = true)]
    pub(crate) snap: Option<f64>,
}

impl Reading {
    pub(crate) fn selection(&self) -> Selection {
        let mut selection = Selection::default();
        selection.format = self.from.clone();
        selection.columns = self.columns.clone();
        selection.decimal = self.decimal;
        selection
    }
}

impl StructureReading {
    pub(crate) fn selection(&self) -> Selection {
        let mut selection = self.reading.selection();
        selection.name_column.clone_from(&self.name_column);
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
        let found = file.dimension;
        if !(2..=6).contains(&found) {
            let is_table = !file.columns.is_empty();
            let advice = if is_table {
                "; choose them with --columns"
            } else {
                ""
            };
            bail!("{path}: {}{advice}", InputError::Dimension { found });
        }
        if self.snap.is_some() && found != 3 {
            bail!("{path}: --snap needs points of three coordinates, and these have {found}");
        }
        if self.flat_dimension.is_some() && (found <= 3 || file.planes.is_none()) {
            bail!(
                "{path}: --flat-dimension needs points of more than three coordinates, with a \
                 plane column"
            );
        }
        Ok(file)
    }

    /// The flats that a `file` of more than three coordinates declares, verified exactly.
    pub(crate) fn declared_flats(&self, file: &PointFile) -> Result<Option<FlatSet>> {
        let labels = match &file.planes {
            Some(labels) if file.dimension > 3 => labels,
            _ => return Ok(None),
        };
        let max_dimension = self.flat_dimension.unwrap_or(usize::MAX);
        match delamina::flats_of_rows(&file.coordinates, file.dimension, labels, max_dimension) {
            Ok(flats) => Ok(Some(flats)),
            Err(error) => Err(self.explain(file, error.into())),
        }
    }

    /// Snaps the points if that was asked for, and returns their planes and the greatest move.
    pub(crate) fn snap(&self, file: &mut PointFile) -> Result<Option<(PlaneSet, f64)>> {
        let Some(tolerance) = self.snap else {
            return Ok(None);
        };
        let path = self.path.display();
        let points = file.coordinates.as_chunks_mut().0;
        match delamina::snap(points, file.planes.as_deref(), tolerance) {
            Ok(snapped) => Ok(Some((snapped.planes, snapped.greatest_move))),
            Err(SnapError::Input(InputError::OffPlane { index, distance })) => {
                bail!(
                    "{path}: {}: the point would move {distance:.3e} to its plane, more than \
                     --snap {tolerance:?}",
                    file.place(index)
                )
            }
            Err(SnapError::NoPlanes) => {
                bail!("{path}: no planes were found within --snap {tolerance:?} of the points")
            }
            Err(error) => bail!("{path}: {error}"),
        }
    }

    /// The coordinates of `points` on the paraboloid. For an error, `place` says where in the file
    /// the point with a given index is.
    pub(crate) fn lift(
        &self,
        points: &[[f64; 2]],
        place: impl Fn(usize) -> String,
    ) -> Result<Vec<f64>> {
        let lifted = delamina::lift(points).map_err(|error| {
            let path = self.path.display();
            let place = place(error.index);
            anyhow!("{path}: {place}: the point cannot be lifted, since x² + y² is too large")
        })?;
        Ok(lifted.into_flattened())
    }

    /// Words `error` with its place in the file and the flag that would help.
    pub(crate) fn explain(&self, file: &PointFile, error: BuildError) -> anyhow::Error {
        let path = self.path.display();
        let advice = match &error {
            BuildError::Input(InputError::OffPlane { index, distance }) => {
                let place = file.place(*index);
                return anyhow!(
                    "{path}: {place}: the point is {distance:.3e} off its plane; --snap TOL moves \
                     points onto their planes"
                );
            }
            BuildError::Input(InputError::OffFlat {
                index,
                dimension,
                distance,
            }) => {
                let place = file.place(*index);
                return anyhow!(
                    "{path}: {place}: the point is {distance:.3e} off its flat of dimension \
                     {dimension}"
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
        anyhow!("{path}: {error}{advice}")
    }
}

/// The planes that `file` declares, verified exactly.
pub(crate) fn declared_planes(file: &PointFile) -> Result<Option<PlaneSet>, InputError> {
    match &file.planes {
        Some(labels) if file.dimension == 3 => {
            let points = file.coordinates.as_chunks().0;
            PlaneSet::from_labels(points, labels).map(Some)
        }
        _ => Ok(None),
    }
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

/// Points of `dimension` coordinates each, as points of three. A missing z is 0.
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
