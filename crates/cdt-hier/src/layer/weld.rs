//! One mesh for all polygons together.
//!
//! 1. All rings and lines are cut as one drawing, and its hull is triangulated.
//! 2. The rings part the triangles into *faces*. A search goes from face to face, starting outside.
//!    Crossing a piece of a ring enters or leaves that ring, which tells the rings around each
//!    face.
//! 3. A polygon *covers* a face if an odd number of its rings are around the face. The face goes to
//!    the smallest polygon that covers it, and is dropped if there is none.

use geom_predicates::exact::{difference, minor};
use geom_predicates::vector::sorted_ends;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assembly::{Assembly, LayerMesh, side};
use super::error::LayerError;
use super::input::Layer;
use crate::build::Job;
use crate::region::place;
use crate::{RIM, Region, RegionError, RegionMesh};

/// The rings that run along each edge, by its sorted ends.
type RingsAlong = FxHashMap<[u32; 2], Vec<u32>>;

/// The face of a triangle that the search has not reached.
const UNREACHED: u32 = u32::MAX;

/// Connected triangles that no ring parts.
struct Face {
    /// The rings around it, ascending.
    rings: Vec<u32>,
    /// Twice the area.
    area: f64,
}

impl Job<'_> {
    /// The mesh of a welded `layer`.
    pub(super) fn weld<const D: usize>(
        self,
        layer: &Layer<'_, D>,
    ) -> Result<LayerMesh<D>, LayerError> {
        let drawing = Drawing::of(layer);
        let (hull, rings_along) = self.hull_of(&drawing)?;
        let (faces, face_of_cell) = faces(&hull, &rings_along);

        let mut assembly = Assembly::new(layer);
        assembly.add(None, &drawing.names, hull);
        let mut mesh = assembly.finish();
        mesh.is_welded = true;

        let owners = owners(layer, &faces, &mut mesh.overlaps);
        let mut kept = Vec::new();
        for (cell, &face) in face_of_cell.iter().enumerate() {
            if let Some(Owner { polygon, depth }) = owners[face as usize] {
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

    /// The triangles of the hull of `drawing`, and the rings along their sides.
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
        hull.complete_from_duplicates();

        // The triangles use only the first of equal points.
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
        // A line of one point has no edge.
        let lone = layer.spots.iter().chain(&layer.lines).cloned().flatten();
        let ends = edges.iter().flatten().copied();
        let mut names: Vec<u32> = ends.chain(lone).map(|point| point as u32).collect();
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

/// A way into a triangle, across a ring or from outside the hull.
struct Entrance {
    cell: usize,
    /// The side that is crossed, by its sorted ends.
    side: [u32; 2],
    /// The face that is left, or `None` outside the hull.
    from: Option<usize>,
}

/// The faces of `hull`, and the face of each triangle.
fn faces<const D: usize>(hull: &RegionMesh<D>, rings_along: &RingsAlong) -> (Vec<Face>, Vec<u32>) {
    let mut faces: Vec<Face> = Vec::new();
    let mut face_of_cell = vec![UNREACHED; hull.cells.len()];

    let mut entrances = Vec::new();
    let neighbours = hull.neighbours.as_flattened();
    if let Some(on_rim) = neighbours.iter().position(|&cell| cell == RIM) {
        let cell = on_rim / 3;
        entrances.push(Entrance {
            cell,
            side: side(&hull.cells[cell], on_rim % 3),
            from: None,
        });
    }

    while let Some(entrance) = entrances.pop() {
        if face_of_cell[entrance.cell] != UNREACHED {
            continue;
        }
        let mut rings = match entrance.from {
            Some(face) => faces[face].rings.clone(),
            None => Vec::new(),
        };
        for &ring in rings_along.get(&entrance.side).into_iter().flatten() {
            toggle(&mut rings, ring);
        }

        // Flood the new face, and note where it can be left.
        let face = faces.len();
        let mut area = 0.0;
        let mut stack = vec![entrance.cell];
        face_of_cell[entrance.cell] = face as u32;
        while let Some(cell) = stack.pop() {
            let [a, b, c] = hull.cells[cell].map(|corner| place(&hull.points[corner as usize]));
            area += minor(&difference(&b, &a), &difference(&c, &a), 0, 1);
            for (i, &beyond) in hull.neighbours[cell].iter().enumerate() {
                if beyond == RIM || face_of_cell[beyond as usize] != UNREACHED {
                    continue;
                }
                let side = side(&hull.cells[cell], i);
                if rings_along.contains_key(&side) {
                    entrances.push(Entrance {
                        cell: beyond as usize,
                        side,
                        from: Some(face),
                    });
                } else {
                    face_of_cell[beyond as usize] = face as u32;
                    stack.push(beyond as usize);
                }
            }
        }
        faces.push(Face { rings, area });
    }
    (faces, face_of_cell)
}

/// Takes `ring` out of the ascending `rings` if it is there, and otherwise puts it in.
fn toggle(rings: &mut Vec<u32>, ring: u32) {
    match rings.binary_search(&ring) {
        Ok(at) => {
            rings.remove(at);
        }
        Err(at) => rings.insert(at, ring),
    }
}

/// The polygon that a face goes to, and the number of holes around the face.
#[derive(Clone, Copy)]
struct Owner {
    polygon: u32,
    depth: u32,
}

/// The polygons that cover a face, ascending, and the number of holes around the face.
#[derive(Default)]
struct Coverage {
    polygons: Vec<u32>,
    depth: u32,
}

impl Face {
    fn coverage(&self, polygon_of_ring: &[u32]) -> Coverage {
        let polygon_of = |ring: u32| polygon_of_ring[ring as usize];
        let mut coverage = Coverage::default();
        // The rings of one polygon have consecutive numbers.
        for rings in self.rings.chunk_by(|&a, &b| polygon_of(a) == polygon_of(b)) {
            if rings.len() % 2 == 1 {
                coverage.polygons.push(polygon_of(rings[0]));
            }
            coverage.depth += rings.len() as u32 / 2;
        }
        coverage
    }
}

/// Gives each face to the smallest polygon that covers it, and lists the `overlaps`.
fn owners<const D: usize>(
    layer: &Layer<'_, D>,
    faces: &[Face],
    overlaps: &mut Vec<[u32; 2]>,
) -> Vec<Option<Owner>> {
    let mut polygon_of_ring = Vec::with_capacity(layer.rings.len());
    for (polygon, rings) in (0..).zip(&layer.polygons) {
        polygon_of_ring.extend(std::iter::repeat_n(polygon, rings.len()));
    }

    let mut areas = vec![0.0; layer.polygons.len()];
    for face in faces {
        for polygon in face.coverage(&polygon_of_ring).polygons {
            areas[polygon as usize] += face.area;
        }
    }
    let by_area = |a: &u32, b: &u32| areas[*a as usize].total_cmp(&areas[*b as usize]);

    let mut owners = Vec::with_capacity(faces.len());
    let mut pairs = FxHashSet::default();
    for face in faces {
        let Coverage { polygons, depth } = face.coverage(&polygon_of_ring);
        let Some(polygon) = polygons.iter().copied().min_by(by_area) else {
            owners.push(None);
            continue;
        };
        owners.push(Some(Owner { polygon, depth }));

        let others = polygons.into_iter().filter(|&other| other != polygon);
        if let Some(next_smallest) = others.min_by(by_area) {
            pairs.insert([polygon, next_smallest]);
        }
    }
    overlaps.extend(pairs);
    overlaps.sort_unstable();
    owners
}
