//! What the formats of one family share.

pub(super) mod groups;
pub(crate) mod map;
pub(super) mod numbered;
pub(super) mod surface;
pub(super) mod voxels;
