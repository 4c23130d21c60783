#![doc = include_str!("../README.md")]
#![doc(hidden)]
#![forbid(unsafe_code)]

#[cfg(feature = "parallel")]
thread_local! {
    /// The threads that are left to the task now running here, if it has siblings.
    static SHARE: std::cell::Cell<Option<usize>> = const { std::cell::Cell::new(None) };
}

/// How many threads share the work. Within a task, that is the task's part of them.
pub fn threads() -> usize {
    #[cfg(feature = "parallel")]
    return SHARE.get().unwrap_or_else(rayon::current_num_threads);
    #[cfg(not(feature = "parallel"))]
    1
}

/// Runs `task` with `threads` as its part.
#[cfg(feature = "parallel")]
fn within<R>(threads: usize, task: impl FnOnce() -> R) -> R {
    struct Restore(Option<usize>);
    impl Drop for Restore {
        fn drop(&mut self) {
            SHARE.set(self.0);
        }
    }
    let _outer = Restore(SHARE.replace(Some(threads.max(1))));
    task()
}

#[cfg(not(feature = "parallel"))]
fn within<R>(_threads: usize, task: impl FnOnce() -> R) -> R {
    task()
}

/// Runs `task` on this thread alone, whatever it would share. No pool is started or asked.
pub fn alone<R>(task: impl FnOnce() -> R) -> R {
    within(1, task)
}

/// The results of both closures.
pub fn join<A: Send, B: Send>(
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    #[cfg(feature = "parallel")]
    if let all @ 2.. = threads() {
        return rayon::join(|| within(all / 2, a), || within(all - all / 2, b));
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
            .map(|item| within(each, || work(item)))
            .collect();
    }
    items.into_iter().map(work).collect()
}

/// [`map`] for items that differ in `size`. Each has its part of the threads, so that a large one
/// can be shared again.
///
/// ```
/// assert_eq!(work_share::map_by_size(["a", "bcd"], |word| word.len(), str::to_uppercase), ["A", "BCD"]);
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
        within((all as u64 * size).div_ceil(total.max(1)) as usize, || {
            work(item)
        })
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
    runs_of(
        items,
        starts.zip(ends).map(|(start, end)| (end - start) as usize),
    )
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
    const RUN: usize = 1 << 15;
    if items.len() <= RUN {
        return items
            .iter_mut()
            .enumerate()
            .for_each(|(i, item)| update(i, item));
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
    if len >= 1 << 14 && threads() > 1 {
        use rayon::prelude::*;
        return items.par_extend((0..len).into_par_iter().with_min_len(1 << 13).map(&item));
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
    let useful = (8 * std::thread::available_parallelism().map_or(1, usize::from)).max(64);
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
