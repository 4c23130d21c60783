//! Many short lists in one array.

/// Lists of indices, one after another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lists {
    /// Where each list starts, and where the last one ends.
    pub starts: Vec<usize>,
    /// Their items.
    pub items: Vec<u32>,
}

impl Default for Lists {
    fn default() -> Self {
        Self {
            starts: vec![0],
            items: Vec::new(),
        }
    }
}

impl Lists {
    /// The list at `index`.
    pub fn get(&self, index: usize) -> &[u32] {
        &self.items[self.starts[index]..self.starts[index + 1]]
    }

    /// Each list in turn.
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.starts
            .array_windows()
            .map(|&[start, end]| &self.items[start..end])
    }

    pub(crate) fn push(&mut self, list: &[u32]) {
        self.items.extend_from_slice(list);
        self.starts.push(self.items.len());
    }
}
