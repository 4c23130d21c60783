//! One structure of a label map.

use crate::Mask;

/// One structure of a label map.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Segment {
    /// The value of its voxels. It is not 0, which is the background.
    pub label: i64,
    /// Its name, or else its label as text.
    pub name: String,
    /// The red, green and blue in which it is shown.
    pub colour: Option<[u8; 3]>,
    /// Its voxels.
    pub mask: Mask,
}

impl Segment {
    /// A structure that is named after its `label`.
    pub fn new(label: i64, mask: Mask) -> Self {
        Self {
            label,
            name: label.to_string(),
            colour: None,
            mask,
        }
    }
}
