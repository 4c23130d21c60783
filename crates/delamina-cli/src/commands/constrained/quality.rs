//! The flags of `delamina constrained` that ask for a quality mesh.

use clap::{ArgGroup, Args};
use delamina::quality::{Refinement, Splitting};

use crate::parse::named;

/// The flags that ask for refinement. `--keep-edges` and `--smooth` need one of them.
const BOUNDS: [&str; 4] = ["min_angle", "max_area", "area_property", "conforming"];

/// The edges that `--keep-edges` can spare.
const KEPT: &[Splitting] = &[Splitting::InnerOnly, Splitting::Never];

#[derive(Args)]
#[command(next_help_heading = "Quality meshes")]
#[command(group(ArgGroup::new("bounds").multiple(true).args(BOUNDS)))]
pub(crate) struct Quality {
    /// Add points until no angle is smaller. Above 30 it is tried under a budget
    /// Any of these bounds also applies the areas of a .poly file's regions
    #[arg(
        long,
        value_name = "DEGREES",
        value_parser = angle,
        allow_negative_numbers = true,
        verbatim_doc_comment
    )]
    min_angle: Option<f64>,
    /// Add points until no triangle is larger
    #[arg(long, value_name = "A", value_parser = area, allow_negative_numbers = true)]
    max_area: Option<f64>,
    /// The property that gives each polygon its own greatest area
    #[arg(long, value_name = "NAME")]
    pub(crate) area_property: Option<String>,
    /// Split edges until the mesh is truly Delaunay, with its circumcentres inside
    #[arg(long)]
    conforming: bool,
    /// Add no points on the boundary, or on any constrained edge
    #[arg(
        long,
        value_name = "WHICH",
        value_parser = named(KEPT, kept_name),
        requires = "bounds",
        conflicts_with = "conforming"
    )]
    keep_edges: Option<Splitting>,
    /// Even out the added points in this many passes, within the bounds
    #[arg(long, value_name = "N", requires = "bounds")]
    smooth: Option<usize>,
    /// Make one mesh of all polygons, with shared points and neighbours across their borders
    #[arg(long)]
    pub(crate) weld: bool,
}

impl Quality {
    /// The bounds, if any were given.
    pub(crate) fn refinement(&self) -> Option<Refinement> {
        let has_bound =
            self.min_angle.is_some() || self.max_area.is_some() || self.area_property.is_some();
        if !has_bound && !self.conforming {
            return None;
        }

        let splitting = if self.conforming {
            Splitting::Conforming
        } else {
            self.keep_edges.unwrap_or_default()
        };
        let refinement = Refinement::new()
            .min_angle(self.min_angle.unwrap_or(0.0))
            .max_area(self.max_area.unwrap_or(f64::INFINITY))
            .splitting(splitting)
            .smooth(self.smooth.unwrap_or(0));
        Some(refinement)
    }
}

/// The value of `--keep-edges` that asks for `splitting`.
fn kept_name(splitting: Splitting) -> &'static str {
    if splitting == Splitting::Never {
        "all"
    } else {
        "boundary"
    }
}

fn angle(text: &str) -> Result<f64, &'static str> {
    match text.parse::<f64>() {
        Ok(degrees) if (0.0..=60.0).contains(&degrees) => Ok(degrees),
        _ => Err("it must be from 0 to 60 degrees, such as 30"),
    }
}

fn area(text: &str) -> Result<f64, &'static str> {
    match text.parse::<f64>() {
        Ok(area) if area > 0.0 => Ok(area),
        _ => Err("it must be an area above zero, such as 0.5"),
    }
}
