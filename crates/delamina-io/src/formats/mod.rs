//! One module for each format. A reader turns bytes into a type of [`data`](crate::data), and a
//! writer does the reverse. Neither chooses the format or names the file in its errors.
//!
//! | Holds | Modules |
//! |---|---|
//! | Points | [`table`], [`las`], [`geotiff`] |
//! | Maps | [`geojson`], [`fgb`], [`shp`], [`wkt`] |
//! | Contours | [`dicom`], [`imagej`], [`imod`] |
//! | Label maps | [`nifti`], [`nrrd`], [`dicom`] |
//! | Surfaces | [`glb`], [`obj`], [`ply`], [`stl`], [`three_mf`], [`svg`] |
//! | Meshes for solvers | [`abaqus`], [`gmsh`], [`triangle`] |
//! | Several of these | [`numpy`], [`vtk`] |

pub(crate) mod abaqus;
pub(crate) mod common;
pub(crate) mod dicom;
pub(crate) mod fgb;
pub(crate) mod geojson;
pub(crate) mod geotiff;
pub(crate) mod glb;
pub(crate) mod gmsh;
pub(crate) mod imagej;
pub(crate) mod imod;
#[cfg(feature = "las")]
pub(crate) mod las;
#[cfg(feature = "nifti")]
pub(crate) mod nifti;
#[cfg(feature = "nrrd")]
pub(crate) mod nrrd;
pub(crate) mod numpy;
pub(crate) mod obj;
pub(crate) mod ply;
pub(crate) mod shp;
pub(crate) mod stl;
#[cfg(feature = "svg")]
pub(crate) mod svg;
pub(crate) mod table;
#[cfg(feature = "3mf")]
pub(crate) mod three_mf;
pub(crate) mod triangle;
#[cfg(feature = "vtk")]
pub(crate) mod vtk;
pub(crate) mod wkt;
