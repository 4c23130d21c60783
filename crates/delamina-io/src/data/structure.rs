//! Structures: named sets of contours, such as an organ.

use crate::Space;

/// A named set of contours.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Structure {
    /// The name.
    pub name: String,
    /// How many points each contour has.
    pub contours: Vec<usize>,
    /// Whether each contour is a closed ring, and neither open nor a point.
    pub closed: Vec<bool>,
    /// The red, green and blue in which it is shown.
    pub colour: Option<[u8; 3]>,
}

/// What a file says of one structure beside its points.
#[derive(Clone, Debug, Default)]
pub struct Declared {
    /// The frame of reference of its coordinates.
    pub frame: Option<String>,
    /// The length of their unit in millimetres.
    pub unit: Option<f64>,
    /// The thickness of its contours, or else the spacing of its images.
    pub spacing: Option<f64>,
    /// For each contour, the way to the middle of the slab that it stands for. Empty if none has
    /// one.
    pub offsets: Vec<[f64; 3]>,
    /// Whether its contours are meant to cancel where they overlap.
    pub is_xor: bool,
    /// The directions of its axes in the patient.
    pub space: Option<Space>,
    /// Whether its coordinates count the voxels of an image, from 0 at the centre of the first.
    pub is_in_voxels: bool,
}
