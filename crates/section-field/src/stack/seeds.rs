//! A point in each connected part of a stack's solid.

use geom_predicates::Point3;
use label_map::{Mask, Run};

use super::Stack;

/// Each slab is looked at on so many planes, so that a thin vessel that leans overlaps itself from
/// one to the next.
const LOOKS: usize = 4;

impl Stack {
    /// A point in each connected part of the solid.
    ///
    /// Every part of the solid meets a section, so `part_points` include a point of each. The solid
    /// is sampled on a grid, and of the points that are connected there, the first is kept.
    pub(crate) fn seeds(&self) -> Vec<Point3> {
        let heights = self.heights_to_look_at();
        let inside = self.inside_nodes(&heights);

        // A point is in its part, but the node that is nearest to it may not be, so that is added.
        let with_node = |&p: &Point3| (self.nearest_node(p, &heights), p);
        let mut points: Vec<_> = self.part_points.iter().map(with_node).collect();
        points.sort_by_key(|&(node, _)| node);
        let nodes = Mask::from_runs(points.iter().map(|&(node, _)| node).collect());

        let mut seeds = Vec::new();
        for part in Mask::union([&inside, &nodes]).solid_parts() {
            if let Some(&run) = part.within(&nodes).runs().first() {
                let first_node = Run {
                    end: run.start + 1,
                    ..run
                };
                let (_, seed) = points[points.partition_point(|&(node, _)| node < first_node)];
                seeds.push(seed);
            }
        }
        seeds
    }

    /// The nodes that are inside, on a grid of pixels with a slice at each of `heights`.
    fn inside_nodes(&self, heights: &[f64]) -> Mask {
        let node_count = |side: f64| ((side / self.pixel) as usize + 2).min(u16::MAX.into());
        let [columns, rows, _] = self.bounds.sides().map(node_count);
        let slices = work_share::map(heights.iter().enumerate(), |(k, &height)| {
            let mut runs = Vec::new();
            for j in 0..rows {
                let y = self.bounds.low[1] + j as f64 * self.pixel;
                let is_inside = |i: usize| {
                    let x = self.bounds.low[0] + i as f64 * self.pixel;
                    self.value(self.axes.world([x, y, height])) < 0.0
                };
                runs.extend(Run::where_true(k, j, 0..columns, is_inside));
            }
            runs
        });
        Mask::from_runs(slices.concat())
    }

    /// The node of that grid that is nearest to `p`, as a run of one.
    fn nearest_node(&self, p: Point3, heights: &[f64]) -> Run {
        let [x, y, height] = self.axes.local(p);
        let i = ((x - self.bounds.low[0]) / self.pixel).round() as usize;
        let j = ((y - self.bounds.low[1]) / self.pixel).round() as usize;

        let above = heights
            .partition_point(|&other| other < height)
            .min(heights.len() - 1);
        let below = above.saturating_sub(1);
        let is_nearer_below = height - heights[below] < heights[above] - height;
        let k = if is_nearer_below { below } else { above };
        Run::new(k, j, i..i + 1)
    }

    /// The heights of the sections, with more between them, as far as a mask has room for slices.
    fn heights_to_look_at(&self) -> Vec<f64> {
        let looks = LOOKS.min(usize::from(u16::MAX) / self.heights.len()).max(1);
        let mut heights = vec![self.heights[0]];
        for [below, above] in self.heights.array_windows() {
            heights.extend(
                (1..=looks).map(|look| below + (above - below) * look as f64 / looks as f64),
            );
        }
        heights.truncate(u16::MAX.into());
        heights
    }
}
