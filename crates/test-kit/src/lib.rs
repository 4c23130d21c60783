//! Seeded generators and a brute-force oracle, for tests and benchmarks.
//!
//! Knows none of the product's crates, and shares no arithmetic with them.
//!
//! Tests and benchmarks rely on the exact numbers that a seed gives. So a generator must keep the
//! order in which it draws from [`Random`], and the order of its floating-point operations.

pub mod oracle;
pub mod outlines;
pub mod phantoms;
mod random;
pub mod samples;
pub mod stacks;
pub mod sweeps;
pub mod vector;

pub use random::Random;

/// Cells with their corners sorted, themselves sorted: equal for equal triangulations.
pub fn canonical<const N: usize>(cells: &[[u32; N]]) -> Vec<[u32; N]> {
    let mut cells = cells.to_vec();
    for cell in cells.iter_mut() {
        cell.sort_unstable();
    }
    cells.sort_unstable();
    cells
}
