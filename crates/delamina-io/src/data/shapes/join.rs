//! Several files of shapes as one.

use std::ops::Range;

use super::{Geometry, Shape, ShapeFile};
use crate::base::limits;
use crate::data::places::{FilePlaces, Places};
use crate::{CommonCrs, Error, Graph, PointData};

impl ShapeFile {
    /// The shapes of `files`, each given with its name. Points and features are numbered
    /// file after file.
    ///
    /// # Errors
    /// Their coordinate systems differ, or the points are too many.
    #[doc(hidden)]
    pub fn join(mut files: Vec<(String, Self)>) -> Result<Self, Error> {
        if files.len() == 1 {
            let (_, only) = files.remove(0);
            return Ok(only);
        }

        let mut common = CommonCrs::default();
        for (name, file) in &files {
            common.add(name, file.crs.as_ref())?;
        }
        let (crs, doubts) = common.finish();

        let count = files.iter().map(|(_, file)| file.count() as u64).sum();
        limits::check_points(count).map_err(|problem| problem.at("all inputs together").alone())?;

        let dimension = files
            .iter()
            .map(|(_, file)| file.dimension)
            .max()
            .unwrap_or(2);
        let data: Vec<_> = files
            .iter()
            .map(|(_, file)| (file.count(), &file.point_data))
            .collect();
        let mut joined = Self {
            dimension,
            crs,
            point_data: PointData::join(&data),
            ..Self::default()
        };

        let mut places = Vec::new();
        for (name, file) in files {
            places.push(FilePlaces {
                name,
                first: joined.features.len(),
                places: file.places.clone(),
            });
            joined.append(file);
        }
        joined.warnings.extend(doubts);
        joined.places = Places::Files(places);
        Ok(joined)
    }

    fn count(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    fn append(&mut self, file: Self) {
        let first_point = self.count();
        let first_feature = self.features.len() as u32;
        for point in file.coordinates.chunks(file.dimension) {
            let coordinate = |axis: usize| point.get(axis).copied().unwrap_or(f64::NAN);
            self.coordinates.extend((0..self.dimension).map(coordinate));
        }

        let shift = |range: Range<usize>| range.start + first_point..range.end + first_point;
        for Shape { feature, geometry } in file.shapes {
            let geometry = match geometry {
                Geometry::Polygon(rings) => {
                    Geometry::Polygon(rings.into_iter().map(shift).collect())
                }
                Geometry::Line(points) => Geometry::Line(shift(points)),
                Geometry::Points(points) => Geometry::Points(shift(points)),
            };
            self.shapes.push(Shape {
                feature: feature + first_feature,
                geometry,
            });
        }

        if let Some(more) = file.graph {
            self.graph
                .get_or_insert_default()
                .append(more, first_point as u32);
        }

        if self.columns.is_empty() {
            self.columns = file.columns;
        }
        self.features.extend(file.features);
        self.withheld += file.withheld;
        for (class, count) in file.classes {
            *self.classes.entry(class).or_default() += count;
        }
        self.warnings.extend(file.warnings);
    }
}

impl Graph {
    /// Adds the graph `more`, whose points are numbered from `first_point` on.
    fn append(&mut self, more: Self, first_point: u32) {
        // If either graph has markers, the segments of the other get the marker 0.
        if !more.markers.is_empty() {
            self.markers.resize(self.segments.len(), 0);
            self.markers.extend(more.markers);
        }
        for ends in more.segments {
            self.segments.push(ends.map(|end| end + first_point));
        }
        if !self.markers.is_empty() {
            self.markers.resize(self.segments.len(), 0);
        }

        self.holes.extend(more.holes);
        self.regions.extend(more.regions);
        self.areas.extend(more.areas);
    }
}
