//! Insertion of points one by one, each of which the caller may still refuse once its cavity is
//! known.

use std::array::from_fn;
use std::borrow::Borrow;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use geom_predicates::Point3;
use geom_predicates::lanes::{Bounds, Corner, Job, Lanes, Probe, dispatch};

use super::claims::Alone;
use super::worker::{BLOCK, Cavity, Leg, Worker};
use super::{exact, live_cell, share};
use crate::store::{self, View};
use crate::{Complex, Halt};

/// The Delaunay tetrahedra of the eight corners of a box, and of the points that have been put
/// inside it.
///
/// The box has the corners 1 to 8, and each point that goes in gets the next number. A cell has the
/// point that made it as its first corner, so that and its place name it for good.
pub struct Stepwise {
    complex: Complex,
    sites: Vec<Corner>,
    worker: Worker,
    bounds: Bounds,
    extent: [Point3; 2],
    /// Whether a cavity is open, as it stays if the caller panics. The unchecked accesses must not
    /// meet that.
    is_open: bool,
}

/// The cells whose spheres hold a point that is about to go in.
#[derive(Clone, Copy)]
pub struct Conflict<'a> {
    /// All the cells, with these marked as dead.
    pub complex: &'a Complex,
    /// A slot of each of them. After the first, it is that of the one corner which the cell need
    /// not share with an earlier one.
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
        let sites = crate::corners(8, |bits| from_fn(|axis| extent[bits >> axis & 1][axis]))?;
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

    /// The cells, for good.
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
            self.worker.hint = near << 2;
        }
        self.sites.push(Corner::new(point));
        self.worker.filler.resize(self.sites.len());
        let site = self.sites.len() as u32 - 1;

        let worker = &mut self.worker;
        let bounds = self.bounds;
        let dig = |view: View<'_>| {
            dispatch(Dig {
                worker,
                view,
                bounds,
                site,
            })
        };
        let Some(cavity) = share(&mut self.complex, &self.sites, dig) else {
            self.sites.pop();
            return Ok(None);
        };

        let room = self.make_room(cavity);
        let conflict = Conflict {
            complex: &self.complex,
            cells: self.worker.dug(cavity),
        };
        self.is_open = true;
        let is_accepted = room.is_ok() && accept(conflict);
        self.is_open = false;
        let is_filled = share(&mut self.complex, &self.sites, |view| {
            if is_accepted {
                return self.worker.fill(view, site, cavity).is_some();
            }
            self.worker.revive(view, cavity);
            false
        });
        if is_filled {
            return Ok(Some(self.worker.made(cavity)));
        }
        self.sites.pop();
        // Only the limit on the number of cells can stop a fill for which room was made.
        if is_accepted {
            Err(Halt::Full)
        } else {
            room.map(|()| None)
        }
    }

    fn make_room(&mut self, cavity: Cavity) -> Result<(), Halt> {
        let used = self.complex.dead.len();
        let wanted = cavity.facets + BLOCK;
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

/// Finds the cavity of `site`, unless that is where a corner is.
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
        worker.walk(exact, &probe, site, &Alone)?;
        let over = &AtomicBool::new(false);
        Leg {
            worker,
            sites: &[],
            exact,
            bounds,
            permit: Alone,
            over,
        }
        .dig::<L, false>(&probe, site)
    }
}
