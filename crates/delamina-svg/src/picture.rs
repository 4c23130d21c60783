//! The canvas: from the coordinates of the plane to pixels, and from shapes to elements.

use std::f64::consts::FRAC_PI_2;
use std::fmt::{self, Write};

use crate::{Colour, Point, Style};

/// The blank pixels around the box.
const MARGIN: f64 = 10.0;
/// An arc that is off its chord by fewer pixels is drawn straight, since viewers draw huge circles
/// badly.
const FLAT: f64 = 0.005;

/// An SVG picture of a box of the plane. It prints as the text of the file.
#[derive(Clone, Debug)]
pub struct Picture {
    /// The top left of the box.
    corner: Point,
    /// What a coordinate is multiplied by first, so that no difference overflows.
    shrink: f64,
    /// The longer side of the box, times `shrink`.
    side: f64,
    /// The length of that side in pixels.
    pixels: f64,
    /// The width and the height of the picture in pixels, with the margins.
    size: [f64; 2],
    /// The SVG elements so far, one a line.
    elements: String,
}

/// One step of a path.
#[derive(Clone, Copy)]
struct PathStep {
    to: Point,
    /// The angle in radians through which the step turns left. It is 0 for a straight line.
    turn: f64,
}

impl PathStep {
    fn straight(to: Point) -> Self {
        Self { to, turn: 0.0 }
    }
}

// The canvas serves this crate and the manual's figures. Later shapes cover earlier ones.
impl Picture {
    /// A white picture of the finite box from `low` to `high`, whose longer side takes this many
    /// `pixels`.
    #[doc(hidden)]
    pub fn new([low, high]: [Point; 2], pixels: f64) -> Self {
        let is_huge = [low, high].as_flattened().iter().any(|x| x.abs() > 1e300);
        let shrink = if is_huge { 0.25 } else { 1.0 };
        let sides = [0, 1].map(|k| high[k] * shrink - low[k] * shrink);
        let longer = sides[0].max(sides[1]);
        let side = if longer > 0.0 { longer } else { 1.0 };
        let size = sides.map(|length| (length.max(0.0) / side * pixels + 2.0 * MARGIN).round());
        Self {
            corner: [low[0], high[1]],
            shrink,
            side,
            pixels,
            size,
            elements: String::new(),
        }
    }

    /// Draws one line through `points`.
    #[doc(hidden)]
    pub fn line(&mut self, points: impl IntoIterator<Item = Point>, style: Style) {
        self.path(points.into_iter().map(PathStep::straight), "", style);
    }

    /// Draws a closed line through `corners`.
    #[doc(hidden)]
    pub fn polygon(&mut self, corners: impl IntoIterator<Item = Point>, style: Style) {
        self.path(corners.into_iter().map(PathStep::straight), "Z", style);
    }

    /// Draws a polygon whose holes run against its shell.
    pub(crate) fn area(&mut self, rings: &[Vec<Point>], style: Style) {
        let mut steps = String::new();
        for ring in rings {
            for (at, &corner) in ring.iter().enumerate() {
                let [x, y] = self.place(corner).map(Pixels);
                steps += &format!("{}{x} {y}", if at == 0 { "M" } else { "L" });
            }
            steps += "Z";
        }
        self.add(format_args!(r#"<path d="{steps}"{style}/>"#));
    }

    /// Draws one curve of circular `arcs`, each of which starts where the last ended. An arc is its
    /// ends, and the angle in radians through which it turns left, which is at most a half turn.
    #[doc(hidden)]
    pub fn curve(&mut self, arcs: impl IntoIterator<Item = ([Point; 2], f64)>, style: Style) {
        let mut steps = Vec::new();
        for ([from, to], turn) in arcs {
            if steps.is_empty() {
                steps.push(PathStep::straight(from));
            }
            steps.push(PathStep { to, turn });
        }
        self.path(steps, "", style);
    }

    /// Draws a circle, whose `radius` is in the units of the plane.
    #[doc(hidden)]
    pub fn circle(&mut self, centre: Point, radius: f64, style: Style) {
        let in_pixels = radius * self.shrink / self.side * self.pixels;
        self.add_circle(centre, in_pixels, style);
    }

    /// Draws a dot, whose `radius` is in pixels.
    #[doc(hidden)]
    pub fn dot(&mut self, centre: Point, radius: f64, colour: Colour) {
        self.add_circle(centre, radius, Style::default().filled(colour));
    }

    /// Writes `text`, centred on `at`.
    #[doc(hidden)]
    pub fn label(&mut self, at: Point, text: &str) {
        let [x, y] = self.place(at);
        let text = text.replace('&', "&amp;").replace('<', "&lt;");
        let x = Pixels(x);
        let y = Pixels(y + 5.0);
        self.add(format_args!(
            r##"<text x="{x}" y="{y}" fill="#222">{text}</text>"##
        ));
    }

    /// Draws `other` with its top left at `at`, at its own size in pixels and cut off at its own
    /// edges.
    #[doc(hidden)]
    pub fn inset(&mut self, at: Point, other: &Self) {
        let [x, y] = self.place(at).map(Pixels);
        self.add(format_args!(
            r#"<g transform="translate({x} {y})">{other}</g>"#
        ));
    }

    /// How many pixels lie between two points.
    pub(crate) fn distance(&self, p: Point, q: Point) -> f64 {
        let p = self.place(p);
        let q = self.place(q);
        (p[0] - q[0]).hypot(p[1] - q[1])
    }

    /// Whether `p` is in the picture.
    #[cfg(feature = "voronoi")]
    pub(crate) fn shows(&self, p: Point) -> bool {
        self.place(p)
            .iter()
            .zip(self.size)
            .all(|(x, size)| (0.0..=size).contains(x))
    }

    /// The position of `p` in pixels, with y downward.
    fn place(&self, p: Point) -> Point {
        let along = |k: usize| {
            (p[k] * self.shrink - self.corner[k] * self.shrink) / self.side * self.pixels
        };
        [MARGIN + along(0), MARGIN - along(1)].map(|x| x.clamp(-1e9, 1e9))
    }

    /// Draws a circle whose `radius` is in pixels.
    fn add_circle(&mut self, centre: Point, radius: f64, style: Style) {
        let [x, y] = self.place(centre).map(Pixels);
        let radius = Pixels(radius);
        self.add(format_args!(
            r#"<circle cx="{x}" cy="{y}" r="{radius}"{style}/>"#
        ));
    }

    /// Draws a path that starts at the first of `steps`. `end` is the SVG command after the last.
    fn path(&mut self, steps: impl IntoIterator<Item = PathStep>, end: &str, style: Style) {
        let in_pixels = |step: PathStep| PathStep {
            to: self.place(step.to),
            ..step
        };
        let steps: Vec<_> = steps.into_iter().map(in_pixels).collect();
        let Some(first) = steps.first() else {
            return;
        };
        let [x, y] = first.to.map(Pixels);
        let rest = fmt::from_fn(|f| {
            for [previous, step] in steps.array_windows() {
                write_step(f, previous.to, *step)?;
            }
            Ok(())
        });
        self.add(format_args!(r#"<path d="M{x} {y}{rest}{end}"{style}/>"#));
    }

    fn add(&mut self, element: fmt::Arguments<'_>) {
        writeln!(self.elements, "{element}").expect("a string takes any text");
    }
}

/// The least and the greatest corner of the box around `points`, or the origin twice.
pub(crate) fn box_around(mut points: impl Iterator<Item = Point>) -> [Point; 2] {
    let first = points.next().unwrap_or_default();
    let mut low = first;
    let mut high = first;
    for [x, y] in points {
        low = [low[0].min(x), low[1].min(y)];
        high = [high[0].max(x), high[1].max(y)];
    }
    [low, high]
}

/// Writes one step of a path. Near a half turn, rounding would move an arc's centre far, so such an
/// arc is halved.
fn write_step(
    f: &mut fmt::Formatter<'_>,
    from: Point,
    PathStep { to, turn }: PathStep,
) -> fmt::Result {
    let dx = to[0] - from[0];
    let dy = to[1] - from[1];
    let [x, y] = to.map(Pixels);
    let chord = dx.hypot(dy);
    // The height of the arc over its chord, as a share of the chord.
    let bulge = (turn / 4.0).tan() / 2.0;
    if chord * bulge.abs() < FLAT {
        write!(f, "L{x} {y}")
    } else if turn.abs() > 1.01 * FRAC_PI_2 {
        let middle = [
            from[0] + dx / 2.0 - dy * bulge,
            from[1] + dy / 2.0 + dx * bulge,
        ];
        let turn = turn / 2.0;
        write_step(f, from, PathStep { to: middle, turn })?;
        write_step(f, middle, PathStep { to, turn })
    } else {
        let radius = Pixels(chord / 2.0 / (turn / 2.0).sin().abs());
        let sweep_flag = u8::from(turn < 0.0);
        write!(f, "A{radius} {radius} 0 0 {sweep_flag} {x} {y}")
    }
}

/// The text of the file.
impl fmt::Display for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [width, height] = self.size;
        let size = format!(r#"width="{width}" height="{height}""#);
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}""#
        )?;
        writeln!(
            f,
            r#" fill="none" stroke-linejoin="round" stroke-linecap="round""#
        )?;
        writeln!(
            f,
            r#" font-family="sans-serif" font-size="14" text-anchor="middle">"#
        )?;
        writeln!(f, "<rect {size} fill=\"#fff\"/>\n{}</svg>", self.elements)
    }
}

/// A length, written to the hundredth of a pixel.
#[derive(Clone, Copy)]
struct Pixels(f64);

impl fmt::Display for Pixels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero turns -0 into 0.
        write!(f, "{}", (self.0 * 100.0).round() / 100.0 + 0.0)
    }
}
