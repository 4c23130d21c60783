//! Several files of points as one.

use std::path::{Path, PathBuf};

use crate::base::limits;
use crate::data::places::{FilePlaces, Places};
use crate::{CommonCrs, Crs, Error, PointData, PointFile, Selection, declare_crs, read_points};

impl PointFile {
    /// The points of all `paths`, numbered file after file. `crs` takes the place of the coordinate
    /// systems that they name.
    ///
    /// # Errors
    /// A file cannot be read, the files differ in their dimension or coordinate system, or the
    /// points are too many.
    #[doc(hidden)]
    pub fn read_all(
        paths: &[PathBuf],
        selection: &Selection,
        crs: Option<&Crs>,
    ) -> Result<Self, Error> {
        let selection = Selection {
            is_for_several: paths.len() > 1,
            ..selection.clone()
        };
        let mut files: Vec<(String, Self)> = Vec::new();
        let mut count = 0;
        for path in paths {
            let name = path.display().to_string();
            let mut file = read_points(path, &selection)?;
            if let Some(crs) = crs
                && let Some(warning) = declare_crs(&mut file.crs, crs)
            {
                file.warnings.push(format!("{name}: {warning}"));
            }

            if let Some((_, first)) = files.first() {
                check_dimension(path, file.dimension, &paths[0], first.dimension)?;
            }
            count += file.count() as u64;
            limits::check_points(count)
                .map_err(|problem| problem.at("all inputs together").alone())?;
            files.push((name, file));
        }

        if files.len() == 1 {
            let (_, only) = files.remove(0);
            return Ok(only);
        }
        Self::join(files)
    }

    /// `files` as one. Each is given with its name, and all have the same dimension.
    pub(crate) fn join(files: Vec<(String, Self)>) -> Result<Self, Error> {
        let data: Vec<_> = files
            .iter()
            .map(|(_, file)| (file.count(), &file.point_data))
            .collect();
        let mut joined = Self {
            point_data: PointData::join(&data),
            is_planar: true,
            planes: Some(Vec::new()),
            ..Self::default()
        };

        let mut common = CommonCrs::default();
        let mut places = Vec::new();
        for (name, file) in files {
            common.add(&name, file.crs.as_ref())?;
            let first = joined.count();
            places.push(FilePlaces {
                name,
                first,
                places: file.places,
            });

            // The labels of a file say nothing of another's planes, so they are shifted apart.
            match (&mut joined.planes, file.planes) {
                (Some(labels), Some(own)) => {
                    let shift = labels.iter().max().map_or(0, |last| last + 1);
                    labels.extend(own.iter().map(|label| label + shift));
                }
                _ => joined.planes = None,
            }
            joined.dimension = file.dimension;
            joined.coordinates.extend(file.coordinates);
            joined.is_planar &= file.is_planar;
            joined.declared.space = joined.declared.space.or(file.declared.space);
            if joined.columns.is_empty() {
                joined.columns = file.columns;
            }
            joined.withheld += file.withheld;
            for (class, count) in file.classes {
                *joined.classes.entry(class).or_default() += count;
            }
            joined.warnings.extend(file.warnings);
        }

        let (crs, doubts) = common.finish();
        joined.crs = crs;
        joined.warnings.extend(doubts);
        joined.places = Places::Files(places);
        Ok(joined)
    }
}

/// Checks that the points at `path`, of `dimension` coordinates, go with those of the `first`
/// input, which have `expected`.
pub(crate) fn check_dimension(
    path: &Path,
    dimension: usize,
    first: &Path,
    expected: usize,
) -> Result<(), Error> {
    if dimension == expected {
        return Ok(());
    }
    let problem = format!(
        "its points have {dimension} coordinates, and those of {} have {expected}",
        first.display()
    );
    Err(Error::about(path, problem))
}
