//! A point in each connected part of a stack's solid.

use geom_predicates::Point3;
use label_map::{Mask, Run};

use super::Stack;

/// Each slab is looked at on so many planes, so that a thin vessel that leans overlaps itself from
/// one to the next.
const LOOKS: usize = 4;

impl Stack {
    /// Every part of the solid meets a plane, so the points of the regions' parts include one of
    /// each. Of those that are seen to be connected, the first is kept.
    pub(crate) fn seeds(&self) -> Vec<Point3> {
        let size = self
            .bounds
            .sides()
            .map(|side| ((side / self.pixel) as usize + 2).min(u16::MAX.into()));
        let heights = self.heights_to_look_at();
        let slices = work_share::map(heights.iter().enumerate(), |(k, &height)| {
            let is_inside = |node: [usize; 2]| {
                let [x, y] =
                    [0, 1].map(|axis| self.bounds.low[axis] + node[axis] as f64 * self.pixel);
                self.value(self.axes.world([x, y, height])) < 0.0
            };
            let row = |j: usize| Run::where_true(k, j, 0..size[0], move |i| is_inside([i, j]));
            (0..size[1]).flat_map(row).collect::<Vec<_>>()
        });

        // A point is in its part, but the node that is nearest to it may not be.
        let node = |p: Point3| {
            let [x, y, height] = self.axes.local(p);
            let [i, j] = [x - self.bounds.low[0], y - self.bounds.low[1]]
                .map(|x| (x / self.pixel).round() as usize);
            let above = heights
                .partition_point(|&other| other < height)
                .min(heights.len() - 1);
            let below = above.saturating_sub(1);
            Run::new(
                if height - heights[below] < heights[above] - height {
                    below
                } else {
                    above
                },
                j,
                i..i + 1,
            )
        };
        let mut points: Vec<_> = self.part_points.iter().map(|&p| (node(p), p)).collect();
        points.sort_by_key(|&(node, _)| node);
        let nodes = Mask::from_runs(points.iter().map(|&(node, _)| node).collect());

        let mut seeds = Vec::new();
        for part in Mask::union([&Mask::from_runs(slices.concat()), &nodes]).solid_parts() {
            if let Some(&first) = part.within(&nodes).runs().first() {
                let start = Run {
                    end: first.start + 1,
                    ..first
                };
                seeds.push(points[points.partition_point(|&(node, _)| node < start)].1);
            }
        }
        seeds
    }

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
