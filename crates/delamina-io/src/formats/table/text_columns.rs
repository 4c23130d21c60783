//! The further columns of a table, as the properties of features.

use rustc_hash::FxHashSet;
use serde_json::Value;

use crate::Feature;
use crate::data::properties::{Object, free_name};

/// Columns of text that become properties. A column holds numbers if all its fields are empty or
/// plainly numbers.
pub(super) struct TextColumns {
    /// Each column's place in a row, and its name.
    columns: Vec<(usize, String)>,
    /// Row by row.
    fields: Vec<String>,
    rows: usize,
}

impl TextColumns {
    /// Takes the columns with these places and headings.
    pub(super) fn new<'a>(headings: impl Iterator<Item = (usize, &'a str)>) -> Self {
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
    pub(super) fn add<'a>(&mut self, field: impl Fn(usize) -> &'a str) {
        for &(place, _) in &self.columns {
            self.fields.push(field(place).to_owned());
        }
        self.rows += 1;
    }

    /// A feature for each row.
    pub(super) fn into_features(self) -> Vec<Feature> {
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
            for (column, field) in row.iter().enumerate() {
                let (_, name) = &self.columns[column];
                if field.is_empty() {
                    object.add(name, Value::Null);
                } else if is_numeric[column] {
                    object.add(name, field);
                } else {
                    object.add(name, Value::from(field.as_str()));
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
