//! What a filter says about four tests.

/// The mask that has the bit of every lane.
pub const ALL_LANES: u32 = 0b1111;

/// A filter's answers, as masks with bit i for lane i. For a tetrahedron, that is the facet
/// opposite corner i.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answers {
    /// The lanes for which the filter has an answer.
    pub certain: u32,
    /// The lanes for which the answer is yes. Only its `certain` bits mean anything. The others are
    /// not cleared, so that a caller can use this mask before the error bounds are computed.
    pub yes: u32,
}

impl Answers {
    /// Whether the filter has an answer for `lane`. It has none for a lane that does not exist.
    #[inline(always)]
    pub fn is_certain(self, lane: u32) -> bool {
        self.certain.unbounded_shr(lane) & 1 == 1
    }

    /// The lanes whose answer is certain, and is yes.
    #[inline(always)]
    pub fn certainly_yes(self) -> u32 {
        self.certain & self.yes
    }

    /// The lanes whose answer is certain, and is no.
    #[inline(always)]
    pub fn certainly_no(self) -> u32 {
        self.certain & !self.yes
    }
}
