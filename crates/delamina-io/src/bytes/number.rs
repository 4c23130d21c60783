//! Numbers as programs and spreadsheets write them.

/// The typographic minus.
const MINUS: char = '\u{2212}';
/// What may stand between thousands, beside a point or a comma: apostrophes and kinds of space.
const GROUP_MARKS: &str = " '\u{2019}\u{a0}\u{2009}\u{202f}";

/// The mark between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decimal {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

impl Decimal {
    /// Both marks.
    pub const ALL: &[Self] = &[Self::Point, Self::Comma];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }

    pub(crate) const fn mark(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    pub(crate) const fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }

    /// The value of `word`, which may have marks between its thousands, a typographic minus, or
    /// Fortran's exponent.
    #[inline]
    pub(crate) fn parse(self, word: &str) -> Option<f64> {
        if self == Self::Point
            && let Ok(value) = word.parse()
        {
            return Some(value);
        }
        self.respell(word)?.parse().ok()
    }

    /// `word` as Rust would write it, if it is a number.
    fn respell(self, word: &str) -> Option<String> {
        let unsigned = word.strip_prefix(['-', '+', MINUS]).unwrap_or(word);
        let exponent_start = unsigned.find(['e', 'E', 'd', 'D', '+', '-']);
        let (mantissa, exponent) = unsigned.split_at(exponent_start.unwrap_or(unsigned.len()));
        let (whole, fraction) = mantissa.split_once(self.mark()).unwrap_or((mantissa, ""));

        let mut plain = String::with_capacity(word.len() + 2);
        if word.starts_with(['-', MINUS]) {
            plain.push('-');
        }
        self.add_ungrouped(&mut plain, whole)?;
        plain.extend([".", fraction]);
        match exponent.as_bytes() {
            [] => {}
            // Fortran drops the letter to make room for a third digit.
            [b'+' | b'-', _, _, _] if !fraction.is_empty() => plain.extend(["e", exponent]),
            [b'+' | b'-', ..] => return None,
            _ => plain.extend(["e", &exponent[1..]]),
        }
        Some(plain)
    }

    /// Adds the digits of `whole` to `plain`, without the marks between its thousands. Fails unless
    /// those stand only between full groups of three.
    fn add_ungrouped(self, plain: &mut String, whole: &str) -> Option<()> {
        let Some(mark) = whole.chars().find(|c| !c.is_ascii_digit()) else {
            plain.push_str(whole);
            return Some(());
        };
        if mark != self.other().mark() && !GROUP_MARKS.contains(mark) {
            return None;
        }

        let mut groups = whole.split(mark);
        let first = groups.next()?;
        let starts_well = matches!(first.len(), 1..=3) && !first.starts_with('0');
        if !starts_well || groups.any(|group| group.len() != 3) {
            return None;
        }
        plain.extend(whole.split(mark));
        Some(())
    }
}

/// The value of `word` under a decimal point, or else under a decimal comma.
pub(crate) fn either(word: &str) -> Option<f64> {
    Decimal::Point
        .parse(word)
        .or_else(|| Decimal::Comma.parse(word))
}

pub(crate) fn is_number(word: &str) -> bool {
    either(word).is_some()
}
