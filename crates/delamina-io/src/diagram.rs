//! A Voronoi diagram on its way to a file.

use std::io::{Seek, Write};
use std::path::Path;

use delamina_svg::Picture;

use crate::Error;
use crate::destination::{Destination, Encode};
use crate::error::{Problem, Result, refuse};
use crate::geojson::comma;
use crate::npz::Archive;

/// A place where a diagram can be written. Make it before the work, so that a bad path costs no time.
#[derive(Debug)]
pub struct DiagramOutput {
    destination: Destination,
    format: Format,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Format {
    Npz,
    GeoJson,
    Svg,
}

/// A diagram that can be written. Each format asks only for what it holds.
pub trait DiagramSource {
    /// The input, in its order.
    fn points(&self) -> &[[f64; 2]];
    /// For `.npz`.
    fn arrays(&self) -> DiagramArrays<'_>;
    /// For GeoJSON: gives each site, with the corners of its polygon, to `visit`.
    fn for_each_polygon(&self, visit: &mut dyn FnMut(u32, &[[f64; 2]]));
    /// For `.svg`.
    fn picture(&self) -> Picture;
}

/// The vertices and edges of a diagram.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DiagramArrays<'a> {
    /// Where each vertex is.
    pub vertices: &'a [[f64; 2]],
    /// Its three least sites.
    pub vertex_sites: Vec<[u32; 3]>,
    /// The sites on the left and on the right of each edge.
    pub edge_sites: Vec<[u32; 2]>,
    /// The vertices at which it starts and ends, with `u32::MAX` for an ideal end.
    pub edge_vertices: Vec<[u32; 2]>,
    /// Those ideal ends, in their order.
    pub ideal_ends: Vec<[f64; 2]>,
}

impl DiagramOutput {
    /// As [`Output::with_format`](crate::Output::with_format), for `.svg`, `.npz`, `.geojson` and `.json`.
    ///
    /// # Errors
    /// The format is another, or the file cannot be written.
    pub fn with_format(path: &Path, format: Option<&str>) -> std::result::Result<Self, Error> {
        let prepare = || {
            let format = match Destination::format_name(path, format)?.as_str() {
                "npz" => Format::Npz,
                "geojson" | "json" => Format::GeoJson,
                "svg" => Format::Svg,
                _ => refuse!("a diagram is written as .svg, .geojson or .npz"),
            };
            Ok(Self { destination: Destination::new(path, &[], format != Format::Npz)?, format })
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

    /// Writes `diagram` to a temporary file, which then takes the place of any older one.
    ///
    /// # Errors
    /// The file could not be written. An older one is then as it was.
    pub fn write(&self, diagram: &impl DiagramSource) -> std::result::Result<(), Error> {
        let encode: Encode<'_> = Box::new(|out| match self.format {
            Format::Npz => write_arrays(out, diagram.points(), &diagram.arrays()),
            Format::GeoJson => write_polygons(out, diagram),
            Format::Svg => Ok(write!(out, "{}", diagram.picture())?),
        });
        self.destination
            .write(vec![(None, encode)])
            .map_err(|problem| problem.in_output(&self.destination.path))
    }
}

fn write_arrays(out: impl Write + Seek, points: &[[f64; 2]], arrays: &DiagramArrays<'_>) -> Result<()> {
    let mut archive = Archive::new(out);
    archive.rows("points", "f8", points)?;
    archive.rows("vertices", "f8", arrays.vertices)?;
    archive.rows("vertex_sites", "u4", &arrays.vertex_sites)?;
    archive.rows("edge_sites", "u4", &arrays.edge_sites)?;
    archive.rows("edge_vertices", "u4", &arrays.edge_vertices)?;
    archive.rows("ideal_ends", "f8", &arrays.ideal_ends)?;
    archive.finish()
}

fn write_polygons(out: &mut impl Write, diagram: &impl DiagramSource) -> Result<()> {
    let (mut written, mut count) =
        (write!(out, r#"{{"type":"FeatureCollection","features":["#).map_err(Problem::from), 0);
    diagram.for_each_polygon(&mut |site, corners| {
        if written.is_ok() {
            written = write_feature(out, comma(count), site, diagram.points(), corners);
            count += 1;
        }
    });
    written.and_then(|()| Ok(writeln!(out, "\n]}}")?))
}

/// A cell with no corners has no geometry.
fn write_feature(
    out: &mut impl Write,
    before: &str,
    site: u32,
    points: &[[f64; 2]],
    corners: &[[f64; 2]],
) -> Result<()> {
    let Some([x, y]) = points.get(site as usize) else { refuse!("site {site} is not among the points") };
    write!(out, "{before}\n{{\"type\":\"Feature\",\"id\":{site},")?;
    write!(out, r#""properties":{{"site":{site},"x":{x:?},"y":{y:?}}},"geometry":"#)?;
    let Some(first) = corners.first() else { return Ok(write!(out, "null}}")?) };
    write!(out, r#"{{"type":"Polygon","coordinates":[["#)?;
    for (i, [x, y]) in corners.iter().chain([first]).enumerate() {
        write!(out, "{}[{x:?},{y:?}]", comma(i))?;
    }
    Ok(write!(out, "]]}}}}")?)
}
