//! Tiles give exactly the cells of the whole. The whole is built by `dt-linear`, which shares no
//! builder with the tiles, and for the smallest inputs by brute force.

mod families;
mod pieces;
mod tiling;

use dt_tiles::{Control, Piece};
use test_kit::canonical;

/// The cells and the duplicates of all pieces.
#[derive(Default)]
struct Joined<const N: usize> {
    cells: Vec<[u32; N]>,
    duplicates: Vec<u32>,
}

impl<const N: usize> Joined<N> {
    /// Adds a piece whose indices start at `first`.
    fn add<const D: usize>(&mut self, piece: &Piece<D, N>, first: u64) {
        let narrow = |index: u64| u32::try_from(index - first).unwrap();
        self.cells
            .extend(piece.cells().map(|cell| cell.map(narrow)));
        for [dropped, kept] in piece.duplicates() {
            assert_eq!(dropped.position, kept.position);
            assert!(kept.index < dropped.index);
            self.duplicates.push(narrow(dropped.index));
        }
    }

    /// Compares the cells and the duplicates with those of the whole.
    #[track_caller]
    fn check<const D: usize>(mut self, points: &[[f64; D]], case: &str) {
        let whole = dt_linear::triangulate::<D, N>(points, &Control::new()).unwrap();
        assert!(canonical(&self.cells) == canonical(&whole.cells), "{case}");

        self.duplicates.sort_unstable();
        let expected: Vec<_> = whole.duplicates.iter().map(|each| each.index).collect();
        assert!(self.duplicates == expected, "{case}");
    }
}
