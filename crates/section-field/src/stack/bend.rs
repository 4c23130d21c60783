//! How the surface bends between two planes.
//!
//! Midway between them, two things are added to the mean of their distances. The second differences
//! toward the planes beyond give the curvature, which counts only where those on both sides agree,
//! so nothing overshoots a step. And wiggles that the two planes do not share are smoothed away,
//! since nothing says that they go on between them.
//!
//! The constants were chosen on phantoms of organs, bowel and vessels, with and without the noise
//! of a hand.

use geom_predicates::Point2;
use geom_predicates::vector::along;

use super::distance::INTERPOLATION_ERROR;
use super::raster::Raster;
use super::section::RasterSection;
use crate::bounds::Bounds;

/// The share of the curvature that counts where nothing confirms or belies it.
const UNCONFIRMED: f64 = 0.7;

/// A second difference of more than this many steps comes from a change of topology, and not from a
/// curve.
const SHARPEST: f64 = 1.5;

/// The length of a wiggle, in steps, and the share of it that is smoothed away.
const WIGGLE: f64 = 0.2;
const SMOOTHED: f64 = 0.7;

/// The two sections of a slab, and those beyond them.
pub(super) struct Neighbourhood<'a> {
    pub(super) sections: [&'a RasterSection; 2],
    /// The sections that are joined to those two on their far sides, below and above.
    pub(super) beyond: [Option<SectionBeyond<'a>>; 2],
    /// The distance between the two sections, in pixels.
    pub(super) step: f64,
    pub(super) motion: &'a Raster<2>,
}

/// A section beyond a slab.
#[derive(Clone, Copy)]
pub(super) struct SectionBeyond<'a> {
    pub(super) section: &'a RasterSection,
    /// Its distance from the slab, in units of the slab's own step.
    pub(super) steps: f64,
}

impl Neighbourhood<'_> {
    /// What is to be added midway to the mean of the distances, over `bounds`.
    pub(super) fn bend(&self, bounds: Bounds<2>) -> Raster<1> {
        let cell = (WIGGLE * self.step / 2.0).max(1.0);
        let rounds = (2.0 * (WIGGLE * self.step / cell).powi(2)).ceil();
        // At each node, the mean of the two distances and how much they differ.
        let midway =
            Raster::tabulate_where(bounds, cell, self.skip_radius((rounds + 1.0) * cell), |p| {
                let [below, above] = self.distances(p, self.motion.at(p));
                [below.midpoint(above), (above - below).abs()]
            });
        let mut smooth = midway.clone();
        smooth.blur(rounds as usize);
        let curvature = self.curvature(bounds, &midway);

        let mut bend = Raster::zeros(bounds, cell);
        let width = bend.size[0];
        for (at, &[smooth, unlike]) in smooth.values.iter().enumerate() {
            if smooth.is_nan() {
                continue;
            }
            // Where the planes are alike, as along a prism, corners are no wiggles.
            let most = unlike / 2.0;
            let unwiggled = (SMOOTHED as f32 * (smooth - midway.values[at][0]))
                .max(-most)
                .min(most);
            let [curvature] = curvature.at(bend.node([at % width, at / width]));
            // A parabola of curvature c lies c / 8 below the middle of its chord.
            bend.values[at] = [unwiggled - curvature as f32 / 8.0];
        }
        bend
    }

    /// For each point, the radius within which everything is more than `margin` from where the
    /// surface may be. The bend need not be computed there.
    fn skip_radius(&self, margin: f64) -> impl Fn(Point2) -> f64 {
        // The bend itself moves the surface by up to an eighth of the sharpest curvature.
        let slack = margin
            + INTERPOLATION_ERROR
            + self.motion.greatest() / 2.0
            + SHARPEST * self.step / 8.0;
        move |p| {
            let [below, above] = self.sections.map(|section| section.distances.at(p));
            let both_outside = below.min(above);
            let both_inside = -below.max(above);
            both_outside.max(both_inside) - slack
        }
    }

    /// The distances on both planes, at the ends of the `motion` through `p`.
    #[inline]
    fn distances(&self, p: Point2, motion: Point2) -> [f64; 2] {
        [
            self.sections[0].distances.at(along(p, motion, -0.5)),
            self.sections[1].distances.at(along(p, motion, 0.5)),
        ]
    }

    /// The second derivative of the distance along the motion, for a step of 1.
    fn curvature(&self, bounds: Bounds<2>, midway: &Raster<2>) -> Raster<1> {
        let cell = (self.step / 4.0).max(2.0);
        let sharpest = SHARPEST * self.step;
        let mut differences =
            Raster::tabulate_where(bounds, cell, self.skip_radius(4.0 * cell), |p| {
                self.second_differences(p)
            });
        differences.blur(2);
        for values in differences.values.iter_mut().filter(|[a, _]| a.is_nan()) {
            *values = [0.0; 2];
        }

        let trust = self.trust(&differences, midway, bounds, cell);

        // With a difference at both sections, their harmonic mean counts, but only if they agree in
        // sign. With one, the other is 0.
        let mut curvatures = Raster::zeros(bounds, cell);
        for (own, values) in curvatures.values.iter_mut().zip(differences.values) {
            let [a, b] = values.map(f64::from);
            let curvature = match self.beyond {
                [Some(_), Some(_)] if a * b > 0.0 => trust * 2.0 * a * b / (a + b),
                [Some(_), Some(_)] => 0.0,
                _ => UNCONFIRMED * (a + b),
            };
            *own = [curvature.clamp(-sharpest, sharpest) as f32];
        }
        curvatures
    }

    /// The share of the curvature that counts, from how well the second `differences` at the two
    /// sections agree within a `cell` of the surface.
    fn trust(
        &self,
        differences: &Raster<2>,
        midway: &Raster<2>,
        bounds: Bounds<2>,
        cell: f64,
    ) -> f64 {
        let sharpest = SHARPEST * self.step;
        // On a smooth solid the two differences are alike, and where a hand has strayed they are
        // opposed.
        let mut agreement = 0.0;
        let mut total = f64::MIN_POSITIVE;
        let is_near = |&(at, p): &(usize, Point2)| {
            differences.values[at] != [0.0; 2] && midway.at(p)[0].abs() < cell
        };
        for (at, _) in differences.nodes_in(bounds).filter(is_near) {
            let [a, b] = differences.values[at].map(|x| f64::from(x).clamp(-sharpest, sharpest));
            let size = a.hypot(b);
            agreement += 2.0 * a * b / size.max(f64::MIN_POSITIVE);
            total += size;
        }
        (UNCONFIRMED + agreement / total).clamp(0.0, 1.0)
    }

    /// The second differences of the distance at the lower section and at the upper, or 0 where
    /// there is none beyond.
    fn second_differences(&self, p: Point2) -> [f64; 2] {
        let motion = self.motion.at(p);
        let own = self.distances(p, motion);
        [(0, -1.0), (1, 1.0)].map(|(side, direction)| {
            let Some(SectionBeyond { section, steps }) = self.beyond[side] else {
                return 0.0;
            };
            let far_point = along(p, motion, direction * (0.5 + steps));
            let far = section.distances.at(far_point);
            let outer_slope = (far - own[side]) / steps;
            let inner_slope = own[side] - own[1 - side];
            2.0 * (outer_slope - inner_slope) / (1.0 + steps)
        })
    }
}
