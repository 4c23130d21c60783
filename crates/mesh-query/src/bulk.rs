//! Many queries at once: in an order in which each is near the last, and in batches for the
//! threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use geom_predicates::vector::{distance, median};
use simplex_mesh::{BuildError, Control};
use site_order::{MAX_POINTS, Sites};

use crate::QueryError;

/// The queries of one task. Batches are the same on any number of threads, and so are the answers.
const BATCH: usize = 1 << 13;

/// `width` answers for each of `queries`, in their order. They are `blank` until `answer` sets
/// them.
///
/// `answer` also gets a state that lasts for a batch. It is not promised the queries that are not
/// finite.
pub(crate) fn answer<const D: usize, State: Default, T: Copy + Send + Sync>(
    queries: &[[f64; D]],
    width: usize,
    blank: T,
    control: &Control,
    answer: impl Fn(&mut State, [f64; D], &mut [T]) + Sync,
) -> Result<Vec<T>, QueryError> {
    let done = AtomicUsize::new(0);
    let in_order = |ordered: &[[f64; D]]| -> Result<Vec<T>, BuildError> {
        let mut answers = blanks(ordered.len(), width, blank)?;
        let batches = ordered.chunks(BATCH).zip(answers.chunks_mut(BATCH * width));
        let outcomes = work_share::map(batches, |(batch, answers)| {
            control.report(
                0,
                Some(done.fetch_add(batch.len(), Relaxed) as f64 / ordered.len() as f64),
            )?;
            let mut state = State::default();
            for (&p, own) in batch.iter().zip(answers.chunks_exact_mut(width)) {
                answer(&mut state, p, own);
            }
            Ok(())
        });
        outcomes
            .into_iter()
            .collect::<Result<(), _>>()
            .map(|()| answers)
    };
    if queries.len() > MAX_POINTS || !jumps_about(queries) {
        return Ok(in_order(queries)?);
    }

    let is_finite = |index: &u32| queries[*index as usize].iter().all(|x| x.is_finite());
    let sites = Sites::among((0..queries.len() as u32).filter(is_finite).collect(), |i| {
        queries[i as usize]
    });
    let sorted = in_order(&work_share::tabulate(sites.order.len(), |i| {
        queries[sites.order[i] as usize]
    }))?;
    let mut answers = blanks(queries.len(), width, blank)?;
    for (&index, own) in sites.order.iter().zip(sorted.chunks_exact(width)) {
        for (at, &value) in (index as usize * width..).zip(own) {
            answers[at] = value;
        }
    }
    for duplicate in &sites.duplicates {
        let first = duplicate.first as usize * width;
        answers.copy_within(first..first + width, duplicate.index as usize * width);
    }
    Ok(answers)
}

fn blanks<T: Copy + Send + Sync>(
    count: usize,
    width: usize,
    blank: T,
) -> Result<Vec<T>, BuildError> {
    let len = count.saturating_mul(width);
    let mut answers = Vec::new();
    answers
        .try_reserve_exact(len)
        .map_err(|_| BuildError::OutOfMemory)?;
    work_share::extend(&mut answers, len, |_| blank);
    Ok(answers)
}

/// Whether a query is about as far from the next as from any other, by a sample.
fn jumps_about<const D: usize>(queries: &[[f64; D]]) -> bool {
    /// Fewer queries do not repay a sort.
    const FEW: usize = 256;
    const SAMPLES: usize = 61;
    /// On a raster of 16 by 16, or any larger one, a step is less than this share of the way to a
    /// sample.
    const SHORT: f64 = 0.25;

    if queries.len() < FEW {
        return false;
    }
    let sample = |i: usize| i % SAMPLES * ((queries.len() - 1) / SAMPLES);
    let typical = |other: &dyn Fn(usize) -> usize| {
        let distances = (0..SAMPLES).map(|i| distance(queries[sample(i)], queries[other(i)]));
        median(distances.filter(|distance| distance.is_finite()).collect()).unwrap_or(0.0)
    };
    typical(&|i| sample(i) + 1) >= SHORT * typical(&|i| sample(i + SAMPLES / 3))
}
