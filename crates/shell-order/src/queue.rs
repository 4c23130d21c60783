//! A priority queue for items that know their priority roughly, and can be compared exactly at a
//! cost.
//!
//! An item comes with bounds on its priority, and is filed by the lower one:
//!
//! ```text
//!    priority ->
//!    [    heap    ][ bucket ][ bucket ][ bucket ][    overflow    ]
//!     ordered       each unsorted                 unsorted
//! ```
//!
//! The top of the heap is the least item if its upper bound lies before the first closed bucket.
//! Otherwise that bucket is *opened*: its items move into the heap. When no bucket is left, the
//! earlier half of the overflow is spread over new ones, so an operation takes O(log n) amortised
//! time.
//!
//! An item that is no longer wanted is *stale*, and is dropped when it is next looked at. The heap
//! is small enough to stay in the cache, and most stale items never enter it.

use geom_predicates::lanes::prefetch;

/// What the queue needs to know of its items.
pub trait Order<T> {
    /// Whether `first` is due before `second`, exactly.
    fn precedes(&self, first: &T, second: &T) -> bool;
    /// Whether an item is still wanted.
    fn is_live(&self, _item: &T) -> bool {
        true
    }
    /// Is told of live items that are due soon, so that it can prefetch what they will need.
    fn prefetch_due(&self, _items: impl Iterator<Item = T> + Clone) {}
    /// Is told of an item that [`Order::is_live`] will soon be asked about.
    fn prefetch(&self, _item: &T) {}
}

/// The items to a bucket, when they are filled. Tuned on stacks of uniform points.
const ITEMS_PER_BUCKET: usize = 16;

/// An item, with bounds on its priority.
#[derive(Clone, Copy, Debug)]
struct Entry<T> {
    low: f64,
    high: f64,
    item: T,
}

/// A priority queue for items that come with bounds on their priority. The exact [`Order`] is asked
/// where those overlap.
#[derive(Debug)]
pub struct Queue<T> {
    heap: Vec<Entry<T>>,
    /// Equal ranges of the lower bound, in rising order.
    buckets: Vec<Vec<Entry<T>>>,
    /// How many buckets have gone into the heap.
    opened: usize,
    /// The priority at which the first bucket starts. It also takes all lesser ones.
    start: f64,
    /// The buckets to a unit of priority.
    scale: f64,
    /// The items after the last bucket.
    overflow: Vec<Entry<T>>,
    len: usize,
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Self {
            heap: Vec::new(),
            buckets: Vec::new(),
            opened: 0,
            start: 0.0,
            scale: 1.0,
            overflow: Vec::new(),
            len: 0,
        }
    }
}

impl<T: Copy> Queue<T> {
    /// How many items are held, stale ones too.
    pub fn held(&self) -> usize {
        self.len
    }

    /// Adds `item`, whose priority is within `bounds`.
    #[inline(always)]
    pub fn push(&mut self, bounds: [f64; 2], item: T, order: &impl Order<T>) {
        let [low, high] = bounds;
        self.len += 1;
        self.file(Entry { low, high, item }, order);
    }

    /// Takes out the live item of least priority.
    #[inline(always)]
    pub fn pop(&mut self, order: &impl Order<T>) -> Option<T> {
        loop {
            if self.is_top_least() {
                let item = self.take_top(order)?;
                if order.is_live(&item) {
                    return Some(item);
                }
            } else if self.opened < self.buckets.len() {
                self.open_bucket(order);
            } else {
                self.refill(order);
            }
        }
    }

    /// Drops every stale item.
    pub fn purge(&mut self, order: &impl Order<T>) {
        let lists = self
            .buckets
            .iter_mut()
            .chain([&mut self.heap, &mut self.overflow]);
        self.len = 0;
        for list in lists {
            list.retain(|entry| order.is_live(&entry.item));
            list.shrink_to(2 * list.len());
            self.len += list.len();
        }
        // Removing entries has broken the order of the heap.
        for at in 1..self.heap.len() {
            self.sift_up(at, order);
        }
    }

    /// Whether no item outside the heap can come before its top. This holds for an empty queue too.
    #[inline(always)]
    fn is_top_least(&self) -> bool {
        let all_in_heap = self.heap.len() == self.len;
        let precedes_closed_buckets = |top: &Entry<T>| self.bucket(top.high) < self.opened;
        all_in_heap || self.heap.first().is_some_and(precedes_closed_buckets)
    }

    /// The number of the bucket for `priority`, which may be past the last. It never falls as
    /// `priority` rises, since the cast saturates at both ends.
    #[inline(always)]
    fn bucket(&self, priority: f64) -> usize {
        ((priority - self.start) * self.scale) as usize
    }

    /// Puts `entry` into the heap, its bucket or the overflow.
    #[inline(always)]
    fn file(&mut self, entry: Entry<T>, order: &impl Order<T>) {
        let bucket = self.bucket(entry.low);
        if bucket < self.opened {
            self.heap.push(entry);
            self.sift_up(self.heap.len() - 1, order);
        } else {
            let list = self.buckets.get_mut(bucket).unwrap_or(&mut self.overflow);
            list.push(entry);
        }
    }

    /// Moves the live items of the first closed bucket into the heap.
    fn open_bucket(&mut self, order: &impl Order<T>) {
        let mut entries = std::mem::take(&mut self.buckets[self.opened]);
        self.opened += 1;
        self.len -= entries.len();

        // Prefetching runs two buckets ahead. First come a bucket's own entries, which have long
        // left the cache. One turn later they can be read, and what they refer to is fetched.
        if let Some(after_next) = self.buckets.get(self.opened + 1) {
            for entry in after_next {
                prefetch(entry);
            }
        }
        if let Some(next) = self.buckets.get(self.opened) {
            for entry in next {
                order.prefetch(&entry.item);
            }
        }

        // Move the live entries to the front: each is copied, and only a live one is not
        // overwritten. This is a loop of its own, without branches, so that its cache misses
        // overlap.
        let mut live_count = 0;
        for at in 0..entries.len() {
            entries[live_count] = entries[at];
            live_count += usize::from(order.is_live(&entries[at].item));
        }
        let live = &entries[..live_count];
        self.len += live_count;

        order.prefetch_due(live.iter().map(|entry| entry.item));
        for &entry in live {
            self.file(entry, order);
        }
    }

    /// Spreads the earlier half of the overflow over new buckets.
    fn refill(&mut self, order: &impl Order<T>) {
        // A lower bound may be infinite, and the differences below must not be.
        let finite_low = |entry: &Entry<T>| entry.low.max(f64::MIN / 2.0);
        let mut lows: Vec<f64> = self.overflow.iter().map(finite_low).collect();
        let count = lows.len();
        let median = select(&mut lows, count / 2);
        // The least few all go to the first bucket, since a sliver's lower bound can be far from
        // the rest.
        self.start = select(&mut lows, count / 64);

        let buckets_to_median = count / (2 * ITEMS_PER_BUCKET) + 1;
        let scale = buckets_to_median as f64 / (median - self.start);
        self.scale = scale.clamp(f64::MIN_POSITIVE, f64::MAX);
        self.opened = 0;
        // A few buckets to spare take in the median itself, however its number rounds.
        self.buckets.resize(buckets_to_median + 5, Vec::new());

        for entry in std::mem::take(&mut self.overflow) {
            self.file(entry, order);
        }
    }

    #[inline(always)]
    fn take_top(&mut self, order: &impl Order<T>) -> Option<T> {
        let top = self.heap.first()?.item;
        let last = self.heap.len() - 1;
        let mut at = 0;
        // The gap sinks to a leaf, and the last entry rises from there: it seldom has far to go.
        while 2 * at + 1 < last {
            let left = 2 * at + 1;
            let child = left + usize::from(self.precedes(left + 1, left, order));
            self.heap[at] = self.heap[child];
            at = child;
        }
        self.heap.swap_remove(at);
        self.len -= 1;
        if at < last {
            self.sift_up(at, order);
        }
        Some(top)
    }

    #[inline(always)]
    fn sift_up(&mut self, mut at: usize, order: &impl Order<T>) {
        while at > 0 && self.precedes(at, (at - 1) / 2, order) {
            self.heap.swap(at, (at - 1) / 2);
            at = (at - 1) / 2;
        }
    }

    /// Compares two entries of the heap: by their bounds if those are apart, and otherwise exactly.
    #[inline(always)]
    fn precedes(&self, first: usize, second: usize, order: &impl Order<T>) -> bool {
        let first = &self.heap[first];
        let second = &self.heap[second];
        let before = first.high < second.low;
        let after = second.high < first.low;
        if before | after {
            before
        } else {
            order.precedes(&first.item, &second.item)
        }
    }
}

/// The value that would be at position `rank` if `values` were sorted.
fn select(values: &mut [f64], rank: usize) -> f64 {
    let (_, value, _) = values.select_nth_unstable_by(rank, f64::total_cmp);
    *value
}
