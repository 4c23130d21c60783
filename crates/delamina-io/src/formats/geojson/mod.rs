//! GeoJSON (RFC 7946).

mod non_finite;
mod read;
mod write;

pub(crate) use self::read::{is_marked, read};
pub(crate) use self::write::write;
