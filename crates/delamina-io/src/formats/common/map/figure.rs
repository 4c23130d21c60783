//! The shapes of a figure as features, each with the id and the properties of what it came from.

use rustc_hash::FxHashSet;

use super::{Geometry, Kind, Map, MapFeature, is_id};
use crate::base::error::Result;
use crate::data::properties::{Object, free_name, members};
use crate::{Crs, Figure};

pub(crate) struct Features<'a> {
    figure: &'a Figure<'a>,
    kind: Kind,
    /// The names of all properties.
    taken: FxHashSet<String>,
    /// The property that takes the id of the source, where that cannot be the feature's own.
    id_name: Option<String>,
}

impl<'a> Features<'a> {
    pub(crate) fn new(figure: &'a Figure<'a>) -> Self {
        let mut taken: FxHashSet<_> = figure
            .shapes
            .iter()
            .take(1)
            .flat_map(|shape| &shape.own)
            .map(|own| own.0.into())
            .collect();
        for source in figure.shapes.iter().filter_map(|shape| shape.source) {
            taken.extend(members(source.properties.as_deref()).into_keys());
        }
        let kind = match figure.is_of_lines {
            true => Kind::Line,
            false if figure.shapes.iter().any(|shape| shape.polygons.len() > 1) => {
                Kind::MultiPolygon
            }
            false => Kind::Polygon,
        };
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
    pub(crate) fn with_ids_as_properties(self) -> Self {
        let id_name = self
            .id_name
            .or_else(|| Some(free_name("id", |name| self.taken.contains(name))));
        Self { id_name, ..self }
    }
}

impl Map for Features<'_> {
    fn crs(&self) -> Option<&Crs> {
        self.figure.crs
    }

    fn has_heights(&self) -> bool {
        self.figure.is_of_lines
    }

    fn kind(&self) -> Kind {
        self.kind
    }

    fn for_each(&self, visit: &mut dyn FnMut(MapFeature<'_>) -> Result<()>) -> Result<()> {
        for (at, shape) in self.figure.shapes.iter().enumerate() {
            let id = shape
                .source
                .and_then(|source| source.id.as_deref())
                .filter(is_id);
            let mut object = Object::default();
            for (name, value) in &shape.own {
                object.add(name, value);
            }
            // A property of the source that has the name of one of ours gets a number.
            for (name, value) in
                members(shape.source.and_then(|source| source.properties.as_deref()))
            {
                let is_own = shape.own.iter().any(|own| own.0 == name);
                object.add(
                    &free_name(&name, |name| is_own && self.taken.contains(name)),
                    value,
                );
            }
            if let Some((name, id)) = self.id_name.as_ref().zip(id) {
                object.add(name, id);
            }

            let (id, geometry) = match self.kind {
                Kind::Line => (at.to_string(), Geometry::Line(&shape.line)),
                _ => (
                    id.map_or_else(|| shape.owner.to_string(), String::from),
                    Geometry::Polygons(&shape.polygons),
                ),
            };
            visit(MapFeature {
                id: Some(&id),
                properties: Some(&object.finish()),
                geometry,
            })?;
        }
        Ok(())
    }
}
