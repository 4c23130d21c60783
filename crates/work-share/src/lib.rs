//! Fork and join, on the current `rayon` pool with the `parallel` feature and in turn without it.
//!
//! Knows no geometry. With one thread, all work stays on the caller's.
#![forbid(unsafe_code)]

/// How many threads share the work.
pub fn threads() -> usize {
    #[cfg(feature = "parallel")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "parallel"))]
    1
}

/// The results of both closures.
pub fn join<A: Send, B: Send>(a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    #[cfg(feature = "parallel")]
    if threads() > 1 {
        return rayon::join(a, b);
    }
    (a(), b())
}

/// The result of `work` on each item, in the items' order. Each item is a task, so make them large.
///
/// ```
/// assert_eq!(work_share::map(1..4, |i| i * i), [1, 4, 9]);
/// ```
pub fn map<T: Send, R: Send>(items: impl IntoIterator<Item = T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    #[cfg(feature = "parallel")]
    if threads() > 1 {
        use rayon::prelude::*;
        let items: Vec<T> = items.into_iter().collect();
        return items.into_par_iter().with_max_len(1).map(&work).collect();
    }
    items.into_iter().map(work).collect()
}

/// Calls `update` with the position of each item and the item.
pub fn update<T: Send>(items: &mut [T], update: impl Fn(usize, &mut T) + Sync) {
    const RUN: usize = 1 << 15;
    map(items.chunks_mut(RUN).enumerate(), |(run, items)| {
        items.iter_mut().enumerate().for_each(|(i, item)| update(run * RUN + i, item));
    });
}

/// The vector of `item(0)`, `item(1)`, and so on, of length `len`.
pub fn tabulate<T: Send>(len: usize, item: impl Fn(usize) -> T + Sync) -> Vec<T> {
    #[cfg(feature = "parallel")]
    if threads() > 1 {
        use rayon::prelude::*;
        return (0..len).into_par_iter().with_min_len(1 << 13).map(&item).collect();
    }
    (0..len).map(item).collect()
}
