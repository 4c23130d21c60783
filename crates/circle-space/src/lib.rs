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
pub use empty::{EmptyCircles, Exit, Span, Triangulated};
pub use pencil::{Line, Pencil, PencilKind};
pub use projection::{ProjectedEdge, ProjectedSite, ProjectedVertex, Projection};
pub use ray::{Counted, Ray};
pub use spheres::{Frame, SpherePencil};
