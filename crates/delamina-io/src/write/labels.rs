//! Where a label map goes, and in which format.

use std::io::Write;
use std::path::Path;

use label_map::{Grid, LabelMap};

use super::destination::{Destination, Encode};
use crate::Error;
use crate::base::error::{Problem, Result, if_built, refuse};
use crate::base::paths::{self, whole_extension};
#[cfg(any(feature = "nifti", feature = "nrrd"))]
use crate::bytes::gzip;
use crate::data::labels::Frame;
#[cfg(feature = "nifti")]
use crate::formats::nifti;
#[cfg(feature = "nrrd")]
use crate::formats::nrrd;
use crate::formats::numpy;

/// A place where a label map can be written. Make it before the work, so that a bad path costs no
/// time.
#[derive(Debug)]
pub struct LabelOutput {
    destination: Destination,
    format: LabelOutputFormat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum LabelOutputFormat {
    Nifti,
    GzippedNifti,
    Nrrd,
    Npy,
}

impl LabelOutput {
    /// Checks that `path` is a `.nii`, `.nii.gz`, `.nrrd`, `.seg.nrrd` or `.npy` file that can be
    /// written, and leaves it as it is. `format` stands for the extension. The path `-` is standard
    /// output, and needs one.
    ///
    /// # Errors
    /// It is not.
    pub fn new(path: &Path, format: Option<&str>) -> std::result::Result<Self, Error> {
        let prepare = || {
            if paths::is_standard(path) && format.is_none() {
                refuse!("name the format with --to, such as --to nii.gz");
            }
            let format = LabelOutputFormat::of(&whole_extension(path, format))?;
            Ok(Self {
                destination: Destination::new(path, &[], false)?,
                format,
            })
        };
        prepare().map_err(|problem: Problem| problem.in_output(path))
    }

    /// Checks that the file is not `input`, or one that it is read with.
    ///
    /// # Errors
    /// It is.
    pub fn spares(&self, input: &Path) -> std::result::Result<(), Error> {
        self.destination.spares(input)
    }

    /// Writes `map` to a temporary file, which then takes the place of any older one. Where
    /// segments overlap, the last wins. Gives what the format loses of the grid, in sentences.
    ///
    /// # Errors
    /// The file could not be written. An older one is then as it was.
    pub fn write(&self, map: &LabelMap, frame: &Frame) -> std::result::Result<Vec<String>, Error> {
        let blame = |problem| self.destination.blame(problem);
        let losses = self.format.losses(&map.grid, frame).map_err(blame)?;
        let encode: Encode<'_> = Box::new(|out| self.format.write(out, map, frame));
        self.destination.write(encode).map_err(blame)?;
        Ok(self.destination.name_in(losses))
    }
}

impl LabelOutputFormat {
    /// The format of this `extension`, if the build has it.
    fn of(extension: &str) -> Result<Self> {
        match extension {
            "nii" => if_built!("nifti", Ok(Self::Nifti)),
            "nii.gz" => if_built!("nifti", Ok(Self::GzippedNifti)),
            "nrrd" | "seg.nrrd" => if_built!("nrrd", Ok(Self::Nrrd)),
            "npy" => Ok(Self::Npy),
            _ => refuse!("a label map is written as .nii.gz, .nii, .seg.nrrd, .nrrd or .npy"),
        }
    }

    fn losses(self, grid: &Grid, frame: &Frame) -> Result<Vec<String>> {
        match self {
            Self::Nifti | Self::GzippedNifti => {
                if_built!("nifti", nifti::losses(grid, frame))
            }
            Self::Nrrd => Ok(Vec::new()),
            Self::Npy => Ok(Vec::from_iter(numpy::label_loss(grid))),
        }
    }

    fn write(self, out: &mut dyn Write, map: &LabelMap, frame: &Frame) -> Result<()> {
        match self {
            Self::Nifti => if_built!("nifti", nifti::write(out, map, frame)),
            Self::GzippedNifti => {
                if_built!(
                    "nifti",
                    gzip::pack(out, |out| nifti::write(out, map, frame))
                )
            }
            Self::Nrrd => if_built!("nrrd", nrrd::write(out, map, frame)),
            Self::Npy => numpy::write_labels(out, map),
        }
    }
}
