//! Typed positions in a map's arrays.

macro_rules! handle {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[cfg_attr(feature = "serde", serde(transparent))]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// The handle at position `index`.
            #[inline]
            pub const fn new(index: u32) -> Self {
                Self(index)
            }

            /// The position, for use in arrays of your own.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<$name> for u32 {
            #[inline]
            fn from(handle: $name) -> u32 {
                handle.0
            }
        }
    };
}

handle! {
    /// A vertex. No edit invalidates it.
    VertexId
}

handle! {
    /// One direction of an edge. Only the removal of that edge invalidates it.
    HalfEdge
}

handle! {
    /// A face, as numbered by one [`Faces`](crate::Faces). Any edit invalidates it.
    FaceId
}

/// Marks a vertex without edges, and an entry without a half-edge.
pub(crate) const NONE: u32 = u32::MAX;
