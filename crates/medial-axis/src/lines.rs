//! Joining the edges of an axis into lines, from one end or fork to the next.

use geom_predicates::vector::{closest_on, distance};
use rustc_hash::FxHashMap;

use crate::graph::{AxisGraph, Spoke, Stars};
use crate::{Axis, Line};

impl AxisGraph {
    /// Joins the edges into the lines of `polygon`, and undoes the `scale`.
    pub(crate) fn into_axis(self, polygon: u32, scale: f64) -> Axis {
        let stars = self.stars();
        let mut axis = Axis::default();
        // The vertex of the axis for each node that has one.
        let mut numbers = FxHashMap::default();
        let mut is_walked = vec![false; self.edges.len()];

        // Lines start at ends and forks. What is left after those is loops without a fork, which
        // start anywhere.
        let nodes = 0..self.disks.len() as u32;
        let ends_and_forks = nodes.clone().filter(|&node| stars.of(node).len() != 2);
        for start in ends_and_forks.chain(nodes) {
            for &spoke in stars.of(start) {
                if is_walked[spoke.edge] {
                    continue;
                }
                let mut vertices = Vec::new();
                for node in self.walk(&stars, start, spoke, &mut is_walked) {
                    let vertex = *numbers.entry(node).or_insert_with(|| {
                        let disk = self.disks[node as usize];
                        axis.points.push(disk.centre.map(|x| x / scale));
                        axis.radii.push(disk.radius / scale);
                        axis.points.len() as u32 - 1
                    });
                    vertices.push(vertex);
                }
                axis.lines.push(Line { polygon, vertices });
            }
        }
        axis
    }

    /// The nodes from `start` along `spoke` to the next end or fork, without those at which the
    /// line goes straight on.
    fn walk(
        &self,
        stars: &Stars,
        start: u32,
        mut spoke: Spoke,
        is_walked: &mut [bool],
    ) -> Vec<u32> {
        let mut path = vec![start];
        while !is_walked[spoke.edge] {
            is_walked[spoke.edge] = true;
            if let [.., first, middle] = path[..]
                && self.is_straight([first, middle, spoke.to])
            {
                path.pop();
            }
            path.push(spoke.to);

            let &[one, other] = stars.of(spoke.to) else {
                break;
            };
            spoke = if one.edge == spoke.edge { other } else { one };
        }
        path
    }

    /// Whether the middle one of three nodes can be left out: it lies between the others in both
    /// centre and radius, and is not on the boundary.
    fn is_straight(&self, nodes: [u32; 3]) -> bool {
        let [first, middle, last] = nodes.map(|node| self.disks[node as usize]);
        let foot = closest_on([first.lifted(), last.lifted()], middle.lifted());
        distance(foot, middle.lifted()) <= middle.uncertainty() && middle.radius > 0.0
    }
}
