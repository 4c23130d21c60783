//! DICOM RT structure sets (PS3.3, sections C.8.8.5 and C.8.8.6), segmentations, and the grids of
//! scans.
//!
//! The crate `dicom-object` does not serve: it refuses a data set without meta information, and
//! gives nothing of a file that is cut short, where we name the structure and the contour. It would
//! also bring some forty crates.

mod charset;
mod colour;
mod data_set;
mod elements;
mod file;
mod frame_grid;
mod frames;
mod image;
mod kind;
mod planes;
mod rle;
mod roi;
mod segmentation;
mod series;
mod structure_set;
mod tags;

pub(crate) use self::file::is_marked;
pub(crate) use self::kind::{is_of_another_kind, is_structure_set};
pub(crate) use self::segmentation::{is_segmentation, read_grid, read_segmentation};
pub(crate) use self::series::read_series;
pub(crate) use self::structure_set::{read, read_each};
