//! NumPy's arrays.

use crate::*;

/// A file of version 1.0. Its header is padded to 0x76 bytes, so that `data` starts at byte 128.
pub(crate) fn npy(descr: &str, by_columns: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if by_columns { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': ({shape}), }}");
    [
        b"\x93NUMPY\x01\x00\x76\x00",
        format!("{header:117}\n").as_bytes(),
        data,
    ]
    .concat()
}

#[test]
fn every_type_in_either_order_of_bytes_and_of_axes() {
    let signed = [1.0, -2.0, 0.0, 4.0];
    let unsigned = [1.0, 200.0, 0.0, 4.0];
    // Each type's kind and size, with the bits and the values of four numbers. The floats of 16
    // bytes have quadruple precision, and those of 12 are the x87's.
    let mut types = vec![
        ('f', 2, [0x3c00, 0xc000, 0, 0x4400], signed),
        ('f', 4, signed.map(|x| (x as f32).to_bits().into()), signed),
        ('f', 8, signed.map(|x: f64| x.to_bits().into()), signed),
        (
            'f',
            16,
            [0x3fff << 112, 0xc000 << 112, 0, 0x4001 << 112],
            signed,
        ),
        (
            'f',
            12,
            [0x3fff8 << 60, 0xc0008 << 60, 0, 0x40018 << 60],
            signed,
        ),
    ];
    for size in [1, 2, 4, 8] {
        types.push(('i', size, signed.map(|x| x as i128 as u128), signed));
        types.push(('u', size, unsigned.map(|x| x as u128), unsigned));
    }

    for (kind, size, [a, b, c, d], expected) in types {
        for (order, by_columns) in [('<', false), ('<', true), ('>', false), ('>', true)] {
            let bytes = |word: u128| match order {
                '<' => word.to_le_bytes()[..size].to_vec(),
                _ => word.to_be_bytes()[16 - size..].to_vec(),
            };
            let words = if by_columns {
                [a, c, b, d]
            } else {
                [a, b, c, d]
            };
            let descr = format!("{order}{kind}{size}");
            let file = npy(&descr, by_columns, "2, 2", &words.map(bytes).concat());
            assert_eq!(
                points("a.NPY", file).unwrap().coordinates,
                expected,
                "{descr}"
            );
        }
    }
}

#[test]
fn what_f64_cannot_hold_is_refused() {
    let pair = |last: i64| {
        let data = [0, last].map(i64::to_le_bytes).concat();
        points("a.npy", npy("<i8", false, "1, 2", &data))
    };
    assert_eq!(pair(-1 << 60).unwrap().coordinates[1], -(2f64.powi(60)));
    assert_refused(
        pair((1 << 53) + 1),
        "element 1 is 9007199254740993, which a 64-bit float cannot hold",
    );
    assert_refused(pair(i64::MAX), "cannot hold exactly");
    assert_refused(
        points("a.npy", npy("<u8", false, "1, 2", &[0xff; 16])),
        "cannot hold exactly",
    );

    let long = [0, 0x3fff8 << 60 | 1].map(u128::to_le_bytes);
    assert_refused(
        points("a.npy", npy("<f16", false, "1, 2", long.as_flattened())),
        "element 1 is a long float",
    );
}

#[test]
fn other_arrays_are_named_as_what_they_are() {
    assert_refused(
        points("a.npy", npy("<c8", false, "1, 2", &[0; 16])),
        "neither real nor integer",
    );
    assert_refused(
        points("a.npy", npy("|O", false, "1, 2", &[0; 16])),
        "neither real nor integer",
    );
    assert_refused(
        points("a.npy", npy("<f8", false, "2,", &[0; 16])),
        "the shape [2]",
    );
    assert_refused(
        points("a.npy", npy("<f8", false, "1, 2", &[0; 16]).repeat(2)),
        "more than one array",
    );
}
