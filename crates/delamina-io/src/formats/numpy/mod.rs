//! NumPy's `.npy` arrays, and its `.npz` archives of them.

#[cfg(feature = "npz")]
mod figures;
mod labels;
pub(crate) mod npy;
#[cfg(feature = "npz")]
pub(crate) mod npz;

#[cfg(feature = "npz")]
pub(crate) use self::figures::{write_diagram, write_figure};
pub(crate) use self::labels::{label_loss, read_labels, write_labels};
