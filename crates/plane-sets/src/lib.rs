//! Points grouped by plane: detection, exact verification and snapping.
//!
//! Knows no triangulation. Floating point only ever proposes planes: each point of a [`PlaneSet`] is
//! exactly on its plane. Only [`snap()`] and [`snap_to_grid`] move points.
//!
//! ```
//! use plane_sets::PlaneSet;
//!
//! // Four points near the plane z = x / 3, where rounding has left them.
//! let mut points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.7, 0.9]].map(|[x, y]| [x, y, x / 3.0 + 0.1]);
//! assert!(PlaneSet::from_labels(&points, &[0; 4]).is_err());
//!
//! let snapped = plane_sets::snap(&mut points, Some(&[0; 4]), 1e-9)?;
//! assert_eq!(snapped.planes.len(), 1);
//! assert!(snapped.greatest_move < 1e-14);
//! # Ok::<(), plane_sets::SnapError>(())
//! ```
#![forbid(unsafe_code)]

mod detect;
mod family;
mod fit;
mod grid;
mod lattice;
mod plane;
mod search;
mod set;
mod snap;

pub use grid::{GridPlane, OnGrid, snap_to_grid};
pub use plane::Plane;
pub use search::Effort;
pub use set::PlaneSet;
pub use site_order::InputError;
pub use snap::{SnapError, Snapped, snap};
