//! The manual's figures, drawn from the library's own results, and its generated samples.

mod diagrams;
mod edits;
mod field;
mod flip;
mod kidney;
mod layers;
mod mesh;
mod pencils;
mod planar;
mod shelling;
mod solid;
mod space;
mod terrain;
mod tiles;

use std::fs;

use anyhow::{Result, ensure};
use delamina_svg::Picture;

type Point = [f64; 2];

/// The blank pixels that a picture has around its box, on both sides together.
const MARGINS: f64 = 20.0;
/// The pixels between two panels.
const GAP: f64 = 24.0;

#[test]
fn the_figures_are_not_stale() -> Result<()> {
    let figures = [
        ("alpha", planar::alpha()?),
        ("axis", planar::axis()?),
        ("edits", edits::draw()?),
        ("fill", field::fill()?),
        ("fit", field::fit()?),
        ("flip", flip::draw()?),
        ("hyperbolic", diagrams::models()?),
        ("interpolation", terrain::interpolants()?),
        ("kidney", kidney::draw()?),
        ("lake", planar::constrained()?),
        ("layers", layers::draw()?),
        ("mesh", mesh::draw()?),
        ("overlay", diagrams::overlays()?),
        ("pencils", pencils::draw()?),
        ("quality", planar::quality()?),
        ("shelling", shelling::draw()?),
        ("solid", solid::draw()?),
        ("terrain", terrain::terrain()?),
        ("tiles", tiles::draw()?),
        ("voronoi", diagrams::euclidean()?),
        ("walls", planar::walls()?),
    ];
    for (name, picture) in figures {
        compare(&format!("figures/{name}.svg"), &picture.to_string())?;
    }
    Ok(())
}

#[test]
fn the_samples_are_not_stale() -> Result<()> {
    compare("samples/kidney.csv", &kidney::table()?)?;
    compare("samples/hills.csv", &terrain::survey_table()?)
}

/// Fails unless the file `name` under `docs` holds `text`. `cargo xtask figures` sets `REDRAW`,
/// which writes it first.
fn compare(name: &str, text: &str) -> Result<()> {
    let path = format!("{}/../docs/{name}", env!("CARGO_MANIFEST_DIR"));
    if std::env::var_os("REDRAW").is_some() {
        fs::write(&path, text)?;
    }
    ensure!(
        fs::read_to_string(&path)? == text,
        "{path}: run `cargo xtask figures`"
    );
    Ok(())
}

/// Panels side by side, each with its caption and the width of its box in pixels. All their boxes
/// are `height` high.
fn row(height: f64, panels: &[(Picture, f64, &str)]) -> Picture {
    let padded_widths = panels.iter().map(|(_, width, _)| width + MARGINS + GAP);
    let width = padded_widths.sum::<f64>() - GAP;
    let mut row = Picture::new([[0.0, -20.0], [width, height + MARGINS]], width);
    let mut left = 0.0;
    for (panel, width, caption) in panels {
        row.inset([left, height + MARGINS], panel);
        row.label([left + (width + MARGINS) / 2.0, -14.0], caption);
        left += width + MARGINS + GAP;
    }
    row
}
