//! Whether a table has decimal points or decimal commas.
//!
//! One value that only one mark explains, such as `1,5`, settles it. A value such as `1,234` does
//! not.

use super::records::Records;
use crate::Decimal;
use crate::base::error::{Result, refuse};
use crate::bytes::number::is_number;

const CHOOSE: &str = "say which with --decimal point or --decimal comma";

/// How the coordinates of a table are written.
#[derive(Clone, Copy)]
pub(super) struct Notation {
    decimal: Decimal,
    /// Whether the user said so.
    is_declared: bool,
}

impl Notation {
    /// Looks at `columns`, unless the mark is `declared`.
    pub(super) fn find(
        data: &Records<'_>,
        columns: &[usize],
        declared: Option<Decimal>,
    ) -> Result<Self> {
        // Between commas, a field can have a comma only within quotes.
        let may_hold_commas = data
            .rest
            .contains(if data.separator == b',' { '"' } else { ',' });
        let decimal = match declared {
            Some(decimal) => decimal,
            None if may_hold_commas || data.separator == b';' => mark_in_values(data, columns)?,
            None => Decimal::Point,
        };
        Ok(Self {
            decimal,
            is_declared: declared.is_some(),
        })
    }

    /// The number in `field`, of the column `name`.
    #[inline]
    pub(super) fn parse(self, field: &str, name: &str) -> Result<f64> {
        let other = self.decimal.other();
        match self.decimal.parse(field) {
            // Among decimal commas, `1.234` is as likely a slip as a thousand.
            Some(_)
                if !self.is_declared
                    && field.contains(other.mark())
                    && other.parse(field).is_some() =>
            {
                refuse!(
                    "{field:?} in column {name} may have a decimal mark or one of thousands; \
                     {CHOOSE}"
                )
            }
            Some(number) => Ok(number),
            None if field.is_empty() => refuse!("column {name} is empty"),
            None if is_number(field) => {
                refuse!(
                    "{field:?} in column {name} is not a number with the decimal mark {:?}",
                    self.decimal.mark()
                )
            }
            None => refuse!("{field:?} in column {name} is not a number"),
        }
    }
}

/// What the values of one column have shown so far.
#[derive(Clone, Default)]
struct Evidence {
    /// The line and the text of the first value that either mark explains.
    ambiguous: Option<(u64, String)>,
    /// Whether any value has no mark.
    has_whole: bool,
}

impl Evidence {
    /// Takes note of `field`, which is on this `line`. Returns the mark if only one explains it.
    fn add(&mut self, field: &str, line: u64) -> Option<Decimal> {
        if !field.contains(['.', ',']) {
            self.has_whole = true;
            return None;
        }

        match [Decimal::Point, Decimal::Comma].map(|mark| mark.parse(field).is_some()) {
            [true, false] => Some(Decimal::Point),
            [false, true] => Some(Decimal::Comma),
            [true, true] if self.ambiguous.is_none() => {
                self.ambiguous = Some((line, field.to_owned()));
                None
            }
            _ => None,
        }
    }
}

/// The decimal mark that the values in these `columns` of `data` show.
fn mark_in_values(data: &Records<'_>, columns: &[usize]) -> Result<Decimal> {
    let mut evidence = vec![Evidence::default(); columns.len()];
    let settled = data.clone().find(|row| {
        for (&column, evidence) in columns.iter().zip(&mut evidence) {
            if let Some(mark) = evidence.add(row.field(column), row.line) {
                return Some(mark);
            }
        }
        None
    })?;
    if let Some(mark) = settled {
        return Ok(mark);
    }

    // Every value with a mark looks like `1.234` or `1,234`.
    let mut guess = Decimal::Point;
    for Evidence {
        ambiguous,
        has_whole,
    } in evidence
    {
        let Some((line, field)) = ambiguous else {
            continue;
        };
        let has_comma = field.contains(',');

        // Between semicolons either mark is usual, and so are three decimals throughout. But beside
        // whole numbers, they look like thousands. Between other separators only a point is usual.
        let is_doubtful = if data.separator == b';' {
            has_whole
        } else {
            has_comma
        };
        if is_doubtful {
            refuse!("line {line}: {field:?} may have a decimal mark or one of thousands; {CHOOSE}");
        }
        if has_comma {
            guess = Decimal::Comma;
        }
    }
    Ok(guess)
}
