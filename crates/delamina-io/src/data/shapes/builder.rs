//! Gathering shapes, whatever their format.

use std::ops::Range;

use super::{Geometry, Shape, ShapeFile};
use crate::base::error::{Result, refuse};
use crate::base::limits;
use crate::data::places::Places;
use crate::{CommonCrs, Crs, Feature};

/// A [`ShapeFile`] that is being read. A point is given as x, y, a height that may be absent or
/// NaN, and further numbers that are ignored.
pub(crate) struct Builder {
    points: Vec<[f64; 3]>,
    shapes: Vec<Shape>,
    features: Vec<Feature>,
    pub(crate) places: Places,
    crs: CommonCrs,
    pub(crate) warnings: Vec<String>,
}

impl Builder {
    pub(crate) fn new(places: Places) -> Self {
        Self {
            points: Vec::new(),
            shapes: Vec::new(),
            features: Vec::new(),
            places,
            crs: CommonCrs::default(),
            warnings: Vec::new(),
        }
    }

    /// Takes the coordinate system that this `part` of the file names, which must be that of the
    /// others.
    pub(crate) fn declare(&mut self, part: &str, crs: Option<Crs>) -> Result<()> {
        match crs {
            Some(crs) => self.crs.agree(part, Some(&crs)),
            None => Ok(()),
        }
    }

    /// How many points and shapes there are so far. A sound binary file has more bytes than that.
    pub(crate) fn count(&self) -> usize {
        self.points.len() + self.shapes.len()
    }

    /// Starts the feature that the next shapes belong to.
    pub(crate) fn start(&mut self, feature: Feature) {
        self.features.push(feature);
    }

    pub(crate) fn points(&mut self, points: impl IntoIterator<Item: AsRef<[f64]>>) -> Result<()> {
        let range = self.chain(points)?;
        self.add(Geometry::Points(range));
        Ok(())
    }

    pub(crate) fn line(&mut self, points: impl IntoIterator<Item: AsRef<[f64]>>) -> Result<()> {
        let range = self.chain(points)?;
        self.add(Geometry::Line(range));
        Ok(())
    }

    pub(crate) fn polygon(
        &mut self,
        rings: impl IntoIterator<Item: IntoIterator<Item: AsRef<[f64]>>>,
    ) -> Result<()> {
        let rings = rings
            .into_iter()
            .map(|ring| self.ring(ring))
            .collect::<Result<_>>()?;
        self.add(Geometry::Polygon(rings));
        Ok(())
    }

    /// Stores the points of a ring, without a closing repeat of the first. A last point at another
    /// height than the first is no repeat, and stays.
    pub(crate) fn ring(
        &mut self,
        points: impl IntoIterator<Item: AsRef<[f64]>>,
    ) -> Result<Range<usize>> {
        let start = self.chain(points)?.start;
        if let [first, .., last] = self.points[start..]
            && first[..2] == last[..2]
            && (first[2] == last[2] || last[2].is_nan())
        {
            self.points.pop();
        }
        Ok(start..self.points.len())
    }

    /// The points of a stored ring.
    pub(crate) fn stored(&self, ring: &Range<usize>) -> &[[f64; 3]] {
        &self.points[ring.clone()]
    }

    /// Adds a shape, whose points are stored, to the latest feature.
    pub(crate) fn add(&mut self, geometry: Geometry) {
        self.shapes.push(Shape {
            feature: self.features.len() as u32 - 1,
            geometry,
        });
    }

    pub(crate) fn finish(self) -> ShapeFile {
        let Self {
            points,
            shapes,
            features,
            places,
            crs,
            mut warnings,
        } = self;
        let (crs, doubts) = crs.finish();
        warnings.extend(doubts);

        let has_heights = points.iter().any(|point| !point[2].is_nan());
        let (dimension, coordinates) = if has_heights {
            (3, points.into_flattened())
        } else {
            (2, points.iter().flat_map(|&[x, y, _]| [x, y]).collect())
        };
        ShapeFile {
            dimension,
            coordinates,
            shapes,
            features,
            crs,
            warnings,
            places,
            ..ShapeFile::default()
        }
    }

    /// Stores `points`, and returns their indices.
    fn chain(&mut self, points: impl IntoIterator<Item: AsRef<[f64]>>) -> Result<Range<usize>> {
        let start = self.points.len();
        for numbers in points {
            self.points.push(point(numbers.as_ref())?);
        }
        limits::check_points(self.points.len().max(self.features.len()) as u64)?;
        Ok(start..self.points.len())
    }
}

fn point(numbers: &[f64]) -> Result<[f64; 3]> {
    let [x, y, ref rest @ ..] = *numbers else {
        refuse!("the point {numbers:?} lacks a coordinate")
    };
    let z = rest.first().copied().unwrap_or(f64::NAN);
    if let Some(wrong) = [x, y].into_iter().find(|value| !value.is_finite()) {
        refuse!("the coordinate {wrong} is not finite");
    }
    if z.is_infinite() {
        refuse!("the coordinate {z} is not finite");
    }
    Ok([x, y, z])
}
