//! The properties of features, which are kept as JSON text so that no digit is lost.

use indexmap::IndexMap;
use serde_json::Value;
use serde_json::value::RawValue;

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
    let mut free = name.to_owned();
    let mut copy = 0;
    while is_taken(&free) {
        copy += 1;
        free = format!("{name}_{copy}");
    }
    free
}
