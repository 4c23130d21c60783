//! The stages of a reconstruction, in order.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use geom_predicates::Point3;

use crate::cap::End;
use crate::layer::Layer;
use crate::lengths::Lengths;
use crate::piece::Piece;
use crate::rings::{self, Ring};
use crate::section::{self, Section};
use crate::slab::{Settings, Slab};
use crate::stack::{AFTER, BEFORE, Stack};
use crate::sweep::Hinge;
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
        let rings = rings::sound(rings, self.overlaps, &mut repairs)?;
        let lengths = Lengths::of(&rings, self)?;
        let build = |precision| {
            Build {
                options: self,
                lengths: &lengths,
                precision,
            }
            .run(&rings, repairs)
        };
        if self.precision == Precision::Double {
            return build(Precision::Double);
        }
        // Whatever goes wrong on the coarser grid may be the grid's fault.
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
struct Build<'a> {
    options: &'a Reconstruction,
    lengths: &'a Lengths,
    precision: Precision,
}

impl Build<'_> {
    fn run(&self, rings: &[Ring<'_>], mut repairs: Repairs) -> Result<Solid, ContourError> {
        let mut stack = self.stack(rings, &mut repairs)?;
        let lone_thicknesses = stack.lone_thicknesses(self.options)?;

        let shears = stack.match_layers(self.lengths.detail);
        stack.check_cuts()?;
        for layer in &stack.layers {
            repairs.include(&layer.repairs);
        }
        self.check_grid(&stack.layers, &repairs)?;

        let pieces = self.pieces(&stack, &shears, &lone_thicknesses)?;
        let mut solid = assembly::assemble(&stack, pieces, self.options, repairs)?;
        report::describe(&mut solid, &stack, &lone_thicknesses, self.options);
        Ok(solid)
    }

    /// Sorts the rings into planes, makes a layer of each, and puts those in order.
    fn stack(&self, rings: &[Ring<'_>], repairs: &mut Repairs) -> Result<Stack, ContourError> {
        let reach = self.options.thickness.unwrap_or(0.0);
        let (mut sections, greatest_move) =
            section::sections(rings, self.precision, self.lengths.snap, reach)?;
        repairs.greatest_move = greatest_move;
        if self.precision == Precision::Single
            && sections
                .iter()
                .any(|section| self.is_too_coarse_for(section))
        {
            return Err(ContourError::BeyondSingle);
        }
        let hinge = Hinge::of(&sections);
        if let Some(hinge) = &hinge {
            sections = sections
                .into_iter()
                .flat_map(|section| hinge.split(section))
                .collect();
        }
        sections.sort_by_key(|section| section.name().ring);

        let layers = Layer::each(&sections, self.lengths.hair, self.options.overlaps, repairs)?;
        Stack::new(layers, hinge.as_ref(), self.options)
    }

    /// Whether merely rounding to the grid would change the contours by more than a few hairs.
    fn is_too_coarse_for(&self, section: &Section) -> bool {
        section.plane.coarseness() > 4.0 * self.lengths.hair
    }

    /// A repair needs room on the grid. In single precision it must not have taken more than it
    /// would in double.
    fn check_grid(&self, layers: &[Layer], repairs: &Repairs) -> Result<(), ContourError> {
        let is_cramped = |layer: &Layer| layer.least_hair() > self.lengths.hair;
        let is_reshaped = repairs.greatest_nudge > 0.0 || repairs.flat_rings > 0;
        if self.precision == Precision::Single && is_reshaped && layers.iter().any(is_cramped) {
            return Err(ContourError::BeyondSingle);
        }
        Ok(())
    }

    /// For each layer, a cap before it if it needs one, and the slab or cap after it.
    fn pieces(
        &self,
        stack: &Stack,
        shears: &[Point3],
        lone_thicknesses: &[f64],
    ) -> Result<Vec<Piece>, ContourError> {
        let sides = (0..stack.layers.len()).flat_map(|at| [(at, BEFORE), (at, AFTER)]);
        let jobs: Vec<_> = sides
            .filter(|&(at, side)| side == AFTER || stack.joined_beside(at, side).is_none())
            .collect();
        let whole = &self.options.control;
        let settings = &Settings {
            detail: self.lengths.detail,
            precision: self.precision,
            wanted: self.options.wanted_cells(),
            control: whole.for_part(),
        };
        let cell_count = AtomicU64::new(0);
        let jobs_begun = AtomicU64::new(0);

        let piece = |&(at, side): &(usize, usize)| {
            let done = jobs_begun.fetch_add(1, Relaxed) as f64 / jobs.len() as f64;
            whole.report(cell_count.load(Relaxed), Some(done))?;
            let mut layers = vec![at];
            let (piece, count) = if let Some(next) = stack.joined_beside(at, side) {
                layers.push(next.layer);
                let outlines = [at, next.layer].map(|layer| &stack.layers[layer].outline);
                Slab {
                    outlines,
                    step: next.span.length,
                    shear: shears[next.number],
                    settings,
                }
                .fill()?
            } else {
                End::new(stack, at, side, shears, lone_thicknesses[at])
                    .close(self.options.caps, settings)?
            };
            whole.admit(cell_count.fetch_add(count, Relaxed) + count)?;
            Ok(Piece { layers, ..piece })
        };
        work_share::map(&jobs, piece).into_iter().collect()
    }
}
