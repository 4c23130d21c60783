//! NumPy's half and long floats, as `f64`.

/// Both kinds of long float start with a sign and 15 bits of exponent, which has this bias.
const EXPONENT_BITS: u16 = 0x7fff;
const BIAS: i32 = 16383;

/// The value of IEEE 754's binary16.
pub(crate) fn half(bits: u16) -> f64 {
    // A sign, 5 bits of exponent, and 10 of fraction.
    let sign = if bits >> 15 == 0 { 1.0 } else { -1.0 };
    let exponent = i32::from(bits >> 10 & 0x1f);
    let fraction = f64::from(bits & 0x3ff);

    // In units of 2^-24, the least subnormal number.
    let magnitude = match exponent {
        0 => fraction,
        0x1f if fraction == 0.0 => f64::INFINITY,
        0x1f => f64::NAN,
        _ => (1024.0 + fraction) * f64::from(1 << (exponent - 1)),
    };
    magnitude / f64::from(1 << 24) * sign
}

/// The value of x87's 80 bits, if `f64` holds it. The bits above them are padding.
pub(crate) fn extended(bits: u128) -> Option<f64> {
    // The low 64 bits are the digits, with the one before the point stored among them.
    let head = (bits >> 64) as u16;
    long_float(head, bits << 64)
}

/// The value of IEEE 754's binary128, if `f64` holds it.
pub(crate) fn quadruple(bits: u128) -> Option<f64> {
    // The digit before the point is not stored. It is 1 unless the exponent's field is 0.
    let head = (bits >> 112) as u16;
    let leading = u128::from(head & EXPONENT_BITS != 0) << 127;
    let fraction = bits << 16 >> 1;
    long_float(head, leading | fraction)
}

/// The long float with the sign and the exponent in `head`, if `f64` holds it. The highest bit of
/// `digits` is the one before the point.
fn long_float(head: u16, digits: u128) -> Option<f64> {
    let sign = u64::from(head >> 15) << 63;
    let field = head & EXPONENT_BITS;
    let exponent = i32::from(field) - BIAS;

    let magnitude = if field == 0 && digits == 0 {
        0
    } else if field == EXPONENT_BITS {
        let has_fraction = digits << 1 != 0;
        let value = if has_fraction {
            f64::NAN
        } else {
            f64::INFINITY
        };
        value.to_bits()
    } else {
        finite_bits(exponent, digits)?
    };
    Some(f64::from_bits(sign | magnitude))
}

/// The bits of the positive `f64` with this `exponent` and exactly these `digits`, if there is one.
fn finite_bits(exponent: i32, digits: u128) -> Option<u64> {
    let has_leading_one = digits >> 127 == 1;
    if !has_leading_one || !(-1074..=1023).contains(&exponent) {
        return None;
    }

    // A normal `f64` keeps 53 of the 128 digits, and a subnormal one fewer.
    let dropped = (128 - 53) + (-1022 - exponent).max(0) as u32;
    if digits.trailing_zeros() < dropped {
        return None;
    }

    // The bias is 1023, but the leading one of a normal number adds 1 to the exponent's field.
    let field = (exponent + 1022).max(0) as u64;
    Some((field << 52) + (digits >> dropped) as u64)
}
