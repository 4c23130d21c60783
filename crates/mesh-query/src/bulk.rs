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
/// `answer` also gets a state that lasts for a batch. It may or may not be called for a query that
/// is not finite.
pub(crate) fn answer<const D: usize, State: Default, T: Copy + Send + Sync>(
    queries: &[[f64; D]],
    width: usize,
    blank: T,
    control: &Control,
    answer: impl Fn(&mut State, [f64; D], &mut [T]) + Sync,
) -> Result<Vec<T>, QueryError> {
    if queries.len() > MAX_POINTS || !is_scattered(queries) {
        return Ok(answer_in_order(queries, width, blank, control, &answer)?);
    }

    // Answer the distinct, finite queries along a space-filling curve.
    let query = |index: u32| queries[index as usize];
    let is_finite = |&index: &u32| query(index).iter().all(|x| x.is_finite());
    let finite = (0..queries.len() as u32).filter(is_finite).collect();
    let sites = Sites::among(finite, query);
    let sorted_queries = work_share::tabulate(sites.order.len(), |i| query(sites.order[i]));
    let sorted_answers = answer_in_order(&sorted_queries, width, blank, control, &answer)?;
    drop(sorted_queries);

    // Put the answers back in the caller's order, and copy them to the repeated queries.
    let mut answers = blanks(queries.len(), width, blank)?;
    for (&index, own) in sites.order.iter().zip(sorted_answers.chunks_exact(width)) {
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

/// [`answer`], with the queries taken in the order given.
fn answer_in_order<const D: usize, State: Default, T: Copy + Send + Sync>(
    queries: &[[f64; D]],
    width: usize,
    blank: T,
    control: &Control,
    answer: &(impl Fn(&mut State, [f64; D], &mut [T]) + Sync),
) -> Result<Vec<T>, BuildError> {
    let mut answers = blanks(queries.len(), width, blank)?;
    let started = AtomicUsize::new(0);
    let batches = queries.chunks(BATCH).zip(answers.chunks_mut(BATCH * width));
    let outcomes = work_share::map(batches, |(batch, answers)| -> Result<(), BuildError> {
        let before = started.fetch_add(batch.len(), Relaxed);
        control.report(0, Some(before as f64 / queries.len() as f64))?;

        let mut state = State::default();
        for (&p, own) in batch.iter().zip(answers.chunks_exact_mut(width)) {
            answer(&mut state, p, own);
        }
        Ok(())
    });
    for outcome in outcomes {
        outcome?;
    }
    Ok(answers)
}

/// `count` times `width` copies of `blank`, unless the memory is full.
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
fn is_scattered<const D: usize>(queries: &[[f64; D]]) -> bool {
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
    // The median distance from a sample to the query that `partner` pairs it with.
    let median_distance = |partner: &dyn Fn(usize) -> usize| {
        let distances = (0..SAMPLES).map(|i| distance(queries[sample(i)], queries[partner(i)]));
        median(distances.filter(|distance| distance.is_finite()).collect()).unwrap_or(0.0)
    };
    let to_next_query = median_distance(&|i| sample(i) + 1);
    let to_another_sample = median_distance(&|i| sample(i + SAMPLES / 3));
    to_next_query >= SHORT * to_another_sample
}
