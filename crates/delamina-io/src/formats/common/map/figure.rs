//! The shapes of a figure as features, each with the id and the properties of what it came from.

use rustc_hash::FxHashSet;

use super::{GeometryKind, Map, MapFeature, MapGeometry, is_id};
use crate::base::error::Result;
use crate::data::figure::Drawn;
use crate::data::properties::{Object, free_name, members};
use crate::{Crs, Figure};

/// A figure as a map.
pub(crate) struct Features<'a> {
    figure: &'a Figure<'a>,
    kind: GeometryKind,
    /// The names of all properties.
    taken: FxHashSet<String>,
    /// The property that takes the id of the source, where that cannot be the feature's own.
    id_name: Option<String>,
}

impl<'a> Features<'a> {
    pub(crate) fn new(figure: &'a Figure<'a>) -> Self {
        // All shapes have the same properties of their own, so the first tells their names.
        let mut taken = FxHashSet::default();
        if let Some(first) = figure.shapes.first() {
            taken.extend(first.own.iter().map(|&(name, _)| name.to_owned()));
        }
        for source in figure.shapes.iter().filter_map(|shape| shape.source) {
            taken.extend(members(source.properties.as_deref()).into_keys());
        }

        let kind = if figure.is_of_lines {
            GeometryKind::Line
        } else if figure.shapes.iter().any(|shape| shape.polygons.len() > 1) {
            GeometryKind::MultiPolygon
        } else {
            GeometryKind::Polygon
        };

        // Several lines come from one source, so they cannot have its id as their own.
        let id_name = figure
            .is_of_lines
            .then(|| free_name("feature_id", |name| taken.contains(name)));
        Self {
            figure,
            kind,
            taken,
            id_name,
        }
    }

    /// Makes each source's id one of the properties, for a format that has no place for one.
    pub(crate) fn with_ids_as_properties(mut self) -> Self {
        if self.id_name.is_none() {
            self.id_name = Some(free_name("id", |name| self.taken.contains(name)));
        }
        self
    }

    /// The properties of `shape` as JSON: its own, those of its source, and perhaps the source's
    /// `id`.
    fn properties(&self, shape: &Drawn<'_>, id: Option<&str>) -> String {
        let mut object = Object::default();
        for (name, value) in &shape.own {
            object.add(name, value);
        }

        // A property of the source that has the name of one of ours gets a number.
        let inherited = shape.source.and_then(|source| source.properties.as_deref());
        for (name, value) in members(inherited) {
            let clashes = shape.own.iter().any(|&(own, _)| own == name);
            let name = free_name(&name, |name| clashes && self.taken.contains(name));
            object.add(&name, value);
        }

        if let Some(name) = &self.id_name
            && let Some(id) = id
        {
            object.add(name, id);
        }
        object.finish()
    }
}

impl Map for Features<'_> {
    fn crs(&self) -> Option<&Crs> {
        self.figure.crs
    }

    fn has_heights(&self) -> bool {
        self.figure.is_of_lines
    }

    fn kind(&self) -> GeometryKind {
        self.kind
    }

    fn for_each(&self, visit: &mut dyn FnMut(MapFeature<'_>) -> Result<()>) -> Result<()> {
        for (at, shape) in self.figure.shapes.iter().enumerate() {
            let source_id = shape
                .source
                .and_then(|source| source.id.as_deref())
                .filter(is_id);
            let properties = self.properties(shape, source_id);
            let id = match source_id {
                _ if self.kind == GeometryKind::Line => at.to_string(),
                Some(id) => id.to_owned(),
                None => shape.owner.to_string(),
            };

            let geometry = match self.kind {
                GeometryKind::Line => MapGeometry::Line(&shape.line),
                _ => MapGeometry::Polygons(&shape.polygons),
            };
            visit(MapFeature {
                id: Some(&id),
                properties: Some(&properties),
                geometry,
            })?;
        }
        Ok(())
    }
}
