//! Refinement, judged by measures that share no code with it.

mod bounds;
mod degenerate;
mod judge;
