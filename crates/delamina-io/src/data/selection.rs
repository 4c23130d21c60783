//! What a caller asks of a reader.

use crate::Decimal;

/// Which part of a file to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// A table's coordinate columns, by name or by number from 1. If there are none, they are
    /// found.
    pub columns: Vec<String>,
    /// The column of a table that names each point's plane. By default it is `plane`, or else
    /// `contour`.
    pub plane_column: Option<String>,
    /// The column of a table or the property of a map that names each contour's structure, or
    /// `none`. By default it is `object`, `structure`, `roi`, `name` or `label`, unless that names
    /// single points or single contours.
    pub name_column: Option<String>,
    /// The name of the structure to read, in any case if that is unambiguous. `Lung#2` is the
    /// second of its name, and `*` and `?` make a pattern. By default all are read.
    pub structure: Option<String>,
    /// The decimal mark of a table. By default its values show it.
    pub decimal: Option<Decimal>,
    /// The format, by its extension. By default that of the path decides, or else the first bytes.
    pub format: Option<String>,
    /// Never puts the points of a `.vtp` file in the order of its contours.
    #[doc(hidden)]
    pub keeps_order: bool,
    /// Gives NaN, and no error, for a height that a map or a mesh lacks.
    #[doc(hidden)]
    pub keeps_missing_heights: bool,
    /// Keeps the other columns of a table, as the properties of its points.
    #[doc(hidden)]
    pub keeps_columns: bool,
    /// Whether it serves several files, so that what it says of tables is no error for those that
    /// are none.
    #[doc(hidden)]
    /// Whether the selection is for several files. Its options for tables are then no error for a
    /// file that is not a table.
    pub is_for_several: bool,
    /// The affine that places what a file gives only in voxels.
    #[doc(hidden)]
    pub voxels: Option<[[f64; 4]; 3]>,
    /// The classes of the points of a LAS file that are read. By default all are. Other formats
    /// have none.
    pub classes: Vec<u8>,
}
