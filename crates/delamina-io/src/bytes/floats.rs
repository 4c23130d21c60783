//! NumPy's half and long floats, as `f64`.

/// The value of IEEE 754's binary16.
pub(crate) fn half(bits: u16) -> f64 {
    let exponent = i32::from(bits >> 10 & 0x1f);
    let fraction = f64::from(bits & 0x3ff);
    let magnitude = match exponent {
        0 => fraction,
        0x1f if fraction == 0.0 => f64::INFINITY,
        0x1f => f64::NAN,
        _ => (1024.0 + fraction) * f64::from(1 << (exponent - 1)),
    };
    magnitude / f64::from(1 << 24) * if bits >> 15 == 0 { 1.0 } else { -1.0 }
}

/// The value of x87's 80 bits, if `f64` holds it. The bits above them are padding.
pub(crate) fn extended(bits: u128) -> Option<f64> {
    exactly((bits >> 64) as u16, bits << 64)
}

/// The value of IEEE 754's binary128, if `f64` holds it.
pub(crate) fn quadruple(bits: u128) -> Option<f64> {
    let head = (bits >> 112) as u16;
    exactly(head, u128::from(head << 1 != 0) << 127 | bits << 16 >> 1)
}

/// `head` has the sign and 15 bits of exponent, and `digits` starts with the one before the point.
fn exactly(head: u16, digits: u128) -> Option<f64> {
    let sign = u64::from(head >> 15) << 63;
    let exponent = i32::from(head & 0x7fff) - 16383;
    let magnitude = match exponent {
        -16383 if digits == 0 => 0,
        16384 => if digits << 1 == 0 {
            f64::INFINITY
        } else {
            f64::NAN
        }
        .to_bits(),
        -1074..=1023 if digits >> 127 == 1 => {
            // Below the normal range, fewer digits fit. Above it, the leading one adds 1 to the
            // exponent.
            let dropped = 75 + (-1022 - exponent).max(0) as u32;
            let field = (exponent + 1022).max(0) as u64;
            (digits.trailing_zeros() >= dropped)
                .then_some((field << 52) + (digits >> dropped) as u64)?
        }
        _ => return None,
    };
    Some(f64::from_bits(sign | magnitude))
}
