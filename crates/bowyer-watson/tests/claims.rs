//! The claims, under every interleaving and every reordering of memory that `loom` can find.
//!
//! Each corner guards a `Cell` that loom watches. Loom fails a test in which two accesses to one
//! are not ordered.

#[allow(dead_code, reason = "a lone worker has nothing to test")]
#[path = "../src/space/claims.rs"]
mod claims;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bowyer_watson::GHOST;
use claims::{Claims, Permit};
use loom::cell::Cell;
use loom::sync::atomic::AtomicU64;

#[derive(Clone, Copy)]
enum Step {
    /// Writes the corner's cell, if it can be claimed.
    Claim(u32),
    /// Drops all claims but that on the corner, and then writes its cell without asking again.
    Keep(u32),
    Release,
}

struct Shared {
    claims: Claims,
    cells: [Cell<u32>; 3],
}

#[expect(
    unsafe_code,
    reason = "that the claims make this sound is what is tested"
)]
// SAFETY: loom runs one thread at a time, and reports each access to a cell that would be a race.
unsafe impl Sync for Shared {}

/// Runs a worker for each script, and checks that some runs had refusals and others had none.
fn check(scripts: &'static [&'static [Step]]) {
    // The number of runs without refusals, and the number with.
    let runs = Arc::new([AtomicUsize::new(0), AtomicUsize::new(0)]);
    let counted = Arc::clone(&runs);
    loom::model(move || {
        let shared = Arc::new(Shared {
            claims: Claims::new(3, scripts.len()),
            cells: Default::default(),
        });
        let spawn = |worker: usize| {
            let shared = Arc::clone(&shared);
            loom::thread::spawn(move || work(&shared, worker, scripts[worker]))
        };
        let threads: Vec<_> = (0..scripts.len()).map(spawn).collect();
        let refusals: usize = threads
            .into_iter()
            .map(|thread| thread.join().unwrap())
            .sum();
        counted[usize::from(refusals > 0)].fetch_add(1, Relaxed);
    });
    assert!(runs.iter().all(|count| count.load(Relaxed) > 0));
}

/// Returns how many claims were refused.
fn work(shared: &Shared, worker: usize, script: &[Step]) -> usize {
    let write = |corner: u32| shared.cells[corner as usize].set(worker as u32);
    let mut permit = shared.claims.holder(worker);
    let mut held = Vec::new();
    let mut refusals = 0;
    for &step in script {
        match step {
            Step::Claim(corner) if permit.claim(corner) => {
                held.push(corner);
                write(corner);
            }
            Step::Claim(_) => refusals += 1,
            Step::Keep(corner) => {
                held.retain(|&other| other == corner);
                permit.release(&held);
                if !held.is_empty() {
                    write(corner);
                }
            }
            Step::Release => {
                held.clear();
                permit.release(&[]);
            }
        }
    }
    refusals
}

#[test]
fn workers_that_claim_in_opposite_orders_never_meet() {
    check(&[
        &[Step::Claim(1), Step::Claim(2), Step::Release],
        &[Step::Claim(2), Step::Claim(1), Step::Release],
    ]);
}

#[test]
fn a_kept_claim_is_never_taken_while_the_epoch_moves_on() {
    check(&[
        &[Step::Claim(1), Step::Claim(2), Step::Keep(1), Step::Release],
        &[Step::Claim(1), Step::Claim(2), Step::Release],
    ]);
}

#[test]
fn a_corner_that_is_taken_back_shows_what_the_other_worker_wrote() {
    check(&[
        &[Step::Claim(1), Step::Release, Step::Claim(1), Step::Release],
        &[Step::Claim(1), Step::Release],
    ]);
}

#[test]
fn only_one_of_two_takes_a_claim_that_has_lapsed() {
    check(&[
        &[Step::Claim(1), Step::Release],
        &[Step::Claim(1), Step::Release],
        &[Step::Claim(1)],
    ]);
}
