//! The mesher on shapes whose measures are known, on noise, and at its limits.

mod checker;
mod detail;
mod limits;
mod noise;
mod shapes;
