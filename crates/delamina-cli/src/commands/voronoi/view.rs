//! A Voronoi diagram as the writers of `delamina-io` ask for it. The Python package uses it too.

use delamina::RIM;
use delamina::voronoi::{Diagram, End, Rect};
use delamina_io::{Crs, DiagramArrays, DiagramSource, Feature, PointFile};

use crate::report::note;

/// The part of a diagram that is written.
pub struct DiagramView<'a> {
    /// The input.
    pub points: &'a [[f64; 2]],
    /// Its diagram.
    pub diagram: &'a Diagram,
    /// The box that the user asked for.
    pub view: Option<Rect>,
    /// The coordinate system.
    pub crs: Option<&'a Crs>,
    /// The file that the input is from, for the properties of its sites.
    pub file: Option<&'a PointFile>,
}

impl DiagramView<'_> {
    /// The box that the user asked for, or else the diagram's own.
    pub fn view(&self) -> Rect {
        self.view.unwrap_or_else(|| self.diagram.view())
    }
}

impl DiagramSource for DiagramView<'_> {
    fn points(&self) -> &[[f64; 2]] {
        self.points
    }

    fn arrays(&self) -> DiagramArrays<'_> {
        let mut arrays = DiagramArrays::default();
        arrays.vertices = self.diagram.vertices();
        arrays.vertex_sites = self.diagram.vertex_sites();
        for edge in self.diagram.edges() {
            arrays.edge_sites.push(edge.sites);

            // An end at infinity has no vertex. It is marked as `RIM`, and listed on its own.
            let mut vertices = [RIM; 2];
            for (vertex, end) in vertices.iter_mut().zip(edge.ends) {
                match end {
                    End::Vertex(index) => *vertex = index,
                    End::Ideal(point) => arrays.ideal_ends.push(point),
                }
            }
            arrays.edge_vertices.push(vertices);
        }
        arrays
    }

    fn crs(&self) -> Option<&Crs> {
        self.crs
    }

    fn feature(&self, site: usize) -> Option<&Feature> {
        self.file?.feature(site)
    }

    fn for_each_polygon(&self, visit: &mut dyn FnMut(u32, &[[f64; 2]])) {
        let polygons = self.diagram.polygons(self.view());
        if let Some(first) = polygons.widened.first() {
            let count = polygons.widened.len();
            let what = "polygons that overlap others by a hair, to stay convex once rounded";
            note(
                "warning",
                format!("{what}: {count}. The first is site {first}"),
            );
        }
        for (site, _) in self.diagram.sites() {
            visit(site, polygons.of(site));
        }
    }

    fn picture(&self) -> String {
        delamina_svg::voronoi(self.diagram, self.view()).to_string()
    }
}
