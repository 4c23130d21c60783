#![doc = include_str!("../README.md")]
#![doc(hidden)]
#![forbid(unsafe_code)]

#[cfg(feature = "parallel")]
thread_local! {
    /// How many threads the task that is running on this thread may use. `None` outside any task.
    static THREAD_BUDGET: std::cell::Cell<Option<usize>> = const { std::cell::Cell::new(None) };
}

/// How many threads share the work. Within a task, that is the task's part of them.
pub fn threads() -> usize {
    #[cfg(feature = "parallel")]
    return THREAD_BUDGET
        .get()
        .unwrap_or_else(rayon::current_num_threads);
    #[cfg(not(feature = "parallel"))]
    1
}

/// Runs `task` with a budget of so many `threads`, and of at least one.
#[cfg(feature = "parallel")]
fn with_threads<R>(threads: usize, task: impl FnOnce() -> R) -> R {
    /// Puts the outer task's budget back, even if `task` panics.
    struct Restore(Option<usize>);
    impl Drop for Restore {
        fn drop(&mut self) {
            THREAD_BUDGET.set(self.0);
        }
    }

    let _outer = Restore(THREAD_BUDGET.replace(Some(threads.max(1))));
    task()
}

#[cfg(not(feature = "parallel"))]
fn with_threads<R>(_threads: usize, task: impl FnOnce() -> R) -> R {
    task()
}

/// Runs `task` on this thread alone: nothing within it is shared, and no pool is started or used.
pub fn alone<R>(task: impl FnOnce() -> R) -> R {
    with_threads(1, task)
}

/// The results of both closures.
pub fn join<A: Send, B: Send>(
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    #[cfg(feature = "parallel")]
    if let all @ 2.. = threads() {
        let half = all / 2;
        return rayon::join(|| with_threads(half, a), || with_threads(all - half, b));
    }
    (a(), b())
}

/// The result of `work` on each item, in the items' order. Each item is a task, so make them large.
///
/// ```
/// assert_eq!(work_share::map(1..4, |i| i * i), [1, 4, 9]);
/// ```
pub fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    #[cfg(feature = "parallel")]
    if let all @ 2.. = threads() {
        use rayon::prelude::*;
        let items: Vec<T> = items.into_iter().collect();
        if items.len() < 2 {
            return items.into_iter().map(work).collect();
        }
        let each = all / items.len();
        return items
            .into_par_iter()
            .with_max_len(1)
            .map(|item| with_threads(each, || work(item)))
            .collect();
    }
    items.into_iter().map(work).collect()
}

/// [`map`] for items that differ in `size`. Each has its part of the threads, so that a large one
/// can be shared again.
///
/// ```
/// let upper = work_share::map_by_size(["a", "bcd"], |word| word.len(), str::to_uppercase);
/// assert_eq!(upper, ["A", "BCD"]);
/// ```
pub fn map_by_size<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    size: impl Fn(&T) -> usize,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let all = threads();
    let sized: Vec<_> = items
        .into_iter()
        .map(|item| (size(&item) as u64, item))
        .collect();
    let total: u64 = sized.iter().map(|(size, _)| size).sum();
    map(sized, |(size, item)| {
        let part = (all as u64 * size).div_ceil(total.max(1));
        with_threads(part as usize, || work(item))
    })
}

/// Cuts `items` into runs for [`map`], at the ascending positions `ends`.
///
/// ```
/// let lengths = work_share::map(work_share::runs(&mut [0; 5], &[2, 2, 5]), |run| run.len());
/// assert_eq!(lengths, [2, 0, 3]);
/// ```
pub fn runs<'a, T>(items: &'a mut [T], ends: &[u32]) -> impl Iterator<Item = &'a mut [T]> {
    let starts = std::iter::once(&0).chain(ends);
    let lengths = starts.zip(ends).map(|(start, end)| (end - start) as usize);
    runs_of(items, lengths)
}

/// [`runs`] of these `lengths`.
///
/// # Panics
/// If the lengths add up to more than there are items.
pub fn runs_of<T>(
    mut items: &mut [T],
    lengths: impl Iterator<Item = usize>,
) -> impl Iterator<Item = &mut [T]> {
    lengths.map(move |length| {
        items
            .split_off_mut(..length)
            .expect("the runs fit the items")
    })
}

/// Calls `update` with the position of each item and the item.
pub fn update<T: Send>(items: &mut [T], update: impl Fn(usize, &mut T) + Sync) {
    /// The items of one task.
    const RUN: usize = 1 << 15;
    if items.len() <= RUN {
        for (i, item) in items.iter_mut().enumerate() {
            update(i, item);
        }
        return;
    }
    map(items.chunks_mut(RUN).enumerate(), |(run, items)| {
        for (i, item) in items.iter_mut().enumerate() {
            update(run * RUN + i, item);
        }
    });
}

/// The vector of `item(0)`, `item(1)`, and so on, of length `len`.
pub fn tabulate<T: Send>(len: usize, item: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let mut items = Vec::new();
    extend(&mut items, len, item);
    items
}

/// Appends the `len` items of [`tabulate`] to `items`.
pub fn extend<T: Send>(items: &mut Vec<T>, len: usize, item: impl Fn(usize) -> T + Sync) {
    #[cfg(feature = "parallel")]
    {
        use rayon::prelude::*;
        /// The fewest items that are worth a task.
        const MIN_RUN: usize = 1 << 13;
        if len >= 2 * MIN_RUN && threads() > 1 {
            let positions = (0..len).into_par_iter().with_min_len(MIN_RUN);
            return items.par_extend(positions.map(&item));
        }
    }
    items.extend((0..len).map(item));
}

/// How many threads to start when `wanted` are asked for: at most eight for each core, or 64 if
/// that is more.
///
/// Idle threads search each other for work, so thousands on a few cores all but hang.
///
/// # Errors
/// A message, if more are asked for than both 1,024 and that number.
pub fn threads_to_start(wanted: usize) -> Result<usize, String> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let useful = (8 * cores).max(64);
    let limit = useful.max(1024);
    if wanted > limit {
        Err(format!(
            "{wanted} threads are too many: the limit is {limit}"
        ))
    } else {
        Ok(wanted.min(useful))
    }
}

#[cfg(all(test, feature = "parallel"))]
mod tests {
    use super::*;

    #[test]
    fn a_large_item_among_small_ones_keeps_most_of_the_threads() {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(8)
            .build()
            .unwrap();
        let parts =
            |sizes: &[usize]| pool.install(|| map_by_size(sizes, |&&size| size, |_| threads()));
        assert_eq!(parts(&[1, 97, 0, 2]), [1, 8, 1, 1]);
        assert_eq!(parts(&[50, 25, 25]), [4, 2, 2]);
        assert_eq!(parts(&[0, 0]), [1, 1]);
    }
}
