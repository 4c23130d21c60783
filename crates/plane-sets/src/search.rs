//! The seeded search for planes that bare points are near.
//!
//! A trial takes two points and looks along their line: the planes through it are then angles, and
//! one that holds many points is a crowded angle. So a trial needs only two points of one plane,
//! not three. The best planes are tried as the direction of a stack. Failing that, planes are
//! peeled off one at a time.

use std::f64::consts::PI;

use geom_predicates::Point3;
use geom_predicates::exact::{cross, difference, dot};
use rand_pcg::{Pcg64Mcg, rand_core::Rng};

use crate::fit::{Fitted, Scaled};

/// A stack has at least this many points a plane, on average.
pub(crate) const FEWEST_A_PLANE: usize = 3;
/// A plane that is peeled off has at least this many.
const FEWEST_PEELED: usize = 6;
/// The share of the tolerance that fitting may use. The rest is left for rounding to a lattice.
pub(crate) const MARGIN: f64 = 0.97;

/// How hard to look for planes that are neither level nor only two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// A dozen trials on a small sample. Finds up to some dozens of planes.
    Quick,
    /// Up to 600 trials on a large sample. Finds stacks of hundreds of planes.
    Thorough,
}

/// Groups that are each within `tolerance` of a plane, in the units of `points`.
///
/// A plane is followed up only if the points near it are `acceptable`. One far point widens a
/// tolerance that is a share of the extent, and every slice of a cloud then looks like a plane.
pub(crate) fn groups(
    points: &Scaled<'_>,
    tolerance: f64,
    effort: Effort,
    acceptable: &dyn Fn(&[u32]) -> bool,
) -> Option<Vec<Vec<u32>>> {
    let mut search = Search {
        points,
        tolerance: tolerance * MARGIN,
        effort,
        acceptable,
        random: Pcg64Mcg::new(0x5eed),
    };
    let mut rest: Vec<u32> = (0..points.len() as u32).collect();
    let mut planes = search.crowded_planes(&rest);
    let axes = [[0.0, 0.0, 1.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]]
        .into_iter()
        .filter(|_| effort == Effort::Thorough);
    let leading = [4, 16, 64]
        .into_iter()
        .filter(|_| effort == Effort::Thorough);
    let leading = leading
        .filter_map(|rows| rest.get(..rows))
        .map(|rows| points.fit(rows).normal);
    let normals = axes
        .chain(leading)
        .chain(planes.iter().map(|plane| plane.normal));
    if let Some(stack) = normals
        .filter_map(|normal| search.stack(normal))
        .min_by_key(|stack| runs(stack))
    {
        return Some(stack);
    }
    let mut groups = Vec::new();
    while rest.len() > FEWEST_A_PLANE {
        let plane = planes.first().copied().unwrap_or_else(|| points.fit(&rest));
        let (near, far): (Vec<u32>, _) = rest
            .iter()
            .partition(|&&i| points.distance(&plane, i) <= search.tolerance);
        if (!far.is_empty() && near.len() < FEWEST_PEELED.max(rest.len() / 256))
            || !acceptable(&near)
        {
            return None;
        }
        groups.push(near);
        rest = far;
        planes = search.crowded_planes(&rest);
    }
    groups.push(rest);
    Some(groups)
}

/// Into how many runs of one group the file falls. A lattice is on many stacks, and this finds the
/// one it is listed by.
fn runs(groups: &[Vec<u32>]) -> usize {
    let mut labels = vec![0; groups.iter().map(Vec::len).sum()];
    for (label, group) in groups.iter().enumerate() {
        for &i in group.iter() {
            labels[i as usize] = label;
        }
    }
    labels.chunk_by(|a, b| a == b).count()
}

struct Search<'a> {
    points: &'a Scaled<'a>,
    tolerance: f64,
    effort: Effort,
    acceptable: &'a dyn Fn(&[u32]) -> bool,
    random: Pcg64Mcg,
}

impl Search<'_> {
    /// The few planes of different directions that hold the most of `among`, best first.
    fn crowded_planes(&mut self, among: &[u32]) -> Vec<Fitted> {
        let (size, trials) = if self.effort == Effort::Quick {
            (1024, 12)
        } else {
            (1 << 15, 600)
        };
        let sample: Vec<u32> = among
            .iter()
            .copied()
            .step_by((among.len() / size) | 1)
            .collect();
        let mut found: Vec<(usize, Fitted)> = Vec::new();
        for trial in 0..trials.min(4 * among.len()) {
            let (a, b) = self.pair(among, &sample, trial);
            found.extend(
                self.crowded_angle(&sample, a, b)
                    .and_then(|normal| self.refine(&sample, a, normal)),
            );
            found.sort_by_key(|&(count, _)| usize::MAX - count);
            // A direction that keeps coming back is no accident.
            if trial >= 24
                && found
                    .iter()
                    .filter(|(_, plane)| plane.is_parallel_to(&found[0].1))
                    .count()
                    >= 3
            {
                break;
            }
        }
        let mut best: Vec<Fitted> = Vec::new();
        for (_, plane) in found {
            if best.len() < 4 && best.iter().all(|other| !other.is_parallel_to(&plane)) {
                let near: Vec<u32> = self.near(among, &plane);
                if (self.acceptable)(&near) {
                    best.push(self.points.fit(&near));
                }
            }
        }
        best
    }

    /// Two points likely to share a plane: near in the file, near in space, or any two.
    fn pair(&mut self, among: &[u32], sample: &[u32], trial: usize) -> (u32, u32) {
        let mut below = |bound: usize| (self.random.next_u64() % bound as u64) as usize;
        let at = below(among.len());
        let squared_distance = |i: u32| {
            let offset = difference(&self.points.point(i), &self.points.point(among[at]));
            dot(&offset, &offset).to_bits()
        };
        let other = match trial % 3 {
            0 => among[(at + 1 + below(8)) % among.len()],
            1 => {
                let mut near: Vec<_> = sample.iter().map(|&i| (squared_distance(i), i)).collect();
                near.select_nth_unstable((1 + below(12)) % sample.len()).1.1
            }
            _ => among[below(among.len())],
        };
        (among[at], other)
    }

    /// The normal of the plane through `a` and `b` that passes near the most of `sample`.
    fn crowded_angle(&self, sample: &[u32], a: u32, b: u32) -> Option<Point3> {
        let unit = |v: Point3| {
            Some(dot(&v, &v).sqrt())
                .filter(|&length| length > 0.0)
                .map(|length| v.map(|x| x / length))
        };
        let origin = self.points.point(a);
        let along = unit(difference(&self.points.point(b), &origin))?;
        let s = unit(cross(
            &along,
            &if along[0].abs() < 0.7 {
                [1.0, 0.0, 0.0]
            } else {
                [0.0, 1.0, 0.0]
            },
        ))?;
        let t = cross(&along, &s);
        let mut ends = Vec::with_capacity(2 * sample.len());
        for offset in sample
            .iter()
            .map(|&i| difference(&self.points.point(i), &origin))
        {
            let x = dot(&offset, &s);
            let y = dot(&offset, &t);
            let angle = y.atan2(x).rem_euclid(PI);
            let slack = 2.0 * self.tolerance / (x * x + y * y).sqrt();
            if slack < 0.1 {
                let angle = if angle + slack > PI {
                    angle - PI
                } else {
                    angle
                };
                ends.extend([(angle - slack, 1), (angle + slack, -1)]);
            }
        }
        ends.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let depths = ends.windows(2).scan(0, |depth, pair| {
            *depth += pair[0].1;
            Some((*depth, (pair[0].0 + pair[1].0) / 2.0))
        });
        let (sin, cos) = depths
            .max_by_key(|&(depth, _)| depth)
            .filter(|&(depth, _)| depth > 1)?
            .1
            .sin_cos();
        Some(std::array::from_fn(|k| cos * t[k] - sin * s[k]))
    }

    /// Fits a plane to the points near it, a few times over, and counts them.
    fn refine(&self, sample: &[u32], a: u32, normal: Point3) -> Option<(usize, Fitted)> {
        let mut plane = Fitted {
            normal,
            height: dot(&normal, &self.points.point(a)),
        };
        let mut count = 0;
        for _ in 0..4 {
            let near = self.near(sample, &plane);
            count = near.len();
            plane = self.points.fit(&near);
        }
        (count > FEWEST_A_PLANE).then_some((count, plane))
    }

    fn near(&self, among: &[u32], plane: &Fitted) -> Vec<u32> {
        among
            .iter()
            .copied()
            .filter(|&i| self.points.distance(plane, i) <= self.tolerance)
            .collect()
    }

    /// The stack whose normal is near `normal`, if the heights along it fall into thin groups.
    fn stack(&self, mut normal: Point3) -> Option<Vec<Vec<u32>>> {
        for _ in 0..3 {
            let height = |i: u32| (dot(&normal, &self.points.point(i)), i);
            let mut heights: Vec<_> = (0..self.points.len() as u32).map(height).collect();
            heights.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            let runs = heights.chunk_by(|a, b| b.0 - a.0 <= 2.0 * self.tolerance);
            if runs.clone().count() * FEWEST_A_PLANE > heights.len() {
                return None;
            }
            let groups: Vec<Vec<u32>> = runs
                .map(|run| run.iter().map(|&(_, i)| i).collect())
                .collect();
            if self.points.thickness(&normal, &groups) <= 2.0 * self.tolerance {
                return Some(groups);
            }
            normal = self.points.normal(&groups);
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use test_kit::{Random, samples};

    use super::*;

    #[test]
    fn the_slices_of_a_cloud_with_an_outlier_are_not_followed_up() {
        let mut points = samples::uniform::<3>(&mut Random::new(1), 50_000);
        points.push([1e9; 3]);
        let scaled = Scaled::new(&points);
        let count = |is_acceptable: bool| {
            let seen = Cell::new(0);
            let acceptable = |group: &[u32]| {
                seen.set(seen.get() + group.len());
                is_acceptable
            };
            groups(&scaled, 1e-11, Effort::Quick, &acceptable);
            seen.get()
        };
        assert!(
            count(false) < points.len() / 2 && count(true) > points.len() / 2,
            "{:?}",
            [false, true].map(count)
        );
    }
}
