//! The features of a map.

use super::properties;

/// The id and properties of a feature, kept to be written again.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Feature {
    /// As JSON text, so that no digit is lost.
    pub(crate) id: Option<String>,
    /// As JSON text too.
    pub(crate) properties: Option<String>,
}

impl Feature {
    /// A feature with this id and these properties, unless one of them is not JSON.
    pub fn new(id: Option<&str>, properties: Option<&str>) -> Option<Self> {
        let is_json = |text| serde_json::from_str::<&serde_json::value::RawValue>(text).is_ok();
        if !id.is_none_or(is_json) || !properties.is_none_or(is_json) {
            return None;
        }
        Some(Self {
            id: id.map(String::from),
            properties: properties.map(String::from),
        })
    }

    /// The property `name` as JSON, unless it is absent or null.
    #[doc(hidden)]
    pub fn property(&self, name: &str) -> Option<&str> {
        let mut members = properties::members(self.properties.as_deref());
        let value = members.swap_remove(name)?.get();
        (value != "null").then_some(value)
    }

    /// The id and the properties, as JSON.
    pub fn into_parts(self) -> (Option<String>, Option<String>) {
        (self.id, self.properties)
    }
}
