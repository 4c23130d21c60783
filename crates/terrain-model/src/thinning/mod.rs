//! Thinning by greedy insertion (Garland and Heckbert 1995).
//!
//! It starts from the corners of the rim and the breaklines. Each point that is left out is a
//! *sample*, and waits in the triangle that holds it. The one that is farthest from the surface is
//! inserted, until none is beyond the tolerance. Later points make some earlier ones needless, so
//! each is then tried for removal.

mod approximation;
mod rim;

use std::collections::BinaryHeap;

use planar_map::{FaceId, VertexId};
use simplex_mesh::{Control, ensure_memory};

use self::approximation::Approximation;
use crate::{TerrainError, Tin};

/// About how many bytes for each point are held at once, if all of them are kept.
const BYTES: usize = 384;

/// `tin` with few points, and the others within `tolerance` of it.
pub(crate) fn thin(tin: &Tin, tolerance: f64, control: &Control) -> Result<Tin, TerrainError> {
    ensure_memory(BYTES * tin.points.len())?;
    // An infinite error asks for insertion, whatever the tolerance.
    let tolerance = tolerance.min(f64::MAX);
    let mut surface = Approximation::new(tin, tolerance, control)?;
    let fixed = surface.vertex_limit();
    insert_worst(&mut surface, control)?;
    // Try to remove the inserted vertices, oldest first. The early ones were chosen for the
    // coarsest surface, and so are the likeliest to be needless.
    for vertex in fixed..surface.vertex_limit() {
        control.tick(vertex.into())?;
        surface.remove_if_needless(VertexId::new(vertex));
    }
    // A sample on an edge may have moved to a triangle that rounds its error otherwise.
    while insert_worst(&mut surface, control)? {}
    Ok(surface.into_tin(tin))
}

/// Inserts the worst sample for as long as one is beyond the tolerance, and says whether any was.
fn insert_worst(surface: &mut Approximation, control: &Control) -> Result<bool, TerrainError> {
    let before = surface.vertex_limit();
    let mut queue = BinaryHeap::new();
    let mut changed: Vec<FaceId> = surface.faces().collect();
    loop {
        for face in changed.drain(..) {
            if let Some(error) = surface.excess(face) {
                // The bits of positive floats sort as the floats do.
                queue.push((error.to_bits(), u32::from(face)));
            }
        }
        let Some((bits, face)) = queue.pop() else {
            return Ok(surface.vertex_limit() > before);
        };

        // The entry is stale if the triangle has been replaced since it was queued.
        let face = FaceId::new(face);
        if surface.excess(face).map(f64::to_bits) == Some(bits) {
            control.tick(surface.vertex_limit().into())?;
            changed.extend(surface.insert_worst_of(face));
        }
    }
}
