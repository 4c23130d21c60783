//! Writing FlatGeobuf, one geometry a feature.
//!
//! There is no spatial index, since that would reorder the features.

use std::io::Write;

use flatgeobuf::geozero::{ColumnValue, FeatureProcessor, GeomProcessor, PropertyProcessor};
use flatgeobuf::{ColumnType, FgbCrs, FgbWriter, FgbWriterOptions, GeometryType};
use indexmap::IndexMap;

use crate::base::error::{Result, refuse};
use crate::data::properties::members;
use crate::formats::common::map::{GeometryKind, Map, MapFeature, MapGeometry, closed};

/// What the values of a column have in common.
#[derive(Clone, Copy, PartialEq)]
enum ColumnKind {
    /// There is no value yet.
    Null,
    Bool,
    /// Whole numbers that are exact as floats too.
    Small,
    Long,
    Double,
    Text,
    /// Lists, objects, longer whole numbers, or values of several kinds.
    Json,
}

pub(crate) fn write(out: &mut impl Write, map: &dyn Map) -> Result<()> {
    let columns = columns(map)?;

    // The header takes a single code, or else WKT.
    let code = map.crs().and_then(|crs| crs.single_code());
    let wkt = match code {
        Some(_) => None,
        None => map.crs().map(|crs| crs.spelt_out()),
    };

    let crs = FgbCrs {
        org: code.as_ref().map(|(authority, _)| authority.as_str()),
        code: code.as_ref().map_or(0, |&(_, number)| number),
        wkt: wkt.as_deref(),
        ..FgbCrs::default()
    };
    let has_z = map.has_heights();
    let options = FgbWriterOptions {
        write_index: false,
        crs,
        has_z,
        ..FgbWriterOptions::default()
    };

    let (layer, geometry_type) = match map.kind() {
        GeometryKind::Polygon => ("cells", GeometryType::Polygon),
        GeometryKind::MultiPolygon => ("cells", GeometryType::MultiPolygon),
        GeometryKind::Line => ("lines", GeometryType::LineString),
    };

    let mut writer = FgbWriter::create_with_options(layer, geometry_type, options)?;
    for (name, kind) in &columns {
        writer.add_column(name, kind.column_type(), |_, _| {});
    }
    map.for_each(&mut |feature| {
        add_geometry(&mut writer, &feature.geometry, geometry_type, has_z)?;
        finish_feature(&mut writer, &feature, &columns)
    })?;
    Ok(writer.write(out)?)
}

/// Each name that any feature has among its properties, in the order in which they come.
fn columns(map: &dyn Map) -> Result<IndexMap<String, ColumnKind>> {
    let mut columns: IndexMap<String, ColumnKind> = IndexMap::new();
    map.for_each(&mut |feature| {
        for (name, value) in members(feature.properties) {
            let kind = columns.entry(name).or_insert(ColumnKind::Null);
            *kind = kind.merged_with(ColumnKind::of(value.get()));
        }
        Ok(())
    })?;

    if columns.len() > usize::from(u16::MAX) {
        refuse!(
            "the features have {} different properties, and this format holds {}",
            columns.len(),
            u16::MAX
        );
    }
    Ok(columns)
}

fn add_geometry(
    writer: &mut FgbWriter<'_>,
    geometry: &MapGeometry<'_>,
    kind: GeometryType,
    has_z: bool,
) -> Result<()> {
    // The writer must be told whether a line or a polygon is the whole geometry, or a part of one.
    let add_line = |writer: &mut FgbWriter<'_>, positions: &[[f64; 3]], at: usize| {
        let is_whole = kind == GeometryType::LineString;
        writer.linestring_begin(is_whole, positions.len(), at)?;
        for (i, &[x, y, z]) in positions.iter().enumerate() {
            writer.coordinate(x, y, has_z.then_some(z), None, None, None, i)?;
        }
        writer.linestring_end(is_whole, at)
    };

    let add_polygon = |writer: &mut FgbWriter<'_>, rings: &[Vec<[f64; 3]>], at: usize| {
        let is_whole = kind == GeometryType::Polygon;
        writer.polygon_begin(is_whole, rings.len(), at)?;
        for (at, ring) in rings.iter().enumerate() {
            add_line(writer, ring, at)?;
        }
        writer.polygon_end(is_whole, at)
    };

    let closed_rings =
        |rings: &[Vec<[f64; 2]>]| rings.iter().map(|ring| closed(ring)).collect::<Vec<_>>();
    match *geometry {
        MapGeometry::Line(vertices) => add_line(writer, vertices, 0)?,
        MapGeometry::Triangle([a, b, c]) => add_polygon(writer, &[vec![a, b, c, a]], 0)?,
        MapGeometry::Polygons(polygons) if kind == GeometryType::MultiPolygon => {
            writer.multipolygon_begin(polygons.len(), 0)?;
            for (at, rings) in polygons.iter().enumerate() {
                add_polygon(writer, &closed_rings(rings), at)?;
            }
            writer.multipolygon_end(0)?;
        }
        MapGeometry::Polygons([]) => add_polygon(writer, &[Vec::new()], 0)?,
        MapGeometry::Polygons(polygons) => add_polygon(writer, &closed_rings(&polygons[0]), 0)?,
        MapGeometry::Triangles(_) => unreachable!("triangles come one by one"),
    }
    Ok(())
}

fn finish_feature(
    writer: &mut FgbWriter<'_>,
    feature: &MapFeature<'_>,
    columns: &IndexMap<String, ColumnKind>,
) -> Result<()> {
    for (name, value) in members(feature.properties) {
        let json = value.get();
        let (column, _, kind) = columns
            .get_full(&name)
            .expect("every property has its column");
        let text;
        let value = match kind {
            _ if json == "null" => continue,
            ColumnKind::Bool => ColumnValue::Bool(json == "true"),
            ColumnKind::Small | ColumnKind::Long => ColumnValue::Long(json.parse()?),
            ColumnKind::Double => ColumnValue::Double(json.parse()?),
            ColumnKind::Text | ColumnKind::Null => {
                text = serde_json::from_str::<String>(json)?;
                ColumnValue::String(&text)
            }
            ColumnKind::Json => ColumnValue::Json(json),
        };
        writer.property(column, &name, &value)?;
    }
    Ok(writer.feature_end(0)?)
}

impl ColumnKind {
    fn of(json: &str) -> Self {
        match json.parse::<i64>() {
            Ok(whole) if whole.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS => Self::Small,
            Ok(_) => Self::Long,
            Err(_) if json == "null" => Self::Null,
            Err(_) if json == "true" || json == "false" => Self::Bool,
            // A string with half a surrogate pair is JSON, but no text.
            Err(_) if json.starts_with('"') && serde_json::from_str::<String>(json).is_ok() => {
                Self::Text
            }
            Err(_) if json.contains(['.', 'e', 'E']) && json.parse::<f64>().is_ok() => Self::Double,
            Err(_) => Self::Json,
        }
    }

    /// The kind that holds the values of both without loss.
    fn merged_with(self, other: Self) -> Self {
        match (self, other) {
            (Self::Null, kind) | (kind, Self::Null) => kind,
            (Self::Small, kind @ (Self::Long | Self::Double))
            | (kind @ (Self::Long | Self::Double), Self::Small) => kind,
            _ if self == other => self,
            _ => Self::Json,
        }
    }

    fn column_type(self) -> ColumnType {
        match self {
            Self::Bool => ColumnType::Bool,
            Self::Small | Self::Long => ColumnType::Long,
            Self::Double => ColumnType::Double,
            Self::Text | Self::Null => ColumnType::String,
            Self::Json => ColumnType::Json,
        }
    }
}
