//! The rule for rings of one plane that partly overlap.

/// What rings of one plane mean where they partly overlap. A ring that lies wholly within another
/// is always a hole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overlaps {
    /// The overlap is outside, and is [reported](crate::Repairs::overlaps). A ring that is repeated
    /// counts once.
    #[default]
    EvenOdd,
    /// The overlap is inside, and is reported. A ring that is repeated counts once.
    Union,
    /// The overlap is meant to be outside, and two equal rings cancel too, as in DICOM's
    /// `CLOSEDPLANAR_XOR`.
    Xor,
}

impl Overlaps {
    /// All of them.
    pub const ALL: &[Self] = &[Self::EvenOdd, Self::Union, Self::Xor];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::EvenOdd => "even-odd",
            Self::Union => "union",
            Self::Xor => "xor",
        }
    }
}
