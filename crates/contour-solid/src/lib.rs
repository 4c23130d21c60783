#![doc = include_str!("../README.md")]
//!
//! # From contours to a solid
//!
//! A *section* is a plane with the contours on it, and its *region* is what they enclose. A *slab*
//! is the space between two consecutive sections. `build.rs` runs these steps in order:
//!
//! | Step | What it does | Files |
//! |---|---|---|
//! | 1. Check | Rejects bad coordinates, and drops flat and repeated rings | `rings.rs` |
//! | 2. Measure | Estimates the spacing, and derives other lengths | `spacing.rs`, `lengths.rs` |
//! | 3. Snap | Groups the rings by plane, and moves them onto an exact grid | `raw_section.rs` |
//! | 4. Repair | Makes the rings simple, disjoint and Delaunay | `section.rs`, `outline/` |
//! | 5. Order | Sorts the sections, and finds the gaps | `stack.rs`, `sweep.rs`, `gaps.rs` |
//! | 6. Match | Pairs the contours of neighbouring sections | `matching/` |
//! | 7. Add points | Adds points off the rings, which steer the cells | `free_points.rs` |
//! | 8. Fill | Chooses solid tetrahedra in each slab, and smooths their surface | `slab/` |
//! | 9. Cap | Closes the solid at its ends and gaps | `cap/`, `taper.rs` |
//! | 10. Assemble | Joins the slabs and caps, and drops tiny parts | `assembly.rs`, `specks.rs` |
//! | 11. Finish | Adds the warnings, and rounds to `f32` if asked | `report.rs`, `single.rs` |
//!
//! Whether the surface is valid depends only on exact predicates. Rounded arithmetic decides its
//! shape: what is joined to what, and which edits make it smoother.
//!
//! `regions.rs` is a second entry point. It stops after step 5, and returns the regions and the
//! shapes of their caps, for a caller that makes something other than a surface of them.
#![forbid(unsafe_code)]

mod assembly;
mod build;
mod cap;
mod error;
mod free_points;
mod gaps;
mod lengths;
mod matching;
mod options;
mod outline;
mod overlaps;
mod piece;
mod plane_name;
mod raw_section;
#[doc(hidden)]
pub mod regions;
mod repairs;
mod report;
mod rings;
mod section;
mod single;
mod slab;
mod slices;
mod solid;
mod spacing;
mod sparse_points;
mod specks;
mod stack;
mod sweep;
mod taper;
mod warning;

pub use build::reconstruct;
pub use error::ContourError;
pub use options::{Caps, Precision, Reconstruction};
pub use overlaps::Overlaps;
pub use plane_name::PlaneName;
pub use repairs::Repairs;
pub use simplex_mesh::{BuildError, Control, InputError};
pub use slices::Slices;
pub use solid::Solid;
pub use spacing::spacing;
pub use surface_check::{Shape, SurfaceFault, check, check_open};
#[doc(hidden)]
pub use warning::Remedy;
pub use warning::Warning;
