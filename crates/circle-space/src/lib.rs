#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod circle;
mod empty;
mod hierarchy;
mod pencil;
mod projection;
mod ray;
mod spheres;
mod unimodal;

pub use circle::{Circle, PolarPlane};
pub use empty::{EmptyCircles, Exit, Interval, Triangulated};
pub use geom_predicates::Sign;
pub use pencil::{Line, Pencil, PencilKind};
#[doc(hidden)]
pub use projection::{ProjectedEdge, ProjectedSite, ProjectedVertex, Projection};
#[doc(hidden)]
pub use ray::Counted;
pub use ray::Ray;
pub use spheres::{Frame, SpherePencil};
