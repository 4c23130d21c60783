//! From DICOM's CIELab (PS3.3, section C.10.7.1.1) to sRGB (IEC 61966-2-1).

/// The white of D65. The standard implies D50, but dcmqi and highdicom convert by this one, and so
/// their colours come back.
const WHITE: [f64; 3] = [0.950_47, 1.0, 1.088_83];

const XYZ_TO_RGB: [[f64; 3]; 3] = [
    [3.240_454_2, -1.537_138_5, -0.498_531_4],
    [-0.969_266_0, 1.876_010_8, 0.041_556_0],
    [0.055_643_4, -0.204_025_9, 1.057_225_2],
];

/// The red, green and blue of L, a and b, each of which is scaled to 16 bits.
pub(super) fn from_lab(stored: [u16; 3]) -> [u8; 3] {
    let [lightness, a, b] = stored.map(|value| f64::from(value) / 65535.0);
    let y = (100.0 * lightness + 16.0) / 116.0;
    let x = y + (255.0 * a - 128.0) / 500.0;
    let z = y - (255.0 * b - 128.0) / 200.0;
    let xyz = [
        WHITE[0] * expanded(x),
        WHITE[1] * expanded(y),
        WHITE[2] * expanded(z),
    ];
    XYZ_TO_RGB.map(|row| level(geom_predicates::exact::dot(&row, &xyz)))
}

/// Undoes CIELab's cube root, which is a line near black.
fn expanded(t: f64) -> f64 {
    const KNEE: f64 = 6.0 / 29.0;
    if t > KNEE {
        t * t * t
    } else {
        3.0 * KNEE * KNEE * (t - 4.0 / 29.0)
    }
}

/// The level of sRGB that shows a `linear` intensity, or the nearest.
fn level(linear: f64) -> u8 {
    let encoded = if linear > 0.003_130_8 {
        1.055 * linear.powf(1.0 / 2.4) - 0.055
    } else {
        12.92 * linear
    };
    (255.0 * encoded).round() as u8
}
