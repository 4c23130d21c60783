//! Sorting by small whole keys, in linear time.

/// Hands `place` each item with its position in the stable order of the keys.
///
/// `ends` must have a zero for each key. It is left with the position after each key's last item.
///
/// ```
/// let words = ["bb", "", "aa"].into_iter();
/// let mut ends = [0; 3];
/// let mut sorted = ["-"; 3];
/// site_order::counting_sort(words, |word| word.len(), &mut ends, |at, word| sorted[at] = word);
/// assert_eq!((sorted, ends), (["", "bb", "aa"], [1, 1, 3]));
/// ```
#[inline]
pub fn counting_sort<T>(
    items: impl Iterator<Item = T> + Clone,
    key: impl Fn(&T) -> usize,
    ends: &mut [u32],
    mut place: impl FnMut(usize, T),
) {
    for item in items.clone() {
        ends[key(&item)] += 1;
    }
    counts_to_starts(ends.iter_mut());
    for item in items {
        let end = &mut ends[key(&item)];
        place(*end as usize, item);
        *end += 1;
    }
}

/// Replaces each count by the sum of those before it.
#[inline]
pub fn counts_to_starts<'a>(counts: impl Iterator<Item = &'a mut u32>) {
    let mut sum = 0;
    for count in counts {
        let start = sum;
        sum += *count;
        *count = start;
    }
}
