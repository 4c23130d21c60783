#![doc = include_str!("../README.md")]
#![doc(hidden)]
#![forbid(unsafe_code)]

mod area;
mod arrays;
mod heights;
mod map;
mod mesh;
mod meshing;
mod products;
mod relief;
mod survey;
mod wording;

pub use area::{MapAxis, MapCells};
pub use arrays::Arrays;
pub use heights::{Draping, conflicts_in_words, drape_spots, height_conflicts};
pub use map::Map;
pub use mesh::{MapMesh, Quality};
pub use meshing::{MapError, Meshing};
pub use products::{dem, isoline_figure, pixel_limit, sensible_raster, tin_parts};
pub use survey::{
    ALL_TOO_LONG, NO_AREA, NO_HEIGHTS, Survey, Surveyed, classes_in_words, used_classes,
};
