//! Numbers as programs and spreadsheets write them.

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
        let plain = if self == Self::Point {
            word.parse().ok()
        } else {
            None
        };
        plain.or_else(|| self.respell(word)?.parse().ok())
    }

    /// `word` as Rust would write it, if it is a number.
    fn respell(self, word: &str) -> Option<String> {
        let digits = word.strip_prefix(['-', '+', '\u{2212}']).unwrap_or(word);
        let (mantissa, exponent) = digits.split_at(
            digits
                .find(['e', 'E', 'd', 'D', '+', '-'])
                .unwrap_or(digits.len()),
        );
        let (whole, fraction) = mantissa.split_once(self.mark()).unwrap_or((mantissa, ""));
        let mut plain = String::with_capacity(word.len() + 2);
        plain.extend(word.starts_with(['-', '\u{2212}']).then_some('-'));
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

    /// Adds the digits of `whole`. Marks may stand only between full groups of three.
    fn add_ungrouped(self, plain: &mut String, whole: &str) -> Option<()> {
        let Some(mark) = whole.chars().find(|c| !c.is_ascii_digit()) else {
            plain.push_str(whole);
            return Some(());
        };
        let is_mark =
            mark == self.other().mark() || " '\u{2019}\u{a0}\u{2009}\u{202f}".contains(mark);
        let fits = |(i, group): (usize, &str)| match i {
            0 => matches!(group.len(), 1..=3) && !group.starts_with('0'),
            _ => group.len() == 3,
        };
        (is_mark && whole.split(mark).enumerate().all(fits))
            .then(|| plain.extend(whole.split(mark)))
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
