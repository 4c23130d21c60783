//! [`Triangles`] against the planar map of the same points.

use circle_space::Triangulated;
use test_kit::{Random, samples};

use super::*;

#[test]
fn stars_and_faces_are_those_of_the_planar_map() {
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        // One seed in three has collinear points.
        let breadth = f64::from(seed % 3 > 0);
        let places = samples::lattice::<2>(random, seed as usize % 40, 4);
        let points: Vec<_> = places.iter().map(|&[x, y]| [x, y * breadth, x]).collect();
        let members: Vec<u32> = (0..points.len() as u32).collect();
        let flat = Triangles::new(&points, members.clone(), Axis::Z);
        let planar = crate::triangulate_tilted(&points, members, Axis::Z);
        let map = planar.map();

        assert!(
            planar
                .faces()
                .iter()
                .all(|face| flat.corners(face) == planar.corners(face))
        );
        assert_eq!(flat.face_count(), planar.faces().count());
        for vertex in map.vertices() {
            assert_eq!(flat.star(vertex).count(), map.star(vertex).count());
            for edge in flat.star(vertex) {
                let same = map
                    .star(vertex)
                    .find(|&other| map.head(other) == flat.head(edge))
                    .unwrap();
                assert_eq!(
                    (flat.origin(edge), flat.head(flat.twin(edge))),
                    (vertex, vertex)
                );
                assert_eq!(flat.twin(flat.twin(edge)), edge);
                assert_eq!(
                    flat.head(flat.turn_left(edge)),
                    map.head(map.turn_left(same))
                );
                assert_eq!(flat.turn_right(flat.turn_left(edge)), edge);
                let face = planar
                    .faces()
                    .left_of(same)
                    .map_or(flat.face_count(), FaceId::index);
                assert_eq!(flat.row(edge).min(flat.face_count()), face);
            }
        }
        let mut corners = [flat.hull_corners(), planar.hull_corners()];
        for corners in corners.iter_mut() {
            corners.sort_unstable();
        }
        assert_eq!(corners[0], corners[1]);
    }
}
