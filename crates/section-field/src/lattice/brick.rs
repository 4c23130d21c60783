//! A cube of nodes of a lattice.

/// The nodes along the side of a brick, and in all of one.
pub(crate) const SIDE: usize = 8;
pub(crate) const NODES: usize = SIDE * SIDE * SIDE;

#[derive(Clone)]
pub(crate) enum Brick {
    Uniform(f32),
    /// Row by row, and slice by slice.
    Varied(Box<[f32; NODES]>),
}

impl Brick {
    pub(crate) fn of(values: [f32; NODES]) -> Self {
        let is_uniform = values.iter().all(|&value| value == values[0]);
        if is_uniform {
            Self::Uniform(values[0])
        } else {
            Self::Varied(Box::new(values))
        }
    }

    /// The node at the place `at` of the brick that starts at `first`.
    #[inline]
    pub(crate) fn node(first: [usize; 3], at: usize) -> [usize; 3] {
        [
            first[0] + at % SIDE,
            first[1] + at / SIDE % SIDE,
            first[2] + at / (SIDE * SIDE),
        ]
    }

    #[inline]
    pub(super) fn get(&self, at: usize) -> f32 {
        // Which kind a brick is cannot be predicted, so both are read as a slice whose length is a
        // power of two. The mask then takes any place to 0 in a uniform brick.
        let values = match self {
            Self::Uniform(value) => std::slice::from_ref(value),
            Self::Varied(values) => &values[..],
        };
        values[at & (values.len() - 1)]
    }

    pub(super) fn is_zero(&self) -> bool {
        matches!(self, Self::Uniform(0.0))
    }

    pub(super) fn values(&self) -> [f32; NODES] {
        match self {
            Self::Uniform(value) => [*value; NODES],
            Self::Varied(values) => **values,
        }
    }

    pub(super) fn values_mut(&mut self) -> &mut [f32; NODES] {
        if let Self::Uniform(value) = *self {
            *self = Self::Varied(Box::new([value; NODES]));
        }
        let Self::Varied(values) = self else {
            unreachable!("it was just made so")
        };
        values
    }
}
