//! How deep each face of the boundary lies, found without triangles in the holes.

use planar_map::{HalfEdge, Renaming, UnionFind};

/// The faces that the sweep has met. One face may get several names before they are found to be the
/// same.
pub(super) struct Nesting {
    /// Face 0 is the outer one.
    faces: UnionFind,
    /// Pairs of faces with a boundary edge between them.
    borders: Vec<[u32; 2]>,
    /// At least one half-edge of each face that is In.
    samples: Vec<(u32, HalfEdge)>,
}

impl Nesting {
    pub(super) fn new() -> Self {
        Self {
            faces: UnionFind::new(1),
            borders: Vec::new(),
            samples: Vec::new(),
        }
    }

    /// Names a gap that has just opened.
    pub(super) fn open(&mut self) -> u32 {
        self.faces.add()
    }

    /// Notes that two gaps meet, with or without a boundary between them.
    pub(super) fn border(&mut self, [a, b]: [u32; 2], boundary: bool) {
        if boundary {
            self.borders.push([a, b]);
        } else {
            self.faces.unite(a, b);
        }
    }

    /// Notes that `face` is In, and on the left of `edge`.
    pub(super) fn note(&mut self, face: u32, edge: HalfEdge) {
        self.samples.push((face, edge));
    }

    /// Follows the half-edges of a strip into the whole map.
    pub(super) fn rename(&mut self, renaming: Renaming) {
        for (_, edge) in &mut self.samples {
            *edge = renaming.apply(*edge);
        }
    }

    /// Takes in the faces of a strip, and returns what is added to their names.
    pub(super) fn append(&mut self, mut strip: Self) -> u32 {
        let first = self.faces.count() as u32;
        for face in 0..strip.faces.count() as u32 {
            let name = self.faces.add();
            self.faces.unite(name, first + strip.faces.find(face));
        }
        self.borders.extend(
            strip
                .borders
                .iter()
                .map(|pair| pair.map(|face| first + face)),
        );
        self.samples.extend(
            strip
                .samples
                .iter()
                .map(|&(face, edge)| (first + face, edge)),
        );
        first
    }

    /// The samples that lie within holes, by a breadth-first search from the outer face.
    pub(super) fn islands(mut self) -> Vec<(HalfEdge, u32)> {
        let faces = &mut self.faces;
        if self
            .samples
            .windows(2)
            .all(|pair| faces.find(pair[0].0) == faces.find(pair[1].0))
        {
            return Vec::new();
        }
        let mut steps: Vec<[u32; 2]> = self
            .borders
            .iter()
            .map(|pair| pair.map(|face| faces.find(face)))
            .flat_map(|[a, b]| [[a, b], [b, a]])
            .collect();
        steps.sort_unstable();
        let mut rings = vec![u32::MAX; faces.count()];
        rings[0] = 0;
        let mut queue = std::collections::VecDeque::from([0]);
        while let Some(face) = queue.pop_front() {
            let first = steps.partition_point(|step| step[0] < face);
            for &[_, next] in steps[first..].iter().take_while(|step| step[0] == face) {
                if rings[next as usize] == u32::MAX {
                    rings[next as usize] = rings[face as usize] + 1;
                    queue.push_back(next);
                }
            }
        }
        let depths = self
            .samples
            .iter()
            .map(|&(face, edge)| (edge, rings[faces.find(face) as usize] / 2));
        depths.filter(|&(_, depth)| depth > 0).collect()
    }
}
