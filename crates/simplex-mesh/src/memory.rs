//! Turning a lack of memory into an error, before a build begins.

use crate::BuildError;

/// For builders: fails unless the system grants `bytes`, which are given back at once and never
/// touched.
///
/// A build asks for its peak in this way before it begins. Its many arrays can then be plain ones,
/// whose failure would abort the process.
///
/// # Errors
/// The memory is too short.
#[doc(hidden)]
pub fn ensure_memory(bytes: usize) -> Result<(), BuildError> {
    // Small builds are not checked. A map of many small polygons would ask the system for each.
    const UNCHECKED_BYTES: usize = 1 << 18;
    if bytes <= UNCHECKED_BYTES {
        return Ok(());
    }

    // Ask in four blocks. Linux refuses any one block that is larger than the machine's memory, and
    // `bytes` may be more than the build will touch.
    let mut blocks: [Vec<u8>; 4] = Default::default();
    for block in &mut blocks {
        block
            .try_reserve_exact(bytes / 4)
            .map_err(|_| BuildError::OutOfMemory)?;
    }
    // The optimiser may remove an allocation that is never used, and assume that it succeeded.
    std::hint::black_box(&blocks);
    Ok(())
}
