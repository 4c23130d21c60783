//! FlatGeobuf. The crate `flatgeobuf` verifies each table, and gives its fields.
//!
//! Its own reader is not used: that takes a feature's size, the ends of its rings and its
//! properties on trust.

use flatgeobuf::packed_r_tree::PackedRTree;
use flatgeobuf::{Column, ColumnType, Geometry, GeometryType, Header};
use serde_json::Value;
use serde_json::value::RawValue;

use super::MAGIC;
use crate::base::contained::contained;
use crate::base::error::{Problem, Result, refuse};
use crate::base::limits;
use crate::data::places::Places;
use crate::data::properties::Object;
use crate::data::shapes::{Builder, ShapeFile};
use crate::formats::wkt;
use crate::{Crs, Feature};

const SHORT: &str = "the file is cut short";

pub(crate) fn read(file: &[u8]) -> Result<ShapeFile> {
    let mut rest = file
        .strip_prefix(MAGIC)
        .and_then(|rest| rest.get(1..))
        .ok_or("this is not FlatGeobuf 3")?;
    let header = sized(&mut rest)?;
    let header = contained(|| flatgeobuf::size_prefixed_root_as_header(header))?
        .map_err(|_| "its header is damaged")?;
    let count = header.features_count();
    limits::check_points(count)?;

    // The spatial index is skipped. There is none if its nodes have the size 0.
    match header.index_node_size() {
        0 => {}
        _ if count == 0 => {}
        1 => refuse!("its index is damaged"),
        node_size => {
            let index_size = PackedRTree::index_size(count as usize, node_size);
            rest = rest.get(index_size..).ok_or(SHORT)?;
        }
    }

    let builder = Builder::new(Places::Counted("feature", 0));
    let mut reader = Reader {
        header,
        builder,
        budget: limits::Expansion::of(file),
        spent: 0,
    };
    reader.builder.declare("the header", crs(header))?;
    // A count of 0 says that the writer did not know it.
    let mut done = 0;
    while done < count || (count == 0 && !rest.is_empty()) {
        let added = sized(&mut rest).and_then(|bytes| reader.feature(bytes));
        added.map_err(|problem| problem.at(format!("feature {done}")))?;
        done += 1;
    }
    if !rest.is_empty() {
        refuse!("there is more data than the {count} features that the header declares");
    }
    Ok(reader.builder.finish())
}

/// Takes the next table, with the four bytes of its size.
fn sized<'a>(rest: &mut &'a [u8]) -> Result<&'a [u8]> {
    let size = u32::from_le_bytes(*rest.first_chunk().ok_or(SHORT)?);
    Ok(rest
        .split_off(..(size as usize).saturating_add(4))
        .ok_or(SHORT)?)
}

fn crs(header: Header<'_>) -> Option<Crs> {
    let crs = header.crs()?;
    let code = match crs.code() {
        0 => crs.code_string().map(String::from),
        number => Some(number.to_string()),
    };
    let by_code =
        code.and_then(|code| Crs::new(&format!("{}:{code}", crs.org().unwrap_or("EPSG"))));
    by_code.or_else(|| Crs::verbatim(crs.wkt()?))
}

/// Turns the features of one file into shapes.
struct Reader<'a> {
    header: Header<'a>,
    builder: Builder,
    /// Tables may share their arrays, and all features share the names of the columns. So a file
    /// can expand.
    budget: limits::Expansion,
    spent: u64,
}

impl Reader<'_> {
    fn feature(&mut self, bytes: &[u8]) -> Result<()> {
        let feature = contained(|| flatgeobuf::size_prefixed_root_as_feature(bytes))?
            .map_err(|_| "it is damaged")?;
        let columns: Vec<_> = feature
            .columns()
            .or(self.header.columns())
            .into_iter()
            .flatten()
            .collect();
        let values = feature
            .properties()
            .map_or(&[][..], |values| values.bytes());
        let properties = properties(&columns, values)?;
        self.spend(properties.len())?;
        self.builder.start(Feature {
            id: None,
            properties: Some(properties),
        });
        match feature.geometry() {
            Some(geometry) => self.geometry(geometry, self.header.geometry_type(), 0),
            None => Ok(()),
        }
    }

    /// Counts so many `bytes` of memory against the budget.
    fn spend(&mut self, bytes: usize) -> Result<()> {
        self.spent += bytes as u64;
        self.budget.check(self.spent)
    }

    /// `kind` is what the header or the enclosing geometry says. Only if that is unknown does the
    /// geometry's own count.
    fn geometry(&mut self, geometry: Geometry<'_>, kind: GeometryType, depth: usize) -> Result<()> {
        let kind = if kind == GeometryType::Unknown {
            geometry.type_()
        } else {
            kind
        };

        let points = points(geometry)?;
        let ends = geometry.ends().map_or(0, |ends| ends.len());
        self.spend(64 + size_of_val(&points[..]) + 16 * ends)?;
        match kind {
            GeometryType::Point | GeometryType::MultiPoint => {
                for point in points.iter() {
                    self.builder.points([point])?;
                }
                Ok(())
            }
            GeometryType::LineString | GeometryType::MultiLineString => {
                for line in runs(geometry, &points)? {
                    self.builder.line(line)?;
                }
                Ok(())
            }
            GeometryType::Polygon => self.builder.polygon(runs(geometry, &points)?),
            GeometryType::MultiPolygon if geometry.parts().is_none() => {
                self.builder.polygon(runs(geometry, &points)?)
            }
            GeometryType::MultiPolygon | GeometryType::GeometryCollection => {
                limits::check_nesting(depth + 1, "collections")?;
                let inner = if kind == GeometryType::MultiPolygon {
                    GeometryType::Polygon
                } else {
                    GeometryType::Unknown
                };
                for part in geometry.parts().into_iter().flatten() {
                    self.geometry(part, inner, depth + 1)?;
                }
                Ok(())
            }
            GeometryType::Unknown if points.is_empty() && geometry.parts().is_none() => Ok(()),
            other => {
                wkt::check_kind(&format!("{other:?}").to_uppercase())?;
                refuse!("the type of its geometry, {other:?}, is not read")
            }
        }
    }
}

fn points(geometry: Geometry<'_>) -> Result<Vec<[f64; 3]>> {
    let Some(xy) = geometry.xy() else {
        return Ok(Vec::new());
    };
    let count = xy.len() / 2;
    let heights = geometry.z().filter(|heights| !heights.is_empty());
    if xy.len() % 2 != 0 || heights.is_some_and(|heights| heights.len() != count) {
        refuse!("its arrays of coordinates differ in length");
    }

    let point = |i: usize| {
        let z = heights.map_or(f64::NAN, |heights| heights.get(i));
        [xy.get(2 * i), xy.get(2 * i + 1), z]
    };
    Ok((0..count).map(point).collect())
}

/// The rings or lines among `points`. A single one needs no list of ends.
fn runs<'a>(geometry: Geometry<'_>, points: &'a [[f64; 3]]) -> Result<Vec<&'a [[f64; 3]]>> {
    let mut bounds = vec![0];
    if let Some(ends) = geometry.ends() {
        bounds.extend(ends.iter().map(|end| end as usize));
    }
    if bounds.len() == 1 && !points.is_empty() {
        bounds.push(points.len());
    }

    if !bounds.is_sorted() || bounds.last() != Some(&points.len()) {
        refuse!("its parts do not divide its points in order");
    }
    Ok(bounds
        .array_windows()
        .map(|&[start, end]| &points[start..end])
        .collect())
}

/// A JSON object. In `bytes`, each value follows the number of its column, and one that is left out
/// is null.
fn properties(columns: &[Column<'_>], mut bytes: &[u8]) -> Result<String> {
    let mut values = vec![Value::Null.to_string(); columns.len()];
    // Some writers leave one byte over.
    while bytes.len() > 1 {
        let index = usize::from(u16::from_le_bytes(take(&mut bytes)?));
        let Some(column) = columns.get(index) else {
            refuse!("there is no column {index}")
        };
        let value = value(column.type_(), &mut bytes);
        values[index] =
            value.map_err(|problem: Problem| problem.at(format!("column {:?}", column.name())))?;
    }

    let mut object = Object::default();
    for (column, value) in columns.iter().zip(values) {
        object.add(column.name(), value);
    }
    Ok(object.finish())
}

/// Takes one value from `bytes`, and gives it as JSON.
fn value(kind: ColumnType, bytes: &mut &[u8]) -> Result<String> {
    let value: Value = match kind {
        ColumnType::Bool => (take(bytes)? != [0]).into(),
        ColumnType::Byte => i8::from_le_bytes(take(bytes)?).into(),
        ColumnType::UByte => u8::from_le_bytes(take(bytes)?).into(),
        ColumnType::Short => i16::from_le_bytes(take(bytes)?).into(),
        ColumnType::UShort => u16::from_le_bytes(take(bytes)?).into(),
        ColumnType::Int => i32::from_le_bytes(take(bytes)?).into(),
        ColumnType::UInt => u32::from_le_bytes(take(bytes)?).into(),
        ColumnType::Long => i64::from_le_bytes(take(bytes)?).into(),
        ColumnType::ULong => u64::from_le_bytes(take(bytes)?).into(),
        ColumnType::Float => f32::from_le_bytes(take(bytes)?).into(),
        ColumnType::Double => match f64::from_le_bytes(take(bytes)?) {
            // JSON has no infinity, so it is spelt as the reader of GeoJSON spells it.
            f64::INFINITY => return Ok("1e999".into()),
            f64::NEG_INFINITY => return Ok("-1e999".into()),
            number => number.into(),
        },
        ColumnType::String | ColumnType::DateTime | ColumnType::Json | ColumnType::Binary => {
            let length = u32::from_le_bytes(take(bytes)?) as usize;
            let data = bytes.split_off(..length).ok_or("its value is cut short")?;
            let text = String::from_utf8_lossy(data);
            if kind == ColumnType::Json
                && let Ok(json) = serde_json::from_str::<&RawValue>(&text)
            {
                return Ok(json.get().to_owned());
            }
            if kind == ColumnType::Binary {
                let digits: String = data.iter().map(|byte| format!("{byte:02X}")).collect();
                digits.into()
            } else {
                text.into()
            }
        }
        other => refuse!("its type, {other:?}, is not read"),
    };
    Ok(value.to_string())
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N]> {
    let (head, rest) = bytes.split_first_chunk().ok_or("its value is cut short")?;
    *bytes = rest;
    Ok(*head)
}
