//! The polygons and lines of a map as contours, where they have heights.

use indexmap::IndexMap;
use serde_json::Value;

use crate::base::error::{Result, refuse};
use crate::base::limits;
use crate::data::drawing::Drawing;
use crate::data::properties::members;
use crate::data::shapes::{Geometry, Shape, ShapeFile};
use crate::data::source::{CONTOUR_FORMATS, Source};
use crate::formats::table;
use crate::{Declared, Feature, PointFile};

/// Each structure of the `map` that was read from `source`.
pub(super) fn of_map(source: &Source<'_>, map: &ShapeFile) -> Result<Vec<PointFile>> {
    structures(map, source.selection.name_column.as_deref(), &source.stem())
}

/// Each structure by itself. The property `chosen` names them, or else a usual one, or else all are
/// one, named `stem`.
fn structures(map: &ShapeFile, chosen: Option<&str>, stem: &str) -> Result<Vec<PointFile>> {
    if map.has_only_points() {
        refuse!("there are no contours; they are read from {CONTOUR_FORMATS}");
    }
    if map.dimension != 3 {
        refuse!(
            "its polygons and lines have no heights, so they are no contours; give each vertex a z"
        );
    }

    let key = naming_property(map, chosen)?;
    let name_of = |feature| text_of(feature, key.as_deref()?);
    let names: Vec<_> = map.features.iter().map(name_of).collect();
    let mut groups: IndexMap<&str, Vec<&Shape>> = IndexMap::new();
    for shape in &map.shapes {
        let name = names[shape.feature as usize].as_deref().unwrap_or(stem);
        groups.entry(name).or_default().push(shape);
    }

    // A property such as `name` may name single contours, or slices, of which no solid could be
    // made. All the shapes are then one structure.
    if chosen.is_none()
        && groups.len() > 1
        && groups.values().all(|shapes| is_one_slice(map, shapes))
    {
        groups = IndexMap::from([(stem, map.shapes.iter().collect())]);
    }
    limits::check_structures(groups.len() as u64)?;

    let mut files = Vec::new();
    for (name, shapes) in groups {
        let mut drawing = Drawing::new(name.to_owned(), None, Declared::default());
        for shape in shapes {
            add(&mut drawing, map, shape)
                .map_err(|problem| problem.at(map.place(shape.feature as usize)))?;
        }

        let mut file = drawing.finish();
        file.crs.clone_from(&map.crs);
        // The map's warnings are given once.
        if files.is_empty() {
            file.warnings.clone_from(&map.warnings);
        }
        files.push(file);
    }
    Ok(files)
}

/// The key of the property that names structures, if one does.
fn naming_property(map: &ShapeFile, chosen: Option<&str>) -> Result<Option<String>> {
    let mut keys = IndexMap::new();
    for feature in &map.features {
        keys.extend(members(feature.properties.as_deref()));
    }
    let keys: Vec<String> = keys.into_keys().collect();
    let Some(chosen) = chosen else {
        let ranked = keys
            .into_iter()
            .filter_map(|key| Some((table::rank_as_name(&key)?, key)));
        return Ok(ranked.min().map(|(_, key)| key));
    };

    let exact = keys.iter().find(|key| *key == chosen);
    let lower = chosen.to_lowercase();
    let in_any_case = keys.iter().find(|key| key.to_lowercase() == lower);
    match exact.or(in_any_case) {
        Some(key) => Ok(Some(key.clone())),
        None if chosen == "none" => Ok(None),
        None => refuse!("there is no property {chosen:?}; the properties are {keys:?}"),
    }
}

/// The property `key` of `feature`, unless it is missing, null or empty. A number keeps its digits.
fn text_of(feature: &Feature, key: &str) -> Option<String> {
    let json = members(feature.properties.as_deref()).get(key)?.get();
    match serde_json::from_str(json) {
        Ok(Value::Null) => None,
        Ok(Value::String(text)) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
        _ => Some(json.to_owned()),
    }
}

/// Whether there is only one of `shapes`, or all are at one height.
fn is_one_slice(map: &ShapeFile, shapes: &[&Shape]) -> bool {
    let ranges = shapes.iter().flat_map(|shape| shape.geometry.ranges());
    let mut heights = ranges
        .cloned()
        .flatten()
        .map(|point| map.coordinates[3 * point + 2]);
    let first = heights.next();
    shapes.len() == 1 || heights.all(|height| Some(height) == first)
}

/// Adds the rings or the chain of `shape` to `drawing`. A line that ends where it starts is closed.
fn add(drawing: &mut Drawing, map: &ShapeFile, shape: &Shape) -> Result<()> {
    for range in shape.geometry.ranges() {
        let points = &map.coordinates.as_chunks::<3>().0[range.clone()];
        if points.iter().any(|point| point[2].is_nan()) {
            match shape.geometry {
                // A note on the map is no part of any solid.
                Geometry::Points(_) => continue,
                _ => refuse!("a vertex has no height, so this is no contour; give each vertex a z"),
            }
        }

        match (&shape.geometry, points) {
            (Geometry::Polygon(_), _) => drawing.add(points, true),
            (Geometry::Line(_), [first, _, _, .., last]) if first == last => {
                drawing.add(&points[..points.len() - 1], true);
            }
            _ => drawing.add(points, false),
        }
    }
    Ok(())
}
