//! Shares work that only reads the mesh among the threads.
//!
//! The batches do not depend on the number of threads, and so neither do the results.

use simplex_mesh::{BuildError, Control};

/// The number of items in a batch.
const BATCH: usize = 512;

/// The number of items between two reports to the control.
const BETWEEN_REPORTS: usize = 64 * BATCH;

/// The result of `work` on each of `items`, in their order.
pub(crate) fn map<T: Sync, R: Send>(
    items: &[T],
    control: &Control,
    work: impl Fn(&T) -> R + Sync,
) -> Result<Vec<R>, BuildError> {
    fill(items, control, |batch, results| {
        results.extend(batch.iter().map(&work))
    })
}

/// The `items` that pass `test`, in their order.
pub(crate) fn filter<T: Copy + Send + Sync>(
    items: &[T],
    control: &Control,
    test: impl Fn(T) -> bool + Sync,
) -> Result<Vec<T>, BuildError> {
    fill(items, control, |batch, passed| {
        passed.extend(batch.iter().copied().filter(|&item| test(item)));
    })
}

/// What `work` pushes for each batch of `items`, in their order.
pub(crate) fn fill<T: Sync, R: Send>(
    items: &[T],
    control: &Control,
    work: impl Fn(&[T], &mut Vec<R>) + Sync,
) -> Result<Vec<R>, BuildError> {
    let mut results = Vec::new();
    for portion in items.chunks(BETWEEN_REPORTS) {
        control.report(0, None)?;
        let batches = work_share::map(portion.chunks(BATCH), |batch| {
            let mut results = Vec::new();
            work(batch, &mut results);
            results
        });
        for mut batch in batches {
            results.append(&mut batch);
        }
    }
    Ok(results)
}
