//! What every other module needs: errors, limits, and the rules for names and paths.

pub(crate) mod contained;
pub(crate) mod error;
pub(crate) mod limits;
pub(crate) mod names;
pub(crate) mod paths;
pub(crate) mod spelling;
