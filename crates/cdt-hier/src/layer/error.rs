//! Why a layer has no triangles.

use crate::RegionError;

/// A [`Layer`](crate::Layer) that cannot be triangulated. Points are numbered as in the layer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}{error}", polygon.map(|polygon| format!("polygon {polygon}: ")).unwrap_or_default())]
#[non_exhaustive]
pub struct LayerError {
    /// The polygon at fault, if one is.
    pub polygon: Option<usize>,
    /// What is wrong.
    pub error: RegionError,
}

impl<E: Into<RegionError>> From<E> for LayerError {
    fn from(error: E) -> Self {
        Self {
            polygon: None,
            error: error.into(),
        }
    }
}
