//! One mesh for all polygons together.
//!
//! All rings and lines are cut as one drawing, and its hull is triangulated. The constraints part
//! that into *rooms*. Going from room to room across a piece of a ring enters or leaves that ring,
//! which tells the polygons of each room.

use geom_predicates::exact::{difference, minor};
use geom_predicates::vector::sorted_ends;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assembly::{Assembly, side};
use super::{Layer, LayerError, LayerMesh};
use crate::build::{Job, complete_from_duplicates};
use crate::region::place;
use crate::{RIM, Region, RegionError, RegionMesh};

/// The rings that run along each edge, by its sorted ends.
type RingsAlong = FxHashMap<[u32; 2], Vec<u32>>;

/// Triangles that no ring parts.
struct Room {
    /// The rings around it, ascending.
    rings: Vec<u32>,
    area: f64,
}

impl Job<'_> {
    pub(super) fn weld<const D: usize>(
        self,
        layer: &Layer<'_, D>,
    ) -> Result<LayerMesh<D>, LayerError> {
        let drawing = Drawing::of(layer);
        let (hull, rings_along) = self.hull_of(&drawing)?;
        let (rooms, room_of_cell) = rooms(&hull, &rings_along);

        let mut assembly = Assembly::new(layer);
        assembly.add(None, &drawing.names, hull);
        let mut mesh = assembly.finish();
        let owners = owners(layer, &rooms, &mut mesh.overlaps);
        let mut kept = Vec::new();
        for (cell, &room) in room_of_cell.iter().enumerate() {
            if let Some(Owner { polygon, depth }) = owners[room as usize] {
                mesh.regions[cell] = polygon;
                mesh.depths[cell] = depth;
                kept.push(cell as u32);
            }
        }
        kept.sort_by_key(|&cell| mesh.regions[cell as usize]);
        mesh.keep(&kept);
        self.admit(mesh.cells.len())?;

        let has_no_cells =
            |polygon: &usize| mesh.regions.binary_search(&(*polygon as u32)).is_err();
        mesh.empty = (0..layer.polygons.len()).filter(has_no_cells).collect();
        Ok(mesh)
    }

    fn hull_of<const D: usize>(
        self,
        drawing: &Drawing<D>,
    ) -> Result<(RegionMesh<D>, RingsAlong), RegionError> {
        let Drawing {
            region,
            names,
            ring_of_edge,
        } = drawing;
        let mut places = region.points.iter().map(place).collect();
        let mut pieces = region.edges.clone();
        let named = |source: u32| {
            region.edges[source as usize]
                .ends
                .map(|end| names[end as usize])
        };
        let crossing = |sources, at| RegionError::Crossing {
            edges: sorted_ends(sources).map(named),
            at,
        };
        self.untangle(&mut places, &mut pieces, crossing)?;
        let unlimited = Job {
            options: self.options.max_cells(u64::MAX),
            ..self
        };
        let mut hull = unlimited.mesh_of_pieces(region, &places[region.points.len()..], &pieces)?;
        complete_from_duplicates(&mut hull);

        let mut firsts: Vec<u32> = (0..hull.points.len() as u32).collect();
        for duplicate in &hull.duplicates {
            firsts[duplicate.index as usize] = duplicate.first;
        }
        let mut rings_along = RingsAlong::default();
        for piece in &pieces {
            if let Some(&ring) = ring_of_edge.get(piece.source as usize) {
                let ends = sorted_ends(piece.ends.map(|end| firsts[end as usize]));
                rings_along.entry(ends).or_default().push(ring);
            }
        }
        Ok((hull, rings_along))
    }
}

/// All that a layer draws, as a region without rings.
struct Drawing<const D: usize> {
    region: Region<D>,
    /// The layer's number for each point, ascending.
    names: Vec<u32>,
    /// The ring of each of the first edges. The others are those of lines.
    ring_of_edge: Vec<u32>,
}

impl<const D: usize> Drawing<D> {
    fn of(layer: &Layer<'_, D>) -> Self {
        let edges: Vec<_> = layer.all_edges().collect();
        let lone = layer.spots.iter().chain(&layer.lines).cloned().flatten();
        let mut names: Vec<u32> = edges
            .iter()
            .flatten()
            .copied()
            .chain(lone)
            .map(|i| i as u32)
            .collect();
        names.sort_unstable();
        names.dedup();

        let local = |end: usize| names.partition_point(|&name| (name as usize) < end) as u32;
        let edges: Vec<_> = edges.into_iter().map(|ends| ends.map(local)).collect();
        let points: Vec<_> = names
            .iter()
            .map(|&name| layer.points[name as usize])
            .collect();
        let rings = (0..).zip(&layer.rings);
        Self {
            region: Region::new().points(&points).edges(&edges),
            names,
            ring_of_edge: rings
                .flat_map(|(ring, points)| std::iter::repeat_n(ring, points.len()))
                .collect(),
        }
    }
}

/// The rooms of `hull`, and that of each triangle.
fn rooms<const D: usize>(hull: &RegionMesh<D>, rings_along: &RingsAlong) -> (Vec<Room>, Vec<u32>) {
    let mut rooms: Vec<Room> = Vec::new();
    let mut room_of_cell = vec![RIM; hull.cells.len()];
    let Some(first) = hull
        .neighbours
        .as_flattened()
        .iter()
        .position(|&cell| cell == RIM)
    else {
        return (rooms, room_of_cell);
    };
    // Each door is a triangle, its side by which it is entered, and the room behind, which is none
    // outside the hull.
    let mut doors = vec![(
        first / 3,
        side(&hull.cells[first / 3], first % 3),
        None::<usize>,
    )];
    while let Some((start, door, behind)) = doors.pop() {
        if room_of_cell[start] != RIM {
            continue;
        }
        let mut rings = behind
            .map(|room| rooms[room].rings.clone())
            .unwrap_or_default();
        for &ring in rings_along.get(&door).into_iter().flatten() {
            match rings.binary_search(&ring) {
                Ok(at) => _ = rings.remove(at),
                Err(at) => rings.insert(at, ring),
            }
        }

        let room = rooms.len();
        let mut area = 0.0;
        let mut stack = vec![start];
        room_of_cell[start] = room as u32;
        while let Some(cell) = stack.pop() {
            let [a, b, c] = hull.cells[cell].map(|corner| place(&hull.points[corner as usize]));
            area += minor(&difference(&b, &a), &difference(&c, &a), 0, 1);
            for (i, &beyond) in hull.neighbours[cell].iter().enumerate() {
                if beyond == RIM || room_of_cell[beyond as usize] != RIM {
                    continue;
                }
                let side = side(&hull.cells[cell], i);
                if rings_along.contains_key(&side) {
                    doors.push((beyond as usize, side, Some(room)));
                } else {
                    room_of_cell[beyond as usize] = room as u32;
                    stack.push(beyond as usize);
                }
            }
        }
        rooms.push(Room { rings, area });
    }
    (rooms, room_of_cell)
}

/// The polygon that a room goes to, and the number of holes around it.
#[derive(Clone, Copy)]
struct Owner {
    polygon: u32,
    depth: u32,
}

/// Gives each room to the smallest polygon that covers it, and lists the `overlaps`.
fn owners<const D: usize>(
    layer: &Layer<'_, D>,
    rooms: &[Room],
    overlaps: &mut Vec<[u32; 2]>,
) -> Vec<Option<Owner>> {
    let polygons = (0..).zip(&layer.polygons);
    let of_rings: Vec<u32> = polygons
        .flat_map(|(polygon, rings)| std::iter::repeat_n(polygon, rings.len()))
        .collect();
    let polygon_of = |ring: u32| of_rings[ring as usize];
    // Each polygon that has rings around a room, with their number.
    let counts = |room: &Room| -> Vec<(u32, u32)> {
        let groups = room.rings.chunk_by(|&a, &b| polygon_of(a) == polygon_of(b));
        groups
            .map(|rings| (polygon_of(rings[0]), rings.len() as u32))
            .collect()
    };
    let covering = |room: &Room| {
        counts(room)
            .into_iter()
            .filter(|(_, count)| count % 2 == 1)
            .map(|own| own.0)
    };

    let mut areas = vec![0.0; layer.polygons.len()];
    for room in rooms {
        for polygon in covering(room) {
            areas[polygon as usize] += room.area;
        }
    }
    let mut pairs = FxHashSet::default();
    let owner = |room: &Room| {
        let by_area = |a: &u32, b: &u32| areas[*a as usize].total_cmp(&areas[*b as usize]);
        let polygon = covering(room).min_by(by_area)?;
        pairs.extend(
            covering(room)
                .filter(|&other| other != polygon)
                .min_by(by_area)
                .map(|next| [polygon, next]),
        );
        Some(Owner {
            polygon,
            depth: counts(room).iter().map(|(_, count)| count / 2).sum(),
        })
    };
    let owners = rooms.iter().map(owner).collect();
    overlaps.extend(pairs);
    overlaps.sort_unstable();
    owners
}
