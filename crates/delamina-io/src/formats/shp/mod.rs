//! ESRI Shapefiles: the shapes in `.shp`, their index in `.shx`, and their properties in `.dbf`.

#[cfg(feature = "shapefile")]
mod code_page;
#[cfg(feature = "shapefile")]
mod dbf;
#[cfg(feature = "shapefile")]
mod nesting;
#[cfg(feature = "shapefile")]
mod read;

#[cfg(feature = "shapefile")]
pub(crate) use self::read::read;

/// How a `.shp` or `.shx` file starts.
pub(crate) const MAGIC: [u8; 4] = 9994u32.to_be_bytes();
