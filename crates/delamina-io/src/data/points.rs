//! Points as they were read, with all that the file says about them.

use std::collections::BTreeMap;
use std::path::Path;

use super::places::Places;
use crate::base::error::{Result, refuse};
use crate::base::limits;
use crate::{Crs, Declared, Error, Feature, PointData, Structure};

/// The points of a file, in its order. All their coordinates are finite.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PointFile {
    /// The coordinates of a point.
    pub dimension: usize,
    /// The points, one after another.
    pub coordinates: Vec<f64>,
    /// A label for each point, where the file says that points with one label are on one plane.
    pub planes: Option<Vec<u32>>,
    /// The columns of a table that gave the coordinates.
    pub columns: Vec<String>,
    /// The structures that were read, in the order of their points.
    pub structures: Vec<Structure>,
    /// Whether the file declares that its points are in the plane, so that a third coordinate is
    /// only a height.
    #[doc(hidden)]
    pub is_planar: bool,
    /// The coordinate system.
    pub crs: Option<Crs>,
    /// How many points of a LAS file are marked as withheld. They are left out.
    #[doc(hidden)]
    pub withheld: usize,
    /// How many of its other points are of each class, whether that was read or not.
    #[doc(hidden)]
    pub classes: BTreeMap<u8, usize>,
    /// What was left out or guessed, in sentences.
    pub warnings: Vec<String>,
    /// The markers and attributes of Triangle and TetGen.
    #[doc(hidden)]
    pub point_data: PointData,
    /// For each feature, the number of points up to its end, and the feature.
    pub(crate) features: Vec<(usize, Feature)>,
    /// What the file says of its structure, if it was read by itself.
    #[doc(hidden)]
    pub declared: Declared,
    /// Whether the points are the vertices of a map that has lines or polygons.
    pub(crate) has_edges: bool,
    pub(crate) places: Places,
}

impl PointFile {
    /// How many points there are.
    pub fn count(&self) -> usize {
        self.coordinates
            .len()
            .checked_div(self.dimension)
            .unwrap_or(0)
    }

    /// Where the point at `index` is in the file, in words.
    pub fn place(&self, index: usize) -> String {
        if let Places::Lines(_) | Places::Counted(..) = self.places {
            return self.places.name(index);
        }

        let mut left = index;
        for structure in &self.structures {
            for (contour, &size) in structure.contours.iter().enumerate() {
                if left < size {
                    return format!(
                        "structure {:?}, contour {}, point {}",
                        structure.name,
                        contour + 1,
                        left + 1
                    );
                }
                left -= size;
            }
        }
        self.places.name(index)
    }

    /// The feature that the point at `index` belongs to, in a map, or in a table whose columns were
    /// kept.
    #[doc(hidden)]
    pub fn feature(&self, index: usize) -> Option<&Feature> {
        let at = self.features.partition_point(|&(end, _)| end <= index);
        self.features.get(at).map(|(_, feature)| feature)
    }

    /// The first point without a height, in words. There is none unless the selection keeps such
    /// points.
    #[doc(hidden)]
    pub fn missing_height(&self) -> Option<String> {
        if self.dimension != 3 {
            return None;
        }
        let (points, _) = self.coordinates.as_chunks::<3>();
        let index = points.iter().position(|point| point[2].is_nan())?;
        Some(format!(
            "{}: this point has no height (it is NaN), and others have",
            self.place(index)
        ))
    }

    /// Checks that the file, which is at `path`, has no lines and no polygons, as a terrain by
    /// tiles requires.
    ///
    /// # Errors
    /// It has.
    #[doc(hidden)]
    pub fn check_has_no_edges(&self, path: &Path) -> std::result::Result<(), Error> {
        if self.has_edges {
            return Err(Error::about(
                path,
                "tiles take only points, and this has breaklines or outlines",
            ));
        }
        Ok(())
    }

    /// What the file says as a whole, without anything that it says of single points.
    pub(crate) fn without_points(self) -> Self {
        let Self {
            dimension,
            columns,
            is_planar,
            crs,
            withheld,
            classes,
            warnings,
            declared,
            ..
        } = self;
        Self {
            dimension,
            columns,
            is_planar,
            crs,
            withheld,
            classes,
            warnings,
            declared,
            ..Self::default()
        }
    }

    /// An empty file of points in space, to which [contours will be added](Self::add_contour).
    pub(crate) fn for_contours() -> Self {
        Self {
            dimension: 3,
            planes: Some(Vec::new()),
            ..Self::default()
        }
    }

    /// Adds a contour, on a plane of its own, to `structure`.
    pub(crate) fn add_contour(
        &mut self,
        structure: &mut Structure,
        points: &[[f64; 3]],
        closed: bool,
    ) {
        // The label of a plane is the index of its first point.
        let label = self.count() as u32;
        if let Some(labels) = &mut self.planes {
            labels.extend(std::iter::repeat_n(label, points.len()));
        }
        self.coordinates.extend(points.as_flattened());
        structure.contours.push(points.len());
        structure.closed.push(closed);
    }

    /// Checks that the points are not too many, and that all their coordinates are finite.
    pub(crate) fn checked(self) -> Result<Self> {
        self.checked_by(|_, x| x.is_finite())
    }

    /// As [`checked`](Self::checked), but a height may be NaN. The dimension must be 3.
    pub(crate) fn checked_but_for_heights(self) -> Result<Self> {
        self.checked_by(|at, x| x.is_finite() || (at % 3 == 2 && x.is_nan()))
    }

    /// Checks each coordinate by its position and its value.
    fn checked_by(self, is_allowed: impl Fn(usize, f64) -> bool) -> Result<Self> {
        limits::check_points(self.count() as u64)?;
        for (at, &x) in self.coordinates.iter().enumerate() {
            if !is_allowed(at, x) {
                let place = self.place(at / self.dimension);
                refuse!("{place}: the coordinate {x} is not finite");
            }
        }
        Ok(self)
    }
}
