//! One plane of the stack, from its rings to the points that both its slabs share.

use geom_predicates::Point3;

use crate::counterpart::Orphans;
use crate::field::Field;
use crate::outline::{Draft, Outline};
use crate::section::Section;
use crate::vector::{between, difference, dot, mean};
use crate::{ContourError, PlaneName, Repairs};

pub(crate) struct Layer {
    pub(crate) name: PlaneName,
    pub(crate) outline: Outline,
    /// The distances to the rings as they were before any shadows fell, which is the same but for rounding.
    pub(crate) field: Field,
    /// The mean of the rings' points.
    pub(crate) centre: Point3,
    /// Those that the shadows called for.
    pub(crate) repairs: Repairs,
    hair: f64,
}

impl Layer {
    /// The layer of `section`, unless it encloses nothing, and the repairs that were made.
    pub(crate) fn new(section: &Section, hair: f64) -> Result<(Option<Self>, Repairs), ContourError> {
        let name = section.name;
        let (mut outline, mut repairs) =
            Draft::outline(section.plane, hair, &section.rings).map_err(|_| ContourError::Tangled(name))?;
        if outline.take_if(|outline| outline.is_flat()).is_some() {
            repairs.flat_rings += section.rings.len();
        }
        let layer = outline.map(|outline| {
            let (field, centre) = (Field::new(&outline), mean(outline.points.iter().copied()));
            Self { name, outline, field, centre, repairs: Repairs::default(), hair }
        });
        Ok((layer, repairs))
    }

    /// The mean distance from either layer's centre to the other's plane.
    pub(crate) fn distance_to(&self, other: &Self) -> f64 {
        let rise = |from: &Self, to: &Self| {
            let is_parallel = from.outline.plane.is_parallel_to(&to.outline.plane);
            let p = if is_parallel { to.outline.point(0) } else { to.centre };
            dot(&difference(&p, &from.outline.point(0)), &from.outline.plane.normal()).abs()
        };
        rise(self, other).midpoint(rise(other, self))
    }

    /// Takes in its own `orphans`, and the `shadows` of its neighbours': grid points of its plane.
    pub(crate) fn receive(&mut self, orphans: &Orphans, shadows: &[Point3]) -> Result<(), ContourError> {
        self.field.marks.clone_from(&orphans.marks);
        self.outline.marks.clone_from(&orphans.marks);
        if orphans.splits.is_empty() && shadows.is_empty() {
            return Ok(());
        }
        // Welds can use up a region that is thinner than a hair. It is then tried without them.
        let shaded = [self.hair, 0.0].into_iter().find_map(|hair| self.shaded(orphans, shadows, hair));
        (self.outline, self.repairs) = shaded.ok_or(ContourError::Tangled(self.name))?;
        Ok(())
    }

    fn shaded(&self, orphans: &Orphans, shadows: &[Point3], hair: f64) -> Option<(Outline, Repairs)> {
        let outline = &self.outline;
        let mut draft = Draft::new(outline.plane, hair, outline.points.len() + shadows.len());
        let numbers: Vec<_> =
            outline.points.iter().zip(&outline.marks).map(|(&p, &mark)| draft.add(p, mark)).collect();
        let mut splits = orphans.splits.iter().peekable();
        for [v, w] in outline.edges() {
            let mut from = numbers[v as usize];
            while let Some(&(_, t, mark)) = splits.next_if(|split| split.0 == v) {
                let to = draft.add(outline.plane.round(between(outline.point(v), outline.point(w), t)), mark);
                draft.toggle([std::mem::replace(&mut from, to), to]);
            }
            draft.toggle([from, numbers[w as usize]]);
        }
        shadows.iter().for_each(|&p| draft.add_free(p));
        let (outline, repairs) = draft.finish().ok()?;
        Some((outline?, repairs))
    }
}
