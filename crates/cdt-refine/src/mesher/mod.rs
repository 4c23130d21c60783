//! Delaunay refinement (Chew 1993, Ruppert 1995): each bad triangle is removed by a Steiner point
//! in its circumcircle.
//!
//! A triangle is *skinny* if an angle is too small, and *large* if it breaks a bound on size. A
//! *segment* is a constrained edge of the coarse mesh, and its *pieces* are the edges that it has
//! been cut into. Lengths are *scaled* by [`Domain::scale`](crate::domain::Domain::scale). A
//! *rounding* is the distance between neighbouring floats at a place.
//!
//! # Steps
//!
//! 1. Wide components with a bound on the area are [filled](fill) with a lattice, which leaves only
//!    their margins to be refined.
//! 2. Each triangle is [judged](judge), and the bad ones are put in a [queue].
//! 3. The first in the queue is [mended](mend). A corner of it is [moved](relocate) if that
//!    suffices. Otherwise [`placement`] chooses a new point. If that point lies beyond a segment or
//!    too near to one, the [segment is split](segments) instead. The new triangles are judged in
//!    turn.
//! 4. Last, the added vertices may be [smoothed](smooth).
//!
//! # Why it ends
//!
//! A point for a large triangle is at a distance from all others that the bound sets, so there is
//! room for only so many. A point for a skinny one keeps a distance in proportion to that
//! triangle's shortest side. So it is enough that those sides do not shrink for ever.
//!
//! A vertex descends from the ends of the shortest side that it was added for. It holds the longest
//! such side in its line of descent, its *inherited length*. A triangle is left alone if its
//! shortest side is far below the length that it inherits. A side between two unrelated features of
//! the input starts a new line, since no refinement can have made it shorter than their distance.
//! Nor is a side refined that is only a few roundings long.

mod candidates;
mod conform;
mod fill;
mod judge;
mod mend;
mod narrow;
mod placement;
mod queue;
mod relocate;
mod segments;
mod smooth;
mod state;

use planar_map::FaceId;

use self::state::BATCH;
pub(crate) use self::state::Mesher;
use crate::RefineError;
use crate::progress::DomainProgress;

impl Mesher<'_> {
    /// Refines until nothing is left to mend, and returns `true`. Returns `false` once it
    /// `is_too_costly`.
    pub(crate) fn run(
        &mut self,
        progress: &mut DomainProgress<'_>,
        is_too_costly: &dyn Fn(&Mesher<'_>) -> bool,
    ) -> Result<bool, RefineError> {
        self.fill_wide_components(progress)?;
        for face in (0..self.labels.len() as u32).map(FaceId::new) {
            if self.is_inside(face) {
                self.examine(face)?;
            }
        }
        if self.is_conforming() {
            self.suspects
                .extend(self.domain.segments.iter().map(|segment| segment.ends));
        }

        let mut next_report = 0;
        loop {
            if self.provenances.len() >= next_report {
                if is_too_costly(self) {
                    return Ok(false);
                }
                let batch = self.provenances.len().min(BATCH);
                next_report = self.provenances.len() + batch;
                self.make_room(batch)?;
                progress.report(self.added())?;
            }

            if let Some(ends) = self.suspects.pop() {
                self.conform(ends)?;
            } else if let Some(entry) = self.queue.pop() {
                if self.is_current(entry) {
                    self.mend(entry)?;
                }
            } else {
                return Ok(true);
            }
        }
    }
}
