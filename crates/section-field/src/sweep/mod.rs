//! The field of sections that are not parallel, and may cut each other.
//!
//! Real sections disagree where they meet, so the field is fitted to them and does not pass through
//! them.
//!
//! 1. A smoothing spline is fitted to the signed distances beside the contours.
//! 2. Frames that disagree badly with the rest are left out, the others are slid toward each other,
//!    and it is fitted again.
//! 3. It is sampled on a lattice, and brought nearer to the contours there.
//! 4. What lies beyond the ends of the sweep, or touches no contour, is taken away.

mod alignment;
mod detail;
mod ends;
mod frame;
mod outliers;
mod patches;
mod sampled;
mod sites;
mod spline;

use contour_solid::Control;
use contour_solid::regions::Swept;
use geom_predicates::Point3;
use geom_predicates::vector::median;
use label_map::Grid;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use self::ends::Ends;
use self::frame::Frame;
use self::patches::Patches;
use crate::bounds::Bounds;
use crate::lattice::{self, Lattice};
use crate::plane::Axes;
use crate::{FieldError, Misfit, Warning};

/// The cells of the lattice from one site of the spline to the next.
const CELLS_TO_A_SITE: f64 = 6.0;

/// The sites of the spline along the usual radius of a section.
const SITES_TO_A_RADIUS: f64 = 3.0;

/// How loosely the spline holds to its sites. Chosen on phantoms whose sections are displaced by up
/// to a thirtieth of their radius. A quarter of it, or four times it, changes their Dice
/// coefficients by about 0.001.
const SLACK: f64 = 4.0;

/// That of a spline that keeps an ellipsoid, and loses what is shorter than about four sites.
const STIFF: f64 = 100.0;

/// The most nodes of the lattice, of which only those near the surface are held.
const MOST_NODES: f64 = 5e8;

/// The most cells along the radius of the widest section, however thin its regions are.
const MOST_CELLS_TO_A_RADIUS: f64 = 96.0;

pub(crate) struct Fit {
    /// About the signed distance, near the surface.
    pub(crate) lattice: Lattice,
    pub(crate) misfits: Vec<Misfit>,
    pub(crate) warnings: Vec<Warning>,
}

/// The lengths of one fit.
struct Scale {
    /// The usual radius of a section, or its width if it is a strip.
    radius: f64,
    /// From one site to the next.
    unit: f64,
    /// How far the surface may be from any contour.
    reach: f64,
    grid: Grid,
    bounds: Bounds<3>,
}

pub(crate) fn fit(swept: &Swept, control: &Control) -> Result<Fit, FieldError> {
    let frames = work_share::map(&swept.regions, Frame::new);
    let all: Vec<_> = frames.iter().collect();
    let mut ends = Ends::of(&all, swept);
    let scale = Scale::of(&frames, &ends)?;
    let mut spline = scale.spline(&all, SLACK, control)?;

    let disagreements = outliers::disagreements(&frames);
    let is_outlier = outliers::outliers(&frames, &spline, &disagreements, scale.radius);
    let mut kept: Vec<_> = (0..frames.len())
        .filter(|&at| !is_outlier[at])
        .map(|at| &frames[at])
        .collect();
    let mut aligned = Vec::new();
    if let Some(usual) = median(disagreements.into_iter().flatten().collect()) {
        let stiff = scale.spline(&kept, STIFF, control)?;
        aligned = work_share::map(&kept, |frame| alignment::aligned(frame, &stiff, usual));
        kept = aligned.iter().collect();
    }
    if kept.len() < all.len() || !aligned.is_empty() {
        ends = Ends::of(&kept, swept);
        spline = scale.spline(&kept, SLACK, control)?;
    }

    let cell = scale.unit / CELLS_TO_A_SITE;
    let mut stations = Vec::new();
    for (at, frame) in kept.iter().enumerate() {
        stations.extend(
            frame
                .stations(cell)
                .map(|(point, _)| GeomWithData::new(point, at)),
        );
    }
    let points: Vec<_> = stations.iter().map(|station| *station.geom()).collect();
    let stations = RTree::bulk_load(stations);
    let lattice = detail::add_detail(sampled::sample(&spline, scale.grid), &points);
    control.report(0, None)?;

    // Each place goes by the ends of the frame that is nearest to it.
    let beyond = |p: Point3| {
        stations
            .nearest_neighbor(p)
            .map_or(0.0, |station| ends.beyond(&kept, station.data, p))
    };
    let lattice = sampled::without_strays(sampled::cut_off(&lattice, beyond), &points);

    let misfits = detail::misfits(&lattice, &frames);
    let named = misfits
        .iter()
        .zip(&is_outlier)
        .filter(|(_, is_outlier)| **is_outlier);
    let mut warnings: Vec<_> = named.map(|(&misfit, _)| Warning::Outlier(misfit)).collect();
    if ends.groups.len() > 1 {
        warnings.push(Warning::Apart { rings: ends.groups });
    }
    Ok(Fit {
        lattice,
        misfits,
        warnings,
    })
}

impl Scale {
    fn of(frames: &[Frame], ends: &Ends) -> Result<Self, FieldError> {
        let area: f64 = frames.iter().map(|frame| frame.area).sum();
        let perimeter: f64 = frames.iter().map(|frame| frame.perimeter).sum();
        let radius = 2.0 * area / perimeter;
        let widest = frames.iter().map(|frame| frame.radius).fold(0.0, f64::max);

        let around = Bounds::around(
            frames
                .iter()
                .flat_map(|frame| frame.outline.iter().flatten().copied()),
        );
        let bounds = around.widened(widest / 2.0 + ends.longest_step / 2.0);
        let least_cell =
            lattice::least_cell(bounds, MOST_NODES).max(widest / MOST_CELLS_TO_A_RADIUS);
        let cell = (radius / SITES_TO_A_RADIUS / CELLS_TO_A_SITE).max(least_cell);
        let grid = lattice::grid_over(bounds, Axes::WORLD, cell)?;
        Ok(Self {
            radius,
            unit: cell * CELLS_TO_A_SITE,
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
        Ok(Patches::new(
            &sites::sites(frames, self.unit),
            self.unit,
            slack,
            self.bounds,
            self.reach,
            control,
        )?)
    }
}
