//! Four tiles, and the seam that joins them.

use anyhow::Result;
use delamina::Control;
use delamina::tiles::{Bounds, Piece, Site};
use delamina_svg::{Colour, Picture, Style};
use test_kit::Random;

use crate::{Point, row};

const PIXELS: f64 = 240.0;
const SQUARE: [Point; 2] = [[0.0; 2], [1.0; 2]];

pub(crate) fn draw() -> Result<Picture> {
    let random = &mut Random::new(3);
    let mut tiles = vec![Vec::new(); 4];
    for index in 0..26 * 26 {
        let [x, y] =
            [index % 26, index / 26].map(|step| (step as f64 + 0.1 + 0.8 * random.unit()) / 26.0);
        tiles[usize::from(x > 0.5) + 2 * usize::from(y > 0.5)].push(Site::new(index, [x, y]));
    }
    let quarter = |tile: usize| -> Bounds<2> {
        let low = [tile % 2, tile / 2].map(|half| half as f64 / 2.0);
        [low, low.map(|x| x + 0.5)]
    };
    let mut pieces = Vec::new();
    for (tile, sites) in tiles.into_iter().enumerate() {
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
    let captions = [
        "final cells, and the borders",
        "the cells of the borders",
        "the whole",
    ];
    let panels: Vec<_> = [apart, between, whole]
        .into_iter()
        .zip(captions)
        .map(|(panel, text)| (panel, PIXELS, text))
        .collect();
    Ok(row(PIXELS, &panels))
}

/// Draws the cells in an order that the number of threads does not change.
fn fill(picture: &mut Picture, piece: &Piece<2, 3>, colour: Colour) {
    let mut cells: Vec<_> = piece.corners().collect();
    for corners in &mut cells {
        corners.sort_by_key(|site| site.index);
    }
    cells.sort_by_key(|corners| corners.map(|site| site.index));
    for corners in cells {
        picture.polygon(
            corners.map(|site| site.position),
            Style::stroke(Colour::INK, 0.4).filled(colour),
        );
    }
}
