//! Insertion of points one by one, each of which the caller may still refuse once its cavity is
//! known.

use std::array::from_fn;
use std::borrow::Borrow;
use std::ops::ControlFlow;

use geom_predicates::Point3;
use geom_predicates::lanes::{Bounds, Corner, Job, Lanes, Probe, dispatch};

use super::claims::Alone;
use super::worker::{BLOCK, Cavity, Worker};
use super::{exact, live_cell, with_view};
use crate::input::checked_corners;
use crate::slot::cell_with_number;
use crate::store::{self, View};
use crate::{Complex, Halt};

/// The Delaunay tetrahedra of the eight corners of a box, and of the points that have been put
/// inside it.
///
/// The box has the corners 1 to 8, and each point that goes in gets the next number. The numbers of
/// cells are reused. But a cell's first corner is the point whose insertion made it, so a number
/// and a first corner together never name two different cells.
pub struct Stepwise {
    complex: Complex,
    sites: Vec<Corner>,
    worker: Worker,
    bounds: Bounds,
    extent: [Point3; 2],
    /// Whether a cavity has been dug, and neither filled nor abandoned. That stays so if the caller
    /// panics, and the unchecked accesses of a later insertion would then not be sound.
    is_open: bool,
}

/// The cells whose spheres hold a point that is about to go in.
#[derive(Clone, Copy)]
pub struct Conflict<'a> {
    /// All the cells, with these marked as dead.
    pub complex: &'a Complex,
    /// A slot of each of these cells. For all but the first, the three corners at the other slots
    /// are shared with an earlier cell of the list.
    pub cells: &'a [u32],
}

impl Stepwise {
    /// Starts with the box from `low` to `high`.
    ///
    /// # Errors
    /// The box is flat or not finite.
    pub fn in_box(extent @ [low, high]: [Point3; 2]) -> Result<Self, Halt> {
        let dimension = (0..3)
            .filter(|&k| low[k] < high[k] && (high[k] - low[k]).is_finite())
            .count();
        if dimension < 3 {
            return Err(Halt::Flat(dimension));
        }

        // Each bit of a corner's number picks the low or the high end of one axis.
        let box_corner = |bits: usize| from_fn(|axis| extent[bits >> axis & 1][axis]);
        let sites = checked_corners(8, box_corner)?;
        let complex = super::run(&sites, &mut |_| ControlFlow::Continue(()))?;
        Ok(Self {
            complex,
            worker: Worker::new(sites.len()),
            bounds: Bounds::of_box(&sites),
            sites,
            extent,
            is_open: false,
        })
    }

    /// The cells so far.
    #[inline]
    pub fn complex(&self) -> &Complex {
        &self.complex
    }

    /// Ends the insertion, and gives the cells.
    pub fn into_complex(self) -> Complex {
        self.complex
    }

    /// The point of each corner. That of the ghost means nothing.
    pub fn points(&self) -> impl Iterator<Item = Point3> {
        self.sites.iter().map(Corner::point)
    }

    /// Inserts `point` if `accept` agrees, and gives a slot of each new cell. The walk starts from
    /// the cell whose number is `near`.
    ///
    /// A point that is there already, or is not strictly inside the box, is refused without asking.
    ///
    /// # Errors
    /// The memory is full. Nothing has changed.
    ///
    /// # Panics
    /// If there has never been such a cell, or an earlier `accept` panicked.
    pub fn insert(
        &mut self,
        point: Point3,
        near: u32,
        accept: impl FnOnce(Conflict<'_>) -> bool,
    ) -> Result<Option<&[u32]>, Halt> {
        assert!(!self.is_open, "an earlier insertion was cut short");
        let [low, high] = self.extent;
        if !(0..3).all(|axis| low[axis] < point[axis] && point[axis] < high[axis]) {
            return Ok(None);
        }
        if !self.complex.dead[near as usize] {
            self.worker.hint = cell_with_number(near);
        }

        self.sites.push(Corner::new(point));
        self.worker.filler.resize(self.sites.len());
        let site = self.sites.len() as u32 - 1;
        let Some(cavity) = self.dig(site) else {
            self.sites.pop();
            return Ok(None);
        };

        // Room is made first, so that the caller is not asked about a point that cannot go in.
        if let Err(halt) = self.make_room(cavity) {
            self.withdraw(cavity);
            return Err(halt);
        }

        self.is_open = true;
        let is_accepted = accept(Conflict {
            complex: &self.complex,
            cells: self.worker.cavity_cells(cavity),
        });
        self.is_open = false;
        if !is_accepted {
            self.withdraw(cavity);
            return Ok(None);
        }

        let fill = |view: View<'_>| self.worker.fill(view, site, cavity);
        if !with_view(&mut self.complex, &self.sites, fill) {
            // Only the limit on the number of cells can stop a fill for which room was made.
            self.sites.pop();
            return Err(Halt::Full);
        }
        Ok(Some(self.worker.new_cells(cavity)))
    }

    /// The cavity of `site`, unless the site repeats a corner.
    fn dig(&mut self, site: u32) -> Option<Cavity> {
        with_view(&mut self.complex, &self.sites, |view| {
            dispatch(Dig {
                worker: &mut self.worker,
                view,
                bounds: self.bounds,
                site,
            })
        })
    }

    /// Takes back the last site, whose `cavity` has been dug.
    fn withdraw(&mut self, cavity: Cavity) {
        with_view(&mut self.complex, &self.sites, |view| {
            self.worker.abandon(view, cavity);
        });
        self.sites.pop();
    }

    /// Grows the arrays, unless they have room for all the cells that filling `cavity` may take.
    fn make_room(&mut self, cavity: Cavity) -> Result<(), Halt> {
        let used = self.complex.dead.len();
        let wanted = cavity.wall_count + BLOCK;
        if self.complex.dead.capacity() - used >= wanted {
            return Ok(());
        }
        store::reserve(&mut self.complex, wanted + used)
    }
}

impl Borrow<Complex> for Stepwise {
    #[inline]
    fn borrow(&self) -> &Complex {
        &self.complex
    }
}

/// The job behind [`Stepwise::dig`].
struct Dig<'a> {
    worker: &'a mut Worker,
    view: View<'a>,
    bounds: Bounds,
    site: u32,
}

impl Job for Dig<'_> {
    type Output = Option<Cavity>;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Option<Cavity> {
        let Self {
            worker,
            view,
            bounds,
            site,
        } = self;
        let exact = exact(view);
        let probe = Probe::new(lanes, view.site(site), bounds);
        worker.hint = live_cell(view, worker.hint);
        if !worker.walk(exact, &probe, site, &Alone) {
            return None;
        }
        worker.dig::<L, false>(exact, bounds, &probe, site, &Alone)
    }
}
