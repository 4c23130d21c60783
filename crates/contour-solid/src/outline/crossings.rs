//! Cuts rings where they cross or touch, by way of their constrained triangulation.

use cdt_hier::{Constrained, Crossings, RIM, Region, RegionMesh};
use geom_predicates::Point3;

use super::{OutlineDraft, PointRole, overlap};
use crate::{Overlaps, Repairs};

impl OutlineDraft {
    /// Starts again from `rings`, with edges that meet only at their ends.
    pub(super) fn cut_at_crossings(&mut self, rings: &[Vec<Point3>], overlaps: Overlaps) {
        // With the axis last, x and y are a one-to-one view of the plane, and z is carried along.
        let axis = self.plane.axis();
        let upright = |ring: &Vec<Point3>| ring.iter().map(|&p| axis.move_last(p)).collect();
        let rings: Vec<Vec<Point3>> = rings.iter().map(upright).collect();
        self.repairs = Repairs {
            retraced_edges: self.repairs.retraced_edges,
            ..Repairs::default()
        };

        if rings.len() > 1 && overlaps != Overlaps::Xor {
            // As lines, the rings cut the plane into faces without saying which are inside.
            let mut lines = Region::new();
            for ring in &rings {
                let closed = [ring, &ring[..1]].concat();
                lines = lines.line(&closed);
            }
            let arrangement = split(&lines);
            if let Some(in_union) = overlap::union(&rings, &arrangement) {
                self.repairs.overlaps = 1;
                if overlaps == Overlaps::Union {
                    return self.draw_around(&arrangement, &in_union);
                }
            }
        }

        let mut region = Region::new();
        for ring in &rings {
            region = region.ring(ring);
        }
        let even_odd = split(&region);
        self.draw_around(&even_odd, &vec![true; even_odd.cells.len()]);
    }

    /// Replaces the edges by the boundary of the triangles of `mesh` that are `inside`.
    fn draw_around(&mut self, mesh: &RegionMesh<3>, inside: &[bool]) {
        let given = mesh.points.len() - mesh.added;
        let mut numbers = Vec::with_capacity(mesh.points.len());
        for (at, &p) in mesh.points.iter().enumerate() {
            let p = self.plane.axis().move_back(p);
            // Input points are on the grid already, and keep their role. Crossings must be rounded.
            let p = if at < given { p } else { self.plane.round(p) };
            numbers.push(self.add(p, PointRole::Added));
        }
        self.repairs.crossings = mesh.added;

        self.edges.clear();
        for cell in (0..mesh.cells.len()).filter(|&cell| inside[cell]) {
            for (corner, &beyond) in mesh.neighbours[cell].iter().enumerate() {
                if beyond == RIM || !inside[beyond as usize] {
                    let ends = [1, 2].map(|step| mesh.cells[cell][(corner + step) % 3]);
                    self.toggle(ends.map(|v| numbers[v as usize]));
                }
            }
        }
    }
}

/// The constrained triangulation of `region`, with a point added wherever edges cross.
fn split(region: &Region<3>) -> RegionMesh<3> {
    let options = Constrained::new().crossings(Crossings::Split);
    options
        .mesh(region)
        .expect("the points are finite, and no limit is set")
}
