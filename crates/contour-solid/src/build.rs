//! Runs the steps of a reconstruction in order. The crate's docs list them.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use geom_predicates::Point3;

use crate::cap::SolidEnd;
use crate::lengths::ContourLengths;
use crate::piece::{FilledPiece, Piece};
use crate::raw_section::{self, RawSection};
use crate::rings::{self, InputRing};
use crate::section::Section;
use crate::slab::{Slab, SlabSettings};
use crate::stack::{AFTER, BEFORE, Stack};
use crate::sweep::FanHinge;
use crate::{ContourError, Precision, Reconstruction, Repairs, Solid, assembly, report, single};

/// Builds the solid whose sections are bounded by `rings`, with the default
/// [options](Reconstruction).
///
/// Rings come in any order and either direction, and need not repeat their first point. In each
/// plane, inside means inside an odd number of rings.
///
/// # Errors
/// The error names the ring or the planes at fault.
pub fn reconstruct(rings: &[impl AsRef<[Point3]>]) -> Result<Solid, ContourError> {
    Reconstruction::new().solid(rings)
}

impl Reconstruction {
    /// [`reconstruct`] with these options.
    ///
    /// # Errors
    /// The error names the option, the ring or the planes at fault.
    pub fn solid(&self, rings: &[impl AsRef<[Point3]>]) -> Result<Solid, ContourError> {
        self.check()?;
        let mut repairs = Repairs::default();
        let rings = rings::checked(rings, self.overlaps, &mut repairs)?;
        let lengths = ContourLengths::of(&rings, self)?;
        let build = |precision| {
            let attempt = BuildAttempt {
                options: self,
                lengths: &lengths,
                precision,
            };
            attempt.run(&rings, repairs)
        };
        if self.precision == Precision::Double {
            return build(Precision::Double);
        }

        // A failure in single precision may be due to the coarse grid, so try again in double and
        // round the result. A stop or a limit on cells is final.
        let (mut solid, built_in) = match build(Precision::Single) {
            Ok(solid) => (solid, Precision::Single),
            Err(error @ ContourError::Build(_)) => return Err(error),
            Err(_) => (build(Precision::Double)?, Precision::Double),
        };
        single::round(&mut solid, built_in)?;
        Ok(solid)
    }
}

/// One attempt, on the grid of one precision.
struct BuildAttempt<'a> {
    options: &'a Reconstruction,
    lengths: &'a ContourLengths,
    precision: Precision,
}

impl BuildAttempt<'_> {
    fn run(&self, rings: &[InputRing<'_>], mut repairs: Repairs) -> Result<Solid, ContourError> {
        let mut stack = self.stack(rings, &mut repairs)?;
        let lone_thicknesses = stack.lone_thicknesses(self.options)?;

        let shears = stack.match_sections(self.lengths.detail);
        stack.check_cuts()?;
        for section in &stack.sections {
            repairs.include(&section.repairs);
        }
        self.check_grid(&stack.sections, &repairs)?;

        let pieces = self.pieces(&stack, &shears, &lone_thicknesses)?;
        let mut solid = assembly::assemble(&stack, pieces, self.options, repairs)?;
        report::describe(&mut solid, &stack, &lone_thicknesses, self.options);
        Ok(solid)
    }

    /// Groups the rings by plane, repairs each plane's rings, and orders the sections.
    fn stack(&self, rings: &[InputRing<'_>], repairs: &mut Repairs) -> Result<Stack, ContourError> {
        let reach = self.options.thickness.unwrap_or(0.0);
        let (mut raw, greatest_move) =
            raw_section::group_by_plane(rings, self.precision, self.lengths.snap, reach)?;
        repairs.greatest_move = greatest_move;
        if self.precision == Precision::Single && raw.iter().any(|raw| self.is_too_coarse_for(raw))
        {
            return Err(ContourError::BeyondSingle);
        }

        // In a fan, one plane may hold two sections, on opposite sides of the hinge.
        let hinge = FanHinge::of(&raw);
        if let Some(hinge) = &hinge {
            raw = raw.into_iter().flat_map(|raw| hinge.split(raw)).collect();
        }
        raw.sort_by_key(|raw| raw.name().ring);

        let sections = Section::repair_all(
            &raw,
            self.lengths.weld_distance,
            self.options.overlaps,
            repairs,
        )?;
        Stack::new(sections, hinge.as_ref(), self.options)
    }

    /// Whether merely rounding to the grid would move the contours by several weld distances.
    fn is_too_coarse_for(&self, section: &RawSection) -> bool {
        section.plane.coarseness() > 4.0 * self.lengths.weld_distance
    }

    /// A coarse grid forces a larger weld distance. Rejects single precision if contours were
    /// reshaped on such a grid, since double precision might have changed them less.
    fn check_grid(&self, sections: &[Section], repairs: &Repairs) -> Result<(), ContourError> {
        let is_cramped =
            |section: &Section| section.least_weld_distance() > self.lengths.weld_distance;
        let is_reshaped = repairs.greatest_nudge > 0.0 || repairs.flat_rings > 0;
        if self.precision == Precision::Single && is_reshaped && sections.iter().any(is_cramped) {
            return Err(ContourError::BeyondSingle);
        }
        Ok(())
    }

    /// For each section, a cap before it if it needs one, and the slab or cap after it.
    fn pieces(
        &self,
        stack: &Stack,
        shears: &[Point3],
        lone_thicknesses: &[f64],
    ) -> Result<Vec<Piece>, ContourError> {
        let mut jobs = Vec::new();
        for at in 0..stack.sections.len() {
            // A slab before this section is already the job after the previous one.
            if stack.joined_beside(at, BEFORE).is_none() {
                jobs.push((at, BEFORE));
            }
            jobs.push((at, AFTER));
        }

        let control = &self.options.control;
        let settings = &SlabSettings {
            detail: self.lengths.detail,
            precision: self.precision,
            wanted: self.options.wanted_cells(),
            control: control.for_part(),
        };
        let cell_count = AtomicU64::new(0);
        let jobs_begun = AtomicU64::new(0);

        let run_job = |&(at, side): &(usize, usize)| {
            let progress = jobs_begun.fetch_add(1, Relaxed) as f64 / jobs.len() as f64;
            control.report(cell_count.load(Relaxed), Some(progress))?;

            let mut sections = vec![at];
            let FilledPiece {
                piece,
                delaunay_cells,
            } = if let Some(next) = stack.joined_beside(at, side) {
                sections.push(next.section);
                let outlines = [at, next.section].map(|at| &stack.sections[at].outline);
                let slab = Slab {
                    outlines,
                    step: next.span.length,
                    shear: shears[next.number],
                    settings,
                };
                slab.fill()?
            } else {
                let end = SolidEnd::new(stack, at, side, shears, lone_thicknesses[at]);
                end.close(self.options.caps, settings)?
            };

            let earlier_cells = cell_count.fetch_add(delaunay_cells, Relaxed);
            control.admit(earlier_cells + delaunay_cells)?;
            Ok(Piece { sections, ..piece })
        };
        work_share::map(&jobs, run_job).into_iter().collect()
    }
}
