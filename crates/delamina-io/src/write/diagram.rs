//! Where a Voronoi diagram, or any other [`Figure`], goes, and in which format.

use std::io::Write;
use std::path::Path;

use super::destination::{Destination, Encode};
use super::losses;
use super::mesh_format::OutputFormat;
use crate::base::error::{Problem, if_built, refuse};
use crate::formats::common::map::Features;
use crate::formats::{fgb, geojson, numpy};
use crate::{Crs, DiagramSource, Error, Figure, Spelling};

/// A place where a diagram can be written. Make it before the work, so that a bad path costs no
/// time.
#[derive(Debug)]
pub struct DiagramOutput {
    destination: Destination,
    format: OutputFormat,
}

impl DiagramOutput {
    /// As [`Output::with_format`](crate::Output::with_format), for `.svg`, `.npz`, `.geojson`,
    /// `.json` and `.fgb`.
    ///
    /// # Errors
    /// The format is another, or the file cannot be written.
    pub fn with_format(path: &Path, format: Option<&str>) -> std::result::Result<Self, Error> {
        let prepare = || {
            let format = match OutputFormat::of(&Destination::format_name(path, format)?) {
                Ok(
                    format @ (OutputFormat::Npz
                    | OutputFormat::GeoJson
                    | OutputFormat::Fgb
                    | OutputFormat::Svg),
                ) => format,
                _ => {
                    refuse!("a diagram is written as .svg, .geojson or .npz, or for a GIS as .fgb")
                }
            };
            format.check_built()?;
            Ok(Self {
                destination: Destination::new(path, &[], format.is_text())?,
                format,
            })
        };
        prepare().map_err(|problem: Problem| problem.in_output(path))
    }

    /// Checks that the file is not `input`.
    ///
    /// # Errors
    /// It is.
    pub fn spares(&self, input: &Path) -> std::result::Result<(), Error> {
        self.destination.spares(input)
    }

    /// Whether the format has a feature for each site, and so a use for its properties.
    pub fn is_map(&self) -> bool {
        matches!(self.format, OutputFormat::GeoJson | OutputFormat::Fgb)
    }

    /// What the format would lose of `diagram`, in sentences.
    pub fn warnings(&self, diagram: &impl DiagramSource, spelling: Spelling) -> Vec<String> {
        self.losses(diagram.crs(), diagram.points(), spelling)
    }

    /// What the format would lose of `figure`, in sentences.
    pub fn figure_warnings(&self, figure: &Figure<'_>, spelling: Spelling) -> Vec<String> {
        self.losses(figure.crs, &figure.corners().collect::<Vec<_>>(), spelling)
    }

    fn losses(&self, crs: Option<&Crs>, points: &[[f64; 2]], spelling: Spelling) -> Vec<String> {
        let lost = losses::of_crs(self.format, crs, points.as_flattened(), 2, spelling);
        self.destination.name_in(lost)
    }

    /// Writes `diagram` to a temporary file, which then takes the place of any older one.
    ///
    /// # Errors
    /// The file could not be written. An older one is then as it was.
    pub fn write(&self, diagram: &impl DiagramSource) -> std::result::Result<(), Error> {
        if self.is_map() {
            let mut cells = Vec::new();
            diagram.for_each_polygon(&mut |site, corners| {
                // A cell is one polygon of one ring, or nothing.
                let mut polygons = Vec::new();
                if !corners.is_empty() {
                    polygons.push(vec![corners.to_vec()]);
                }
                cells.push((site, polygons));
            });

            let feature = |site| diagram.feature(site);
            let mut figure = Figure::of_cells(diagram.points(), cells.into_iter(), feature);
            figure.crs = diagram.crs();
            return self.write_figure(&figure);
        }
        self.encode(Box::new(|out| match self.format {
            OutputFormat::Npz => if_built!("npz", numpy::write_diagram(out, diagram)),
            _ => Ok(out.write_all(diagram.picture().as_bytes())?),
        }))
    }

    /// Writes `figure`, as [`write`](Self::write) does a diagram.
    ///
    /// # Errors
    /// As for [`write`](Self::write).
    pub fn write_figure(&self, figure: &Figure<'_>) -> std::result::Result<(), Error> {
        self.encode(Box::new(|out| match self.format {
            OutputFormat::Npz => if_built!("npz", numpy::write_figure(out, figure)),
            OutputFormat::GeoJson => geojson::write(out, &Features::new(figure)),
            OutputFormat::Fgb => {
                if_built!(
                    "flatgeobuf",
                    fgb::write(out, &Features::new(figure).with_ids_as_properties())
                )
            }
            _ => if_built!(
                "svg",
                out.write_all(figure.picture().as_bytes())
                    .map_err(Problem::from)
            ),
        }))
    }

    fn encode(&self, encode: Encode<'_>) -> std::result::Result<(), Error> {
        self.destination
            .write(encode)
            .map_err(|problem| self.destination.blame(problem))
    }
}
