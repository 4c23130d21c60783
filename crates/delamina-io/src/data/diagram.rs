//! A Voronoi diagram on its way to a file.

use crate::{Crs, Feature};

/// A diagram that can be written. Each format asks only for what it holds.
pub trait DiagramSource {
    /// The input, in its order.
    fn points(&self) -> &[[f64; 2]];
    /// For `.npz`.
    fn arrays(&self) -> DiagramArrays<'_>;
    /// The coordinate system.
    fn crs(&self) -> Option<&Crs>;
    /// For a map: the id and the properties of a site.
    fn feature(&self, site: usize) -> Option<&Feature>;
    /// For a map: gives each site, with the corners of its polygon, to `visit`.
    fn for_each_polygon(&self, visit: &mut dyn FnMut(u32, &[[f64; 2]]));
    /// For `.svg`.
    fn picture(&self) -> String;
}

/// The vertices and edges of a diagram.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DiagramArrays<'a> {
    /// Where each vertex is.
    pub vertices: &'a [[f64; 2]],
    /// Its three least sites.
    pub vertex_sites: Vec<[u32; 3]>,
    /// The sites on the left and on the right of each edge.
    pub edge_sites: Vec<[u32; 2]>,
    /// The vertices at which it starts and ends, with `u32::MAX` for an ideal end.
    pub edge_vertices: Vec<[u32; 2]>,
    /// Those ideal ends, in their order.
    pub ideal_ends: Vec<[f64; 2]>,
}
