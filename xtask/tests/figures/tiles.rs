//! Four tiles, and the seam that joins them.

use anyhow::Result;
use delamina::Control;
use delamina::tiles::{Bounds, Piece, Site};
use delamina_svg::{Colour, Picture, Style};
use test_kit::Random;

use crate::{Point, row};

const PIXELS: f64 = 240.0;
const SQUARE: [Point; 2] = [[0.0; 2], [1.0; 2]];
/// The points along a side of the square.
const COLUMNS: u64 = 26;

/// The points of a jittered grid, by the quarter of the square that they are in.
fn tiles() -> Vec<Vec<Site<2>>> {
    let random = &mut Random::new(3);
    let mut jittered = |step: u64| (step as f64 + 0.1 + 0.8 * random.unit()) / COLUMNS as f64;
    let mut tiles = vec![Vec::new(); 4];
    for index in 0..COLUMNS * COLUMNS {
        let x = jittered(index % COLUMNS);
        let y = jittered(index / COLUMNS);
        let [column, row] = [x, y].map(|along| if along > 0.5 { 1 } else { 0 });
        tiles[column + 2 * row].push(Site::new(index, [x, y]));
    }
    tiles
}

fn quarter(tile: usize) -> Bounds<2> {
    let low = [tile % 2, tile / 2].map(|half| half as f64 / 2.0);
    [low, low.map(|x| x + 0.5)]
}

pub(crate) fn draw() -> Result<Picture> {
    let mut pieces = Vec::new();
    for (tile, sites) in tiles().into_iter().enumerate() {
        let others: Vec<_> = (0..4).filter(|&other| other != tile).map(quarter).collect();
        pieces.push(Piece::<2, 3>::of_tile(sites, &others, &Control::new())?);
    }
    let border: Vec<_> = pieces.iter().flat_map(Piece::border).copied().collect();
    let seam = Piece::<2, 3>::of_tile(border.clone(), &[], &Control::new())?;

    let [mut apart, mut between, mut whole] = [(); 3].map(|()| Picture::new(SQUARE, PIXELS));
    for (region, piece) in (0..).zip(&pieces) {
        fill(&mut apart, piece, Colour::of_region(region));
        fill(&mut whole, piece, Colour::of_region(region));
    }
    fill(&mut between, &seam, Colour::of_region(4));
    fill(&mut whole, &seam, Colour::of_region(4));
    for site in border {
        apart.dot(site.position, 1.6, Colour::ACCENT);
        between.dot(site.position, 1.6, Colour::ACCENT);
    }

    let panels = [
        (apart, PIXELS, "final cells, and the borders"),
        (between, PIXELS, "the cells of the borders"),
        (whole, PIXELS, "the whole"),
    ];
    Ok(row(PIXELS, &panels))
}

/// Draws the cells in an order that the number of threads does not change.
fn fill(picture: &mut Picture, piece: &Piece<2, 3>, colour: Colour) {
    let mut cells: Vec<_> = piece.corners().collect();
    for corners in &mut cells {
        corners.sort_by_key(|site| site.index);
    }
    cells.sort_by_key(|corners| corners.map(|site| site.index));

    let style = Style::stroke(Colour::INK, 0.4).filled(colour);
    for corners in cells {
        picture.polygon(corners.map(|site| site.position), style);
    }
}
