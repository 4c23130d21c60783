//! A Shapefile's index, the `.shx` file, which says where its records are.

use test_kit::Random;

use super::{HEADER_SIZE, POLYGON, POLYGON_Z, in_words, record, shell, shp, with_header};
use crate::*;

/// An index of records, each given by its start and its length in bytes.
fn shx(entries: &[[usize; 2]]) -> Vec<u8> {
    let numbers = entries.as_flattened().iter();
    with_header(&Vec::from_iter(numbers.flat_map(|&bytes| in_words(bytes))))
}

/// What an editor may leave between two records: nothing, junk, or a stale record.
fn leftovers(random: &mut Random) -> Vec<u8> {
    match random.below(3) {
        0 => Vec::new(),
        1 => vec![0xff; 2 * random.below(30)],
        _ => shp(&[record(POLYGON, &[shell(50.0, 60.0)])])[HEADER_SIZE..].to_vec(),
    }
}

/// The lengths of a record by the index and by its own header. One of the two may be wrong.
fn stated_lengths(random: &mut Random, length: usize) -> [usize; 2] {
    let wrong = 2 * random.below(500);
    let right_or_wrong = [length, wrong][random.below(2)];
    let mut lengths = [length; 2];
    lengths[random.below(2)] = right_or_wrong;
    lengths
}

#[test]
fn the_index_finds_the_records_wherever_an_editor_has_left_them() {
    for seed in 0..200 {
        let random = &mut Random::new(seed);
        let kind = [POLYGON, POLYGON_Z][seed as usize % 2];
        let records: Vec<_> = (0..5)
            .map(|i| record(kind, &vec![shell(f64::from(i), 9.0); 1 + random.below(2)]))
            .collect();
        let mut order = [0, 1, 2, 3, 4];
        random.shuffle(&mut order);

        let mut file = shp(&[]);
        let mut entries = [[0; 2]; 5];
        for at in order {
            file.extend(leftovers(random));
            let [in_index, in_header] = stated_lengths(random, records[at].len());
            entries[at] = [file.len(), in_index];
            file.extend((at as u32 + 1).to_be_bytes());
            file.extend(in_words(in_header));
            file.extend(&records[at]);
        }

        let index = shx(&entries);
        let input = InMemory::new("m.shp", &file).beside("shx", &index);
        let edited = input.read_shapes(&Selection::default()).unwrap();
        let clean = shapes("m.shp", shp(&records)).unwrap();
        assert_eq!(outline(&edited), outline(&clean), "seed {seed}");
        assert_eq!(edited.coordinates, clean.coordinates, "seed {seed}");
    }
}

#[test]
fn without_a_sound_index_the_records_are_read_in_order_with_a_warning() {
    let square = record(POLYGON, &[shell(0.0, 1.0)]);
    let mut file = shp(&[square.clone(), square.clone()]);
    let read = |file: &[u8], index: &[u8]| {
        InMemory::new("m.shp", file)
            .beside("shx", index)
            .read_shapes(&Selection::default())
    };
    assert_warned(
        &read(&file, b"junk").unwrap().warnings,
        ".shx file is damaged",
    );
    assert_refused(
        read(&file, &shx(&[[HEADER_SIZE, square.len()], [9000, 8]])),
        "record 2: the .shx file puts it at byte 9000",
    );
    assert_refused(
        read(&file, &shx(&[[HEADER_SIZE, square.len()]; 999])),
        "overlap",
    );

    // The second record gets the number of the first.
    file[111 + square.len()] = 1;
    assert_warned(
        &shapes("m.shp", file).unwrap().warnings,
        "some may be stale",
    );
}
