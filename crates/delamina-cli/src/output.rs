//! Writing a mesh or a figure, with the flags that maps need, and saying what its format loses.

use std::path::Path;

use anyhow::{Result, bail};
use clap::Args;
use delamina_io::{Crs, DiagramOutput, Figure, MeshParts, Output, Spelling};

use crate::parse;
use crate::progress::Bar;
use crate::report::{Report, note, warn};

/// The flag `--to`, for a command that has an `output`.
#[derive(Args, Clone)]
pub(crate) struct OutputFormat {
    /// The output's format, as an extension. The path - is standard output
    #[arg(long, value_name = "FORMAT", requires = "output")]
    to: Option<String>,
}

impl OutputFormat {
    pub(crate) fn extension(&self) -> Option<&str> {
        self.to.as_deref()
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Maps")]
pub(crate) struct MapOptions {
    #[command(flatten)]
    pub(crate) system: CrsOption,
    /// Give GeoJSON a feature for each triangle
    #[arg(long, requires = "output")]
    per_triangle: bool,
    /// Write .stl, .glb, .ply or .obj from this origin, or with auto from the middle, so that
    /// 32-bit floats keep the shape
    #[arg(
        long,
        value_name = "X,Y[,Z]",
        value_parser = origin,
        allow_hyphen_values = true,
        requires = "output"
    )]
    origin: Option<Origin>,
}

#[derive(Args, Clone)]
pub(crate) struct CrsOption {
    /// The input's coordinate system, as a code such as EPSG:25832 or as WKT. Nothing is
    /// reprojected
    #[arg(long, value_name = "CRS", value_parser = crs, help_heading = "Maps")]
    pub(crate) crs: Option<Crs>,
}

#[derive(Clone, Copy)]
enum Origin {
    Middle,
    At([f64; 3]),
}

fn crs(text: &str) -> Result<Crs, &'static str> {
    Crs::new(text).ok_or("it must be a code such as EPSG:25832, or WKT as in a .prj file")
}

fn origin(text: &str) -> Result<Origin, &'static str> {
    if text == "auto" {
        return Ok(Origin::Middle);
    }
    let place = parse::place(text).or_else(|_| parse::place(&format!("{text},0")));
    place
        .map(Origin::At)
        .map_err(|_| "it must be auto, or two or three numbers such as 500000,5400000")
}

impl MapOptions {
    /// The coordinate system that `--crs` gives.
    pub(crate) fn crs(&self) -> Option<&Crs> {
        self.system.crs.as_ref()
    }

    /// The place to write to, if there is one, checked before any work.
    pub(crate) fn output<'a>(
        &self,
        path: Option<&Path>,
        format: Option<&str>,
        inputs: impl IntoIterator<Item = &'a Path>,
    ) -> Result<Option<Output>> {
        let Some(path) = path else { return Ok(None) };
        let output = Output::with_format(path, format)?;
        for input in inputs {
            output.spares(input)?;
        }
        if self.origin.is_some() {
            output.accepts_origin()?;
        }
        if self.per_triangle && !output.is_map() {
            bail!("{}: --per-triangle is for .geojson", path.display());
        }
        Ok(Some(output))
    }

    /// Writes `mesh` as the flags say, and returns its origin if that was moved.
    pub(crate) fn write(
        &self,
        output: &Output,
        mut mesh: MeshParts<'_>,
    ) -> Result<Option<[f64; 3]>> {
        mesh.per_triangle = self.per_triangle;
        mesh.origin = self.origin.map(|origin| match origin {
            Origin::Middle => mesh.centre(),
            Origin::At(place) => place,
        });
        output.write(&mesh)?;
        warn(output.warnings(&mesh));
        Ok(mesh.origin)
    }
}

/// Writes a `mesh` whose cells are on disk. That can take long, so a spinner is shown.
pub(crate) fn write_from_disk(output: &Output, mesh: &MeshParts<'_>) -> Result<()> {
    Bar::new("writing").spin_during(|| output.write(mesh))?;
    warn(output.warnings(mesh));
    Ok(())
}

/// The place to write a diagram or a figure to, if there is one, checked before any work.
pub(crate) fn figure_output<'a>(
    path: Option<&Path>,
    format: Option<&str>,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<Option<DiagramOutput>> {
    let Some(path) = path else { return Ok(None) };
    let output = DiagramOutput::with_format(path, format)?;
    for input in inputs {
        output.spares(input)?;
    }
    Ok(Some(output))
}

pub(crate) fn write_figure(output: &DiagramOutput, figure: &Figure<'_>) -> Result<()> {
    output.write_figure(figure)?;
    warn(output.figure_warnings(figure, Spelling::Flag));
    Ok(())
}

impl CrsOption {
    /// If `--crs` was given, replaces `own`, the coordinate system that the file at `path`
    /// declares.
    pub(crate) fn declare(&self, path: &Path, own: &mut Option<Crs>) {
        if let Some(crs) = &self.crs
            && let Some(warning) = delamina_io::declare_crs(own, crs)
        {
            note("warning", format!("{}: {warning}", path.display()));
        }
    }
}

impl Report {
    /// Adds the origin of the output, if it was moved.
    pub(crate) fn origin(&mut self, origin: Option<[f64; 3]>) {
        if let Some(origin @ [x, y, z]) = origin {
            let text = format!("{x},{y},{z}, which was subtracted from each point");
            self.say("origin", text);
            self.set("origin", origin.to_vec());
        }
    }
}
