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
        let may_hold_commas = data
            .rest
            .contains(if data.separator == b',' { '"' } else { ',' });
        let decimal = match declared {
            Some(decimal) => decimal,
            None if may_hold_commas || data.separator == b';' => survey(data, columns)?,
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
                    "{field:?} in column {name} may have a decimal mark or one of thousands; {CHOOSE}"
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

fn survey(data: &Records<'_>, columns: &[usize]) -> Result<Decimal> {
    // For each column, the first value that either mark explains, and whether any value has no
    // mark.
    let mut seen = vec![(None, false); columns.len()];
    let settled = data.clone().find(|row| {
        columns
            .iter()
            .zip(&mut seen)
            .find_map(|(&column, (doubtful, has_whole))| {
                let field = row.field(column);
                *has_whole |= !field.contains(['.', ',']);
                match [Decimal::Point, Decimal::Comma]
                    .map(|mark| field.contains(['.', ',']) && mark.parse(field).is_some())
                {
                    [true, false] => return Some(Decimal::Point),
                    [false, true] => return Some(Decimal::Comma),
                    [true, true] if doubtful.is_none() => {
                        *doubtful = Some((row.line, field.to_owned()))
                    }
                    _ => {}
                }
                None
            })
    })?;
    let mut guess = Decimal::Point;
    for (doubtful, has_whole) in seen.into_iter().filter(|_| settled.is_none()) {
        let Some((line, field)) = doubtful else {
            continue;
        };
        // Three decimals throughout are usual. Beside whole numbers, they look like thousands.
        match (data.separator == b';', field.contains(','), has_whole) {
            (true, true, false) => guess = Decimal::Comma,
            (true, false, false) | (false, false, _) => {}
            _ => refuse!(
                "line {line}: {field:?} may have a decimal mark or one of thousands; {CHOOSE}"
            ),
        }
    }
    Ok(settled.unwrap_or(guess))
}
