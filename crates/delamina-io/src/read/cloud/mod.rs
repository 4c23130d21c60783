//! Reading many files of points into a [`Cloud`](crate::Cloud) on disk.

mod batches;
mod folders;
mod gathering;

pub use self::folders::point_files;
pub use self::gathering::Gathering;
