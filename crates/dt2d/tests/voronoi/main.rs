//! Voronoi diagrams, and their polygons within a box.

mod diagram;
mod polygons;

type Point = [f64; 2];
