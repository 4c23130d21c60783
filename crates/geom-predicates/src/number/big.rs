//! Integers of any size: the last stage, which always answers.

use num_bigint::BigInt;

use super::{Number, impl_number};

/// An integer of any size.
#[derive(Clone)]
pub(crate) struct Big(pub(crate) BigInt);

impl_number!(
    Big,
    |a, b| Big(&a.0 + &b.0),
    Big(&a.0 - &b.0),
    Big(&a.0 * &b.0)
);
