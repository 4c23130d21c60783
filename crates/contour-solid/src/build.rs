//! The stages of a reconstruction, in order.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use geom_predicates::Point3;

use crate::layer::Layer;
use crate::piece::Piece;
use crate::rings::{self, Ring};
use crate::spacing::Scale;
use crate::stack::Stack;
use crate::vector::median;
use crate::{ContourError, Precision, Reconstruction, Repairs, Solid, assembly, cap, section, single, slab};

/// The share of the spacing, or of an edge if that is less, under which things in a plane count as touching.
const HAIR: f64 = 1.0 / 1024.0;

/// Builds the solid whose sections are bounded by `rings`, with the default [options](Reconstruction).
///
/// Rings come in any order and either direction, and need not repeat their first point. In each plane, inside
/// means inside an odd number of rings.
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
        let rings = rings::sound(rings, &mut repairs)?;
        let lengths = Lengths::of(&rings, self)?;
        let mut solid = match self.precision {
            Precision::Double => self.build(&rings, &lengths, Precision::Double, repairs)?,
            Precision::Single => {
                self.build(&rings, &lengths, Precision::Single, repairs).or_else(|error| match error {
                    ContourError::Build(_) => Err(error),
                    _ => self.build(&rings, &lengths, Precision::Double, repairs),
                })?
            }
        };
        if self.precision == Precision::Single {
            single::round(&mut solid)?;
        }
        Ok(solid)
    }

    fn build(
        &self,
        rings: &[Ring<'_>],
        lengths: &Lengths,
        precision: Precision,
        mut repairs: Repairs,
    ) -> Result<Solid, ContourError> {
        let (sections, greatest_move) =
            section::sections(rings, precision, lengths.snap, self.thickness.unwrap_or(0.0))?;
        if precision == Precision::Single
            && sections.iter().any(|section| 16.0 * section.plane.coarseness() > lengths.least)
        {
            return Err(ContourError::BeyondSingle);
        }
        let mut layers = Vec::new();
        for outcome in work_share::map(&sections, |section| Layer::new(section, HAIR * lengths.least)) {
            let (layer, made) = outcome?;
            layers.extend(layer);
            repairs.include(&made);
        }
        if layers.is_empty() {
            return Err(ContourError::NoArea);
        }
        let mut stack = Stack::new(layers, self)?;
        stack.cast_shadows(lengths.detail)?;
        let steps =
            |is_joined| stack.steps.iter().zip(&stack.joined).filter(move |step| *step.1 == is_joined);
        let spacing = median(steps(true).map(|step| *step.0).collect());
        let thickness = self.thickness.or(spacing).or(self.spacing).or(median(stack.steps.clone()));
        let thickness = thickness.ok_or(ContourError::NoThickness)?;
        let solid = assembly::assemble(&stack, self.pieces(&stack, thickness)?, self.caps)?;
        repairs.greatest_move = greatest_move;
        stack.layers.iter().for_each(|layer| repairs.include(&layer.repairs));
        let gaps = stack.layers.array_windows().zip(&stack.joined).filter(|gap| !gap.1);
        let gaps = gaps.map(|([before, after], _)| [before.name, after.name]).collect();
        Ok(Solid {
            planes: stack.layers.len(),
            spacing: spacing.unwrap_or(thickness),
            gaps,
            repairs,
            ..solid
        })
    }

    /// For each layer, a cap before it if it needs one, and the slab or cap after it.
    fn pieces(&self, stack: &Stack, thickness: f64) -> Result<Vec<Piece>, ContourError> {
        let sides = (0..stack.layers.len()).flat_map(|at| [(at, 0), (at, 1)]);
        let jobs = sides.filter(|&(at, side)| side == 1 || stack.joined_beside(at, 0).is_none());
        let (control, cells, slabs) = (self.control.for_part(), AtomicU64::new(0), AtomicU64::new(0));
        let piece = |(at, side)| {
            let Some((next, step)) = stack.joined_beside(at, side) else {
                return Ok(cap::cap(stack, at, side, thickness, self));
            };
            let done = slabs.fetch_add(1, Relaxed) as f64 / stack.steps.len() as f64;
            self.control.report(cells.load(Relaxed), Some(done))?;
            let layers = [&stack.layers[at], &stack.layers[next]];
            let (piece, count) = slab::slab(layers, stack.steps[step], self.with_cells, &control)?;
            self.control.admit(cells.fetch_add(count, Relaxed) + count)?;
            Ok(Piece { layers: at..next + 1, ..piece })
        };
        work_share::map(jobs, piece).into_iter().collect()
    }
}

/// What is known of the contours' size before their planes are.
struct Lengths {
    /// The median length of an edge.
    detail: f64,
    /// That or the spacing, whichever is less.
    least: f64,
    /// How far a point may move to its plane.
    snap: f64,
}

impl Lengths {
    fn of(rings: &[Ring<'_>], options: &Reconstruction) -> Result<Self, ContourError> {
        if rings.is_empty() {
            return Err(ContourError::NoArea);
        }
        let (scale, detail) = (Scale::of(rings), rings::detail(rings.iter().map(|ring| ring.points)));
        let spacing = scale.spacing.or(options.thickness).or(options.spacing).unwrap_or(detail);
        let snap = options.snap.unwrap_or((3.0 * scale.roughness).clamp(spacing / 100.0, spacing / 10.0));
        Ok(Self { detail, least: detail.min(spacing), snap })
    }
}
