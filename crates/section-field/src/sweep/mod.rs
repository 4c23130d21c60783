//! The field of sections that are not parallel, and may cut each other. Each section of such a
//! sweep is a *frame*, as of an ultrasound probe. Real sections disagree where they meet, so the
//! field is fitted to them and does not pass through them.
//!
//! 1. A smoothing spline is fitted to the signed distances beside the contours.
//! 2. Frames that disagree badly with the rest are left out, the others are slid toward each other,
//!    and it is fitted again.
//! 3. It is sampled on a lattice, and brought nearer to the contours there.
//! 4. What lies beyond the ends of the sweep, or touches no contour, is taken away.

mod alignment;
mod data_points;
mod detail;
mod ends;
mod frame;
mod outliers;
mod patches;
mod sampled;
mod spline;

use contour_solid::Control;
use contour_solid::regions::Swept;
use geom_predicates::Point3;
use geom_predicates::vector::median;
use label_map::Grid;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use self::ends::SweepEnds;
use self::frame::Frame;
use self::patches::Patches;
use crate::bounds::Bounds;
use crate::lattice::{self, Lattice};
use crate::plane::PlaneAxes;
use crate::{FieldError, Misfit, Warning};

/// The cells of the lattice in a *unit*, which is the distance between the spline's data points.
const CELLS_TO_A_UNIT: f64 = 6.0;

/// The units in the usual radius of a section.
const UNITS_TO_A_RADIUS: f64 = 3.0;

/// How loosely the spline holds to its data points. Chosen on phantoms whose sections are displaced
/// by up to a thirtieth of their radius. A quarter of it, or four times it, changes their Dice
/// coefficients by about 0.001.
const SLACK: f64 = 4.0;

/// The slack of a stiff spline: one that keeps an ellipsoid, and loses what is shorter than about
/// four units.
const STIFF: f64 = 100.0;

/// The most nodes of the lattice, of which only those near the surface are held.
const MOST_NODES: f64 = 5e8;

/// The most cells along the radius of the widest section, however thin its regions are.
const MOST_CELLS_TO_A_RADIUS: f64 = 96.0;

pub(crate) struct SweepFit {
    /// About the signed distance, near the surface.
    pub(crate) lattice: Lattice,
    pub(crate) misfits: Vec<Misfit>,
    pub(crate) warnings: Vec<Warning>,
}

/// The lengths of one fit.
struct FitScale {
    /// The usual radius of a section, or its width if it is a strip.
    radius: f64,
    /// The distance from one data point to the next.
    unit: f64,
    /// How far the surface may be from any contour.
    reach: f64,
    grid: Grid,
    bounds: Bounds<3>,
}

/// Runs the steps that the module's docs list.
pub(crate) fn fit(swept: &Swept, control: &Control) -> Result<SweepFit, FieldError> {
    let frames = work_share::map(&swept.regions, Frame::new);
    let all: Vec<_> = frames.iter().collect();
    let mut ends = SweepEnds::of(&all, swept);
    let scale = FitScale::of(&frames, &ends)?;
    let mut spline = scale.spline(&all, SLACK, control)?;

    let disagreements = outliers::disagreements(&frames);
    let is_outlier = outliers::outliers(&frames, &spline, &disagreements, scale.radius);
    let mut kept: Vec<_> = (0..frames.len())
        .filter(|&at| !is_outlier[at])
        .map(|at| &frames[at])
        .collect();

    // Frames are slid only if some cut each other, since that shows how far they are displaced.
    let mut aligned = Vec::new();
    if let Some(usual) = median(disagreements.into_iter().flatten().collect()) {
        let stiff = scale.spline(&kept, STIFF, control)?;
        aligned = work_share::map(&kept, |frame| alignment::aligned(frame, &stiff, usual));
        kept = aligned.iter().collect();
    }
    if kept.len() < all.len() || !aligned.is_empty() {
        ends = SweepEnds::of(&kept, swept);
        spline = scale.spline(&kept, SLACK, control)?;
    }

    let lattice = scale.lattice(&spline, &kept, &ends, control)?;
    let misfits = detail::misfits(&lattice, &frames);
    let mut warnings = Vec::new();
    for (&misfit, is_outlier) in misfits.iter().zip(is_outlier) {
        if is_outlier {
            warnings.push(Warning::Outlier(misfit));
        }
    }
    if ends.groups.len() > 1 {
        warnings.push(Warning::Apart { rings: ends.groups });
    }
    Ok(SweepFit {
        lattice,
        misfits,
        warnings,
    })
}

impl FitScale {
    fn of(frames: &[Frame], ends: &SweepEnds) -> Result<Self, FieldError> {
        let area: f64 = frames.iter().map(|frame| frame.area).sum();
        let perimeter: f64 = frames.iter().map(|frame| frame.perimeter).sum();
        let radius = 2.0 * area / perimeter;
        let widest = frames.iter().map(|frame| frame.radius).fold(0.0, f64::max);

        let outlines = frames.iter().flat_map(|frame| &frame.outline);
        let around = Bounds::around(outlines.flatten().copied());
        let bounds = around.widened(widest / 2.0 + ends.longest_step / 2.0);
        let least_cell =
            lattice::least_cell(bounds, MOST_NODES).max(widest / MOST_CELLS_TO_A_RADIUS);
        let cell = (radius / UNITS_TO_A_RADIUS / CELLS_TO_A_UNIT).max(least_cell);
        let grid = lattice::grid_over(bounds, PlaneAxes::WORLD, cell)?;
        Ok(Self {
            radius,
            unit: cell * CELLS_TO_A_UNIT,
            reach: widest + ends.longest_step,
            grid,
            bounds,
        })
    }

    fn spline(
        &self,
        frames: &[&Frame],
        slack: f64,
        control: &Control,
    ) -> Result<Patches, FieldError> {
        let data = data_points::of_frames(frames, self.unit);
        Ok(Patches::new(
            &data,
            self.unit,
            slack,
            self.bounds,
            self.reach,
            control,
        )?)
    }

    /// Samples `spline`, brings it nearer to the contours of `frames`, and takes away what lies
    /// beyond the `ends` or touches no contour.
    fn lattice(
        &self,
        spline: &Patches,
        frames: &[&Frame],
        ends: &SweepEnds,
        control: &Control,
    ) -> Result<Lattice, FieldError> {
        let cell = self.unit / CELLS_TO_A_UNIT;
        let mut stations = Vec::new();
        for (at, frame) in frames.iter().enumerate() {
            for (point, _) in frame.stations(cell) {
                stations.push(GeomWithData::new(point, at));
            }
        }
        let points: Vec<_> = stations.iter().map(|station| *station.geom()).collect();
        let stations = RTree::bulk_load(stations);

        let lattice = detail::add_detail(sampled::sample(spline, self.grid), &points);
        control.report(0, None)?;

        // Each place goes by the ends of the frame that is nearest to it.
        let beyond = |p: Point3| match stations.nearest_neighbor(p) {
            Some(station) => ends.beyond(frames, station.data, p),
            None => 0.0,
        };
        let lattice = sampled::cut_off(&lattice, beyond);
        Ok(sampled::without_strays(lattice, &points))
    }
}
