//! The properties of features, which are kept as JSON text so that no digit is lost.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::Feature;

/// The members of the object `json` in their order, or none if it is no object.
pub(crate) fn members(json: Option<&str>) -> IndexMap<String, &RawValue> {
    json.and_then(|json| serde_json::from_str(json).ok())
        .unwrap_or_default()
}

/// A JSON object that is being written.
#[derive(Clone, Default)]
pub(crate) struct Object(String);

impl Object {
    /// Adds a member whose `value` is JSON.
    pub(crate) fn add(&mut self, name: &str, value: impl std::fmt::Display) {
        let before = if self.0.is_empty() { "" } else { "," };
        self.0 += &format!("{before}{}:{value}", Value::from(name));
    }

    pub(crate) fn finish(self) -> String {
        format!("{{{}}}", self.0)
    }
}

/// `name`, with `_1` or a higher number after it if it `is_taken`.
pub(crate) fn free_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut tries = [name.to_owned()]
        .into_iter()
        .chain((1..).map(|copy| format!("{name}_{copy}")));
    tries
        .find(|name| !is_taken(name))
        .expect("the tries do not end")
}

/// Columns of text that become properties. A column holds numbers if all its fields are empty or
/// plainly numbers.
pub(crate) struct TextColumns {
    /// Each column's place in a row, and its name.
    columns: Vec<(usize, String)>,
    /// Row by row.
    fields: Vec<String>,
    rows: usize,
}

impl TextColumns {
    /// Takes the columns with these places and headings.
    pub(crate) fn new<'a>(headings: impl Iterator<Item = (usize, &'a str)>) -> Self {
        let mut taken = FxHashSet::default();
        let mut columns = Vec::new();
        for (place, heading) in headings {
            let is_usable = !heading.is_empty() && !taken.contains(heading);
            let name = if is_usable {
                heading.to_owned()
            } else {
                format!("field_{}", place + 1)
            };
            let name = free_name(&name, |name| taken.contains(name));
            taken.insert(name.clone());
            columns.push((place, name));
        }
        Self {
            columns,
            fields: Vec::new(),
            rows: 0,
        }
    }

    /// Adds a row, which has a `field` at each place.
    pub(crate) fn add<'a>(&mut self, field: impl Fn(usize) -> &'a str) {
        self.fields.extend(
            self.columns
                .iter()
                .map(|&(place, _)| field(place).to_owned()),
        );
        self.rows += 1;
    }

    /// A feature for each row.
    pub(crate) fn into_features(self) -> Vec<Feature> {
        let width = self.columns.len();
        if width == 0 {
            return vec![Feature::default(); self.rows];
        }
        // A postcode such as 01067 is no number in JSON, and so its column stays text.
        let is_number =
            |field: &String| field.is_empty() || field.parse::<serde_json::Number>().is_ok();
        let is_numeric: Vec<bool> = (0..width)
            .map(|k| self.fields.iter().skip(k).step_by(width).all(is_number))
            .collect();

        let describe = |row: &[String]| {
            let mut object = Object::default();
            for (((_, name), field), &is_numeric) in self.columns.iter().zip(row).zip(&is_numeric) {
                match (field.as_str(), is_numeric) {
                    ("", _) => object.add(name, Value::Null),
                    (number, true) => object.add(name, number),
                    (text, false) => object.add(name, Value::from(text)),
                }
            }
            Feature {
                id: None,
                properties: Some(object.finish()),
            }
        };
        self.fields.chunks(width).map(describe).collect()
    }
}
