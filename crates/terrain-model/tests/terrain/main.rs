//! Trimming, thinning, rasters and isolines, each against a search of all triangles.

mod ground;
mod isolines;
mod rasters;
mod thinning;

use cdt_hier::{Constrained, Layer};
use terrain_model::{Control, Raster, Terrain, TerrainError};

use crate::ground::{build, rough_ground};

#[test]
fn what_makes_no_sense_is_refused() {
    for (reach, cell) in [(1e308, 2e307), (1e-322, 1.5e-323)] {
        let raster = Raster::over([[-reach; 2], [reach; 2]], cell);
        assert!(matches!(raster, Err(TerrainError::Option { .. })));
    }

    let points = [[0.0, 0.0, 0.0], [1e3, 0.0, 5.0], [0.0, 2e3, f64::NAN]];
    let mesh = Constrained::new().layer(&Layer::new(&points)).unwrap();
    let tin = Terrain::new().build(&points, &mesh);
    assert_eq!(tin, Err(TerrainError::NoHeight { index: 2 }));

    let error = Raster::over([[0.0; 2], [1e3, 2e3]], 0.01).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the raster would have 100000 by 200000 pixels, and the limit is 1000000000 in all"
    );

    let points = rough_ground(0);
    let tin = build(Terrain::new(), &points, Layer::new(&points));
    for interval in [0.0, f64::NAN, 1e-9, 1e-320] {
        let lines = tin.isolines(interval, &Control::new());
        assert!(lines.is_err(), "{interval}");
    }
}
