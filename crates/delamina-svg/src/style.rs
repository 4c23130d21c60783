//! Colours and strokes.

use std::fmt;

/// Red, green and blue, in sRGB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub [u8; 3]);

impl Colour {
    /// The dark blue of edges.
    pub const INK: Self = Self([0x17, 0x49, 0x7a]);
    /// The red of what should stand out.
    pub const ACCENT: Self = Self([0xc0, 0x39, 0x2b]);

    /// A pale colour for a region. Hues are a golden angle apart, so near numbers get far ones.
    pub fn of_region(region: u32) -> Self {
        let hue =
            (0.58 + f64::from(region) * 0.381_966_011_250_105).fract() * std::f64::consts::TAU;
        // Red, green and blue are cosines a third of a turn apart.
        Self([0.0, 2.094, 4.189].map(|phase| (216.0 + 32.0 * (hue - phase).cos()) as u8))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

/// How a shape is painted. The default paints nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Style {
    fill: Option<Colour>,
    stroke: Option<Stroke>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Stroke {
    colour: Colour,
    /// In pixels.
    width: f64,
}

impl Style {
    /// A line of `width` pixels.
    pub fn stroke(colour: Colour, width: f64) -> Self {
        Self {
            fill: None,
            stroke: Some(Stroke { colour, width }),
        }
    }

    /// The same, with the inside painted.
    #[must_use]
    pub fn filled(self, colour: Colour) -> Self {
        Self {
            fill: Some(colour),
            ..self
        }
    }
}

/// The attributes, each after a space.
impl fmt::Display for Style {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(colour) = self.fill {
            write!(f, r#" fill="{colour}""#)?;
        }
        if let Some(Stroke { colour, width }) = self.stroke {
            write!(f, r#" stroke="{colour}" stroke-width="{width:.3}""#)?;
        }
        Ok(())
    }
}

/// The width of a stroke for edges of these `lengths`, all in pixels: a small share of the median.
pub(crate) fn width_for(lengths: impl Iterator<Item = f64>) -> f64 {
    const THINNEST: f64 = 0.02;
    const THICKEST: f64 = 1.2;

    let mut lengths: Vec<_> = lengths.collect();
    if lengths.is_empty() {
        return THICKEST;
    }
    let middle = lengths.len() / 2;
    let (_, median, _) = lengths.select_nth_unstable_by(middle, f64::total_cmp);
    (*median / 20.0).clamp(THINNEST, THICKEST)
}
