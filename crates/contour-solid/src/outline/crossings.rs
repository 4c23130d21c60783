//! Cuts rings where they cross or touch, by way of their constrained triangulation.

use cdt_hier::{Constrained, Crossings, RIM, Region, RegionMesh};
use geom_predicates::Point3;

use super::{Draft, Role, overlap};
use crate::{Overlaps, Repairs};

impl Draft {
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
            let closed = |ring: &[Point3]| [ring, &ring[..1]].concat();
            let arrangement = split(
                &rings
                    .iter()
                    .fold(Region::new(), |all, ring| all.line(&closed(ring))),
            );
            if let Some(in_union) = overlap::union(&rings, &arrangement) {
                self.repairs.overlaps = 1;
                if overlaps == Overlaps::Union {
                    return self.draw_around(&arrangement, &in_union);
                }
            }
        }
        let even_odd = split(&rings.iter().fold(Region::new(), |all, ring| all.ring(ring)));
        self.draw_around(&even_odd, &vec![true; even_odd.cells.len()]);
    }

    /// Replaces the edges by the boundary of the triangles of `mesh` that are `inside`.
    fn draw_around(&mut self, mesh: &RegionMesh<3>, inside: &[bool]) {
        let given = mesh.points.len() - mesh.added;
        let mut numbers = Vec::with_capacity(mesh.points.len());
        for (at, &p) in mesh.points.iter().enumerate() {
            let p = self.plane.axis().move_back(p);
            numbers.push(self.add(
                if at < given { p } else { self.plane.round(p) },
                Role::Added,
            ));
        }
        self.repairs.crossings = mesh.added;
        self.edges.clear();
        for cell in (0..mesh.cells.len()).filter(|&cell| inside[cell]) {
            for (corner, &beyond) in mesh.neighbours[cell].iter().enumerate() {
                if beyond == RIM || !inside[beyond as usize] {
                    self.toggle(
                        [1, 2].map(|step| numbers[mesh.cells[cell][(corner + step) % 3] as usize]),
                    );
                }
            }
        }
    }
}

fn split(region: &Region<3>) -> RegionMesh<3> {
    let options = Constrained::new().crossings(Crossings::Split);
    options
        .mesh(region)
        .expect("the points are finite, and no limit is set")
}
