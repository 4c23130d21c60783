//! A whole map, as a file has it: polygons, lines and points over one array, and one mesh for them
//! all.
//!
//! [`build`] takes a [`Layer`] through these steps:
//!
//! 1. Its lines and spots are [dealt](deal) to the polygons that they reach.
//! 2. Each polygon is triangulated as a region, and neighbours are made to
//!    [conform](crate::conform).
//! 3. The meshes are [joined](assembly) into one [`LayerMesh`].
//! 4. Seeds [carve] holes and zones.
//! 5. Polygons that lie in the holes of others get their [depths](enclosure).
//!
//! A [welded](weld) layer is triangulated as one region instead, and then needs only step 4.

mod assembly;
mod build;
mod carve;
mod deal;
mod drape;
mod elements;
mod enclosure;
mod error;
mod ground_rim;
mod input;
mod locate;
mod nearness;
mod weld;

pub use self::assembly::LayerMesh;
pub use self::drape::Heights;
pub use self::error::LayerError;
pub use self::input::Layer;
