//! GeoTIFF as GDAL writes it: whole, cut short, and changed at random.

use test_kit::Random;

use crate::samples::{bytes, mutated};
use crate::*;

const CENTRES: [[f64; 3]; 5] = [
    [11.0, 19.0, 1.0],
    [13.0, 19.0, 2.0],
    [11.0, 17.0, 4.0],
    [13.0, 17.0, 5.0],
    [15.0, 17.0, 6.0],
];
const SAMPLES: [(&str, &str); 2] = [
    ("rasters/gdal-strips.tif", "EPSG:25832"),
    ("rasters/gdal-tiles.tif", r#""central_meridian",-33"#),
];

#[test]
fn each_pixel_with_a_height_is_a_point_at_its_centre() {
    for (name, system) in SAMPLES {
        let file = points("unnamed", bytes(name)).unwrap();
        assert_eq!(file.coordinates, CENTRES.as_flattened());
        assert!(file.crs.unwrap().as_str().contains(system), "{name}");
    }
}

#[test]
fn a_damaged_raster_is_refused_or_read_without_a_panic() {
    for (name, _) in SAMPLES {
        let whole = bytes(name);
        let read = |bytes: &[u8]| InMemory::new("a.tif", bytes).read_points(&Selection::default());
        for length in 0..whole.len() {
            if let Ok(file) = read(&whole[..length]) {
                assert_eq!(
                    file.coordinates,
                    CENTRES.as_flattened(),
                    "{name} cut to {length}"
                );
            }
        }

        let changed = |seed| mutated(&mut Random::new(seed), whole.clone());
        let readable = (0..3000).filter(|&seed| read(&changed(seed)).is_ok());
        assert!(readable.count() > 100, "{name}");
    }
}
