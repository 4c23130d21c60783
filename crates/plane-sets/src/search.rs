//! The seeded search for planes that points without labels are near.
//!
//! A *trial* takes two points and looks along their line. Each plane through the line is then an
//! angle, and a plane that holds many points is a *crowded* angle. So a trial needs only two points
//! of one plane, not three.
//!
//! The best planes of the trials are first tried as the direction of a stack. Failing that, planes
//! are *peeled* off one at a time: the points near the best plane become a group, and the trials
//! start again on the rest.

use std::cmp::Reverse;
use std::f64::consts::PI;

use geom_predicates::Point3;
use geom_predicates::exact::{cross, difference, dot};
use rand_pcg::{Pcg64Mcg, rand_core::Rng};

use crate::fit::{Fitted, Scaled};

/// A stack has at least this many points a plane, on average.
pub(crate) const MIN_POINTS_PER_PLANE: usize = 3;
/// A plane that is peeled off has at least this many.
const MIN_PEELED: usize = 6;
/// The share of the tolerance that fitting may use. The rest is left for rounding to a lattice.
pub(crate) const MARGIN: f64 = 0.97;
/// How many directions the trials hand on.
const MAX_DIRECTIONS: usize = 4;
/// From this trial on, the trials end once the best direction has been found [`CONFIRMATIONS`]
/// times.
const MIN_TRIALS: usize = 24;
const CONFIRMATIONS: usize = 3;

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
    let mut search = PlaneSearch {
        points,
        tolerance: tolerance * MARGIN,
        effort,
        acceptable,
        random: Pcg64Mcg::new(0x5eed),
    };
    let all: Vec<u32> = (0..points.len() as u32).collect();
    let planes = search.crowded_planes(&all);
    search
        .best_stack(&all, &planes)
        .or_else(|| search.peel(all, planes))
}

/// Into how many runs of one group the points fall, in their input order. The points of a lattice
/// are on many stacks, and the one with the fewest runs is the one that they are listed by.
fn run_count(groups: &[Vec<u32>]) -> usize {
    let mut labels = vec![0; groups.iter().map(Vec::len).sum()];
    for (label, group) in groups.iter().enumerate() {
        for &i in group.iter() {
            labels[i as usize] = label;
        }
    }
    labels.chunk_by(|a, b| a == b).count()
}

/// A plane that a trial found, and how many points of the sample are near it.
struct Proposal {
    plane: Fitted,
    support: usize,
}

/// An end of the range of angles whose planes pass near one point.
struct RangeEnd {
    angle: f64,
    /// 1 where the range opens, and -1 where it closes.
    change: i32,
}

struct PlaneSearch<'a> {
    points: &'a Scaled<'a>,
    tolerance: f64,
    effort: Effort,
    acceptable: &'a dyn Fn(&[u32]) -> bool,
    random: Pcg64Mcg,
}

impl PlaneSearch<'_> {
    /// The best stack of `all` the points, along the normal of one of `planes` or of some guesses.
    fn best_stack(&self, all: &[u32], planes: &[Fitted]) -> Option<Vec<Vec<u32>>> {
        let mut normals = Vec::new();
        if self.effort == Effort::Thorough {
            // The axes, and the plane of the first few points, for input that is sorted by plane.
            normals.extend([[0.0, 0.0, 1.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]]);
            for count in [4, 16, 64] {
                if let Some(leading) = all.get(..count) {
                    normals.push(self.points.fit(leading).normal);
                }
            }
        }
        normals.extend(planes.iter().map(|plane| plane.normal));

        let stacks = normals.into_iter().filter_map(|normal| self.stack(normal));
        stacks.min_by_key(|stack| run_count(stack))
    }

    /// Takes the points near the best plane out of `rest`, until few are left. `planes` are the
    /// crowded planes of `rest`.
    fn peel(&mut self, mut rest: Vec<u32>, mut planes: Vec<Fitted>) -> Option<Vec<Vec<u32>>> {
        let mut groups = Vec::new();
        while rest.len() > MIN_POINTS_PER_PLANE {
            let plane = match planes.first() {
                Some(&best) => best,
                None => self.points.fit(&rest),
            };
            let (near, far): (Vec<u32>, Vec<u32>) =
                rest.iter().partition(|&&i| self.is_near(&plane, i));

            // Only the last plane may be small. Otherwise a cloud would be peeled a few points at a
            // time.
            let is_too_small = !far.is_empty() && near.len() < MIN_PEELED.max(rest.len() / 256);
            if is_too_small || !(self.acceptable)(&near) {
                return None;
            }
            groups.push(near);
            rest = far;
            planes = self.crowded_planes(&rest);
        }
        // Three points are on a plane in any case.
        groups.push(rest);
        Some(groups)
    }

    /// The few planes of different directions that hold the most of `among`, best first.
    fn crowded_planes(&mut self, among: &[u32]) -> Vec<Fitted> {
        let mut best: Vec<Fitted> = Vec::new();
        for Proposal { plane, .. } in self.run_trials(among) {
            let is_new_direction = best.iter().all(|other| !other.is_parallel_to(&plane));
            if best.len() < MAX_DIRECTIONS && is_new_direction {
                // The trials saw only a sample, so the plane is fitted again to all its points.
                let near = self.near(among, &plane);
                if (self.acceptable)(&near) {
                    best.push(self.points.fit(&near));
                }
            }
        }
        best
    }

    /// The planes that trials find on a sample of `among`, best first.
    fn run_trials(&mut self, among: &[u32]) -> Vec<Proposal> {
        let (sample_size, trials) = match self.effort {
            Effort::Quick => (1024, 12),
            Effort::Thorough => (1 << 15, 600),
        };
        // The step is made odd, and so is never zero.
        let step = (among.len() / sample_size) | 1;
        let sample: Vec<u32> = among.iter().copied().step_by(step).collect();

        let mut found: Vec<Proposal> = Vec::new();
        for trial in 0..trials.min(4 * among.len()) {
            let (a, b) = self.pair(among, &sample, trial);
            if let Some(normal) = self.crowded_angle(&sample, a, b)
                && let Some(proposal) = self.refine(&sample, a, normal)
            {
                found.push(proposal);
                found.sort_by_key(|proposal| Reverse(proposal.support));
            }

            // A direction that keeps coming back is no accident.
            if trial >= MIN_TRIALS
                && let Some(best) = found.first()
            {
                let agreeing = found
                    .iter()
                    .filter(|other| other.plane.is_parallel_to(&best.plane));
                if agreeing.count() >= CONFIRMATIONS {
                    break;
                }
            }
        }
        found
    }

    /// Two points likely to share a plane. The trials take turns at three kinds of pair.
    fn pair(&mut self, among: &[u32], sample: &[u32], trial: usize) -> (u32, u32) {
        let at = self.random_below(among.len());
        let first = among[at];
        let second = match trial % 3 {
            // Near in the input.
            0 => among[(at + 1 + self.random_below(8)) % among.len()],
            // Near in space.
            1 => {
                let rank = (1 + self.random_below(12)) % sample.len();
                self.nth_nearest(sample, first, rank)
            }
            // Any two.
            _ => among[self.random_below(among.len())],
        };
        (first, second)
    }

    fn random_below(&mut self, bound: usize) -> usize {
        (self.random.next_u64() % bound as u64) as usize
    }

    /// The point of `sample` that has this `rank`, from 0, in the order of distance from `centre`.
    fn nth_nearest(&self, sample: &[u32], centre: u32, rank: usize) -> u32 {
        // Positive floats are in the order of their bits.
        let with_distance = |&i: &u32| {
            let offset = difference(&self.points.point(i), &self.points.point(centre));
            (dot(&offset, &offset).to_bits(), i)
        };
        let mut by_distance: Vec<_> = sample.iter().map(with_distance).collect();
        let (_, &mut (_, point), _) = by_distance.select_nth_unstable(rank);
        point
    }

    /// The normal of the plane through `a` and `b` that passes near the most of `sample`.
    fn crowded_angle(&self, sample: &[u32], a: u32, b: u32) -> Option<Point3> {
        // s and t are unit vectors across the line. They are made from an axis that is not near it.
        let origin = self.points.point(a);
        let along = normalised(difference(&self.points.point(b), &origin))?;
        let axis = if along[0].abs() < 0.7 {
            [1.0, 0.0, 0.0]
        } else {
            [0.0, 1.0, 0.0]
        };
        let s = normalised(cross(&along, &axis))?;
        let t = cross(&along, &s);

        // Each point is near the planes in a range of angles, which narrows with its distance from
        // the line. A point close to the line is near most of them, and is left out.
        let mut ends = Vec::with_capacity(2 * sample.len());
        for &i in sample {
            let offset = difference(&self.points.point(i), &origin);
            let x = dot(&offset, &s);
            let y = dot(&offset, &t);
            let mut angle = y.atan2(x).rem_euclid(PI);
            let slack = 2.0 * self.tolerance / (x * x + y * y).sqrt();
            if slack < 0.1 {
                // π is the same plane as 0, so a range that passes it joins those near 0.
                if angle + slack > PI {
                    angle -= PI;
                }
                ends.push(RangeEnd {
                    angle: angle - slack,
                    change: 1,
                });
                ends.push(RangeEnd {
                    angle: angle + slack,
                    change: -1,
                });
            }
        }

        let (sin, cos) = most_covered_angle(&mut ends)?.sin_cos();
        Some(std::array::from_fn(|k| cos * t[k] - sin * s[k]))
    }

    /// Starts from the plane through `a` with this `normal`, and fits it to the points near it, a
    /// few times over. A plane that has no more points than any plane can have is dropped.
    fn refine(&self, sample: &[u32], a: u32, normal: Point3) -> Option<Proposal> {
        let mut plane = Fitted {
            normal,
            height: dot(&normal, &self.points.point(a)),
        };
        let mut support = 0;
        for _ in 0..4 {
            let near = self.near(sample, &plane);
            support = near.len();
            plane = self.points.fit(&near);
        }
        (support > MIN_POINTS_PER_PLANE).then_some(Proposal { plane, support })
    }

    /// Those of `among` that are within the tolerance of `plane`.
    fn near(&self, among: &[u32], plane: &Fitted) -> Vec<u32> {
        let is_near = |&i: &u32| self.is_near(plane, i);
        among.iter().copied().filter(is_near).collect()
    }

    fn is_near(&self, plane: &Fitted, i: u32) -> bool {
        self.points.distance(plane, i) <= self.tolerance
    }

    /// The stack whose normal is near `normal`, if the heights along it fall into thin groups.
    fn stack(&self, mut normal: Point3) -> Option<Vec<Vec<u32>>> {
        let thickness = 2.0 * self.tolerance;
        for _ in 0..3 {
            let with_height = |i: u32| (dot(&normal, &self.points.point(i)), i);
            let mut heights: Vec<_> = (0..self.points.len() as u32).map(with_height).collect();
            heights.sort_unstable_by(|(a, _), (b, _)| a.total_cmp(b));

            // A gap in the heights starts a new group.
            let runs = heights.chunk_by(|(lower, _), (upper, _)| upper - lower <= thickness);
            if runs.clone().count() * MIN_POINTS_PER_PLANE > heights.len() {
                return None;
            }
            let members = |run: &[(f64, u32)]| run.iter().map(|&(_, i)| i).collect();
            let groups: Vec<Vec<u32>> = runs.map(members).collect();
            if self.points.thickness(&normal, &groups) <= thickness {
                return Some(groups);
            }

            // The groups may be right and the normal a little off. They give a better one.
            normal = self.points.normal(&groups);
        }
        None
    }
}

/// The middle of the last interval of angles that the most ranges cover, if at least two do.
fn most_covered_angle(ends: &mut [RangeEnd]) -> Option<f64> {
    ends.sort_unstable_by(|a, b| a.angle.total_cmp(&b.angle));
    let mut best = None;
    let mut best_cover = 2;
    let mut cover = 0;
    for pair in ends.windows(2) {
        cover += pair[0].change;
        if cover >= best_cover {
            best_cover = cover;
            best = Some((pair[0].angle + pair[1].angle) / 2.0);
        }
    }
    best
}

/// `v` with length 1, unless it is zero.
fn normalised(v: Point3) -> Option<Point3> {
    let length = dot(&v, &v).sqrt();
    if length > 0.0 {
        Some(v.map(|x| x / length))
    } else {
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
