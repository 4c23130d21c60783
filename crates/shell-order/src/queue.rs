//! A priority queue for items that know their priority roughly, and can be compared exactly at a
//! cost.
//!
//! The items that are due soon are in a binary heap. The rest lie unsorted, in buckets of rising
//! priority or beyond the last of those. So the heap stays in the cache, and most items that lapse
//! never enter it. An operation takes O(log n) amortised time: each refill of the buckets takes in
//! half of what lay beyond.

use geom_predicates::lanes::prefetch;

/// What the queue needs to know of its items.
pub trait Order<T> {
    /// Whether `first` is due before `second`, exactly.
    fn precedes(&self, first: &T, second: &T) -> bool;
    /// Whether an item is still wanted.
    fn is_live(&self, _item: &T) -> bool {
        true
    }
    /// Hears of live items that are due soon.
    fn expect(&self, _items: impl Iterator<Item = T> + Clone) {}
    /// Hears of an item that [`Order::is_live`] will soon be asked about.
    fn prefetch(&self, _item: &T) {}
}

/// The items to a bucket, when they are filled. Tuned on layers of uniform points.
const BUCKET: usize = 16;

/// An item, with bounds on its priority.
#[derive(Clone, Copy, Debug)]
struct Entry<T> {
    bounds: [f64; 2],
    item: T,
}

/// A priority queue for items that come with bounds on their priority. The exact [`Order`] is asked
/// where those overlap.
#[derive(Debug)]
pub struct Queue<T> {
    heap: Vec<Entry<T>>,
    /// By lower bound. The first `opened` have gone into the heap.
    buckets: Vec<Vec<Entry<T>>>,
    opened: usize,
    start: f64,
    scale: f64,
    beyond: Vec<Entry<T>>,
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
            beyond: Vec::new(),
            len: 0,
        }
    }
}

impl<T: Copy> Queue<T> {
    /// How many items are held, lapsed ones too.
    pub fn held(&self) -> usize {
        self.len
    }

    /// Adds `item`, whose priority is within `bounds`.
    #[inline(always)]
    pub fn push(&mut self, bounds: [f64; 2], item: T, order: &impl Order<T>) {
        self.len += 1;
        self.file(Entry { bounds, item }, order);
    }

    /// Takes out the live item of least priority.
    #[inline(always)]
    pub fn pop(&mut self, order: &impl Order<T>) -> Option<T> {
        loop {
            let all_in_heap = self.heap.len() == self.len;
            if all_in_heap
                || self
                    .heap
                    .first()
                    .is_some_and(|top| self.bucket(top.bounds[1]) < self.opened)
            {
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

    /// Drops every item that has lapsed.
    pub fn purge(&mut self, order: &impl Order<T>) {
        let lists = self
            .buckets
            .iter_mut()
            .chain([&mut self.heap, &mut self.beyond]);
        self.len = 0;
        for list in lists {
            list.retain(|entry| order.is_live(&entry.item));
            list.shrink_to(2 * list.len());
            self.len += list.len();
        }
        for at in 1..self.heap.len() {
            self.sift_up(at, order);
        }
    }

    /// Never falls as `priority` rises.
    #[inline(always)]
    fn bucket(&self, priority: f64) -> usize {
        ((priority - self.start) * self.scale) as usize
    }

    #[inline(always)]
    fn file(&mut self, entry: Entry<T>, order: &impl Order<T>) {
        let bucket = self.bucket(entry.bounds[0]);
        if bucket < self.opened {
            self.heap.push(entry);
            self.sift_up(self.heap.len() - 1, order);
        } else {
            self.buckets
                .get_mut(bucket)
                .unwrap_or(&mut self.beyond)
                .push(entry);
        }
    }

    fn open_bucket(&mut self, order: &impl Order<T>) {
        let mut entries = std::mem::take(&mut self.buckets[self.opened]);
        self.opened += 1;
        self.len -= entries.len();
        // The next bucket's turn is near. The one after it has long left the cache, and must be
        // fetched to be read.
        for entry in self.buckets.get(self.opened + 1).into_iter().flatten() {
            prefetch(entry);
        }
        for entry in self.buckets.get(self.opened).into_iter().flatten() {
            order.prefetch(&entry.item);
        }
        // A loop of its own, so that its cache misses overlap.
        let mut kept = 0;
        for at in 0..entries.len() {
            entries[kept] = entries[at];
            kept += usize::from(order.is_live(&entries[at].item));
        }
        self.len += kept;
        order.expect(entries[..kept].iter().map(|entry| entry.item));
        for &entry in entries[..kept].iter() {
            self.file(entry, order);
        }
    }

    /// Spreads the earlier half of what lies beyond the buckets over new ones.
    fn refill(&mut self, order: &impl Order<T>) {
        let mut lows: Vec<f64> = self
            .beyond
            .iter()
            .map(|entry| entry.bounds[0].max(f64::MIN / 2.0))
            .collect();
        let count = lows.len() / (2 * BUCKET) + 1;
        let median = *lows
            .select_nth_unstable_by(self.beyond.len() / 2, f64::total_cmp)
            .1;
        // The least few all go to the first bucket, since a sliver's lower bound can be far from
        // the rest.
        self.start = *lows
            .select_nth_unstable_by(self.beyond.len() / 64, f64::total_cmp)
            .1;
        self.scale = (count as f64 / (median - self.start)).clamp(f64::MIN_POSITIVE, f64::MAX);
        self.opened = 0;
        self.buckets.resize(count + 5, Vec::new());
        for entry in std::mem::take(&mut self.beyond) {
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
            let child = 2 * at + 1 + usize::from(self.precedes(2 * at + 2, 2 * at + 1, order));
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

    #[inline(always)]
    fn precedes(&self, first: usize, second: usize, order: &impl Order<T>) -> bool {
        let first = &self.heap[first];
        let second = &self.heap[second];
        let before = first.bounds[1] < second.bounds[0];
        let after = second.bounds[1] < first.bounds[0];
        if before | after {
            before
        } else {
            order.precedes(&first.item, &second.item)
        }
    }
}
