//! Disjoint sets of small numbers, for telling which vertices or faces are connected.

/// Disjoint sets. Each member points toward the least of its set, and paths are halved as they are
/// walked.
#[derive(Clone, Debug)]
pub struct UnionFind(Vec<u32>);

impl UnionFind {
    /// The members `0..count`, each in a set of its own.
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// How many members there are.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Adds a member, in a set of its own.
    pub fn add(&mut self) -> u32 {
        self.0.push(self.0.len() as u32);
        self.0.len() as u32 - 1
    }

    /// The least member of the set of `member`.
    #[inline]
    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            let grandparent = self.0[self.0[member as usize] as usize];
            self.0[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    /// Unites two sets, and says whether they were two.
    #[inline]
    pub fn unite(&mut self, a: u32, b: u32) -> bool {
        let a = self.find(a);
        let b = self.find(b);
        self.0[a.max(b) as usize] = a.min(b);
        a != b
    }
}
