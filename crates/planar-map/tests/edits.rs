//! Edits keep a map valid, and the validator sees when they are misused.

use planar_map::{End, HalfEdge, MapFault, PlanarMap, VertexId};

/// The square 0 1 2 3, with room for two more edges, and its inner half-edges.
fn square() -> (PlanarMap, [HalfEdge; 4]) {
    let mut map = PlanarMap::new(4, 6);
    let edges = [(); 4].map(|()| map.reserve_edges(1));
    let vertex = |i: usize| VertexId::new(i as u32 % 4);
    let inner = [0, 1, 2, 3].map(|i| (edges[i], vertex(i)));
    let outer = [3, 2, 1, 0].map(|i| (map.twin(edges[i]), vertex(i + 1)));
    map.set_face(&inner);
    map.set_face(&outer);
    assert_eq!(map.validate(), Ok(()));
    (map, edges)
}

fn corners(map: &PlanarMap, edge: HalfEdge) -> Vec<usize> {
    map.boundary(edge)
        .map(|edge| map.origin(edge).index())
        .collect()
}

#[test]
fn twins_mirror_the_array() {
    let (map, edges) = square();
    assert_eq!(edges.map(|edge| map.twin(edge).index()), [11, 10, 9, 8]);
}

#[test]
fn a_flip_takes_the_other_diagonal() {
    let (mut map, edges) = square();
    let diagonal = map.insert_edge(End::Before(edges[0]), End::Before(edges[2]));
    assert_eq!(corners(&map, diagonal), [0, 2, 3]);

    map.flip(diagonal);
    assert_eq!(map.validate(), Ok(()));
    assert_eq!(corners(&map, diagonal), [1, 3, 0]);
    assert_eq!(corners(&map, map.twin(diagonal)), [3, 1, 2]);
}

#[test]
fn removal_in_any_order_stays_valid_and_frees_the_entries() {
    for order in [[0, 1, 2, 3], [0, 2, 1, 3], [3, 2, 1, 0]] {
        let (mut map, edges) = square();
        for (removed, i) in order.into_iter().enumerate() {
            let halves = [edges[i], map.twin(edges[i])];
            map.remove_edge(halves[i % 2]);
            assert_eq!(map.validate(), Ok(()));
            assert_eq!(map.edges().count(), 3 - removed);
        }

        // A new edge takes the entry that was freed last.
        let [from, to] = [0, 2].map(|i| End::Isolated(VertexId::new(i)));
        let edge = map.insert_edge(from, to);
        assert_eq!(map.validate(), Ok(()));
        assert_eq!(edge, edges[order[3]]);
    }
}

#[test]
fn the_validator_sees_crossings_and_loose_ends() {
    let (mut map, edges) = square();
    map.insert_edge(End::Before(edges[0]), End::Before(edges[2]));
    let mut loose = map.clone();
    map.insert_edge(End::Before(edges[1]), End::Before(edges[3]));
    assert_eq!(map.validate(), Err(MapFault::NotPlanar));

    let edge = loose.reserve_edges(1);
    assert_eq!(loose.validate(), Err(MapFault::BrokenChain(edge)));
}
