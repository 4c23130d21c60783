//! `delamina reconstruct`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;

use crate::report::Report;

#[derive(Args)]
pub(crate) struct Job {
    /// A DICOM RT structure set, .vtp polylines, or a table with a contour column
    #[arg(value_name = "IN")]
    path: PathBuf,
}

pub(crate) fn run(job: &Job) -> Result<Report> {
    bail!("{}: reconstruction is not built yet", job.path.display())
}
