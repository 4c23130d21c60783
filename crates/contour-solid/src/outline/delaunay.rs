//! The Delaunay triangulation of a draft's points, which grows with it.

use cdt_edit::{Cdt, Control};
use dt2d::Triangulation;
use geom_predicates::{Axis, Point3};
use planar_map::{FaceId, HalfEdge, TriangleMap, VertexId};
use site_order::Sites;

/// The steps that growing may take for each point, old or new. A fresh build costs about as much.
const BUDGET: u64 = 16;

#[derive(Clone)]
pub(super) struct DraftDelaunay {
    pub(super) cdt: Cdt<3>,
    axis: Axis,
    /// The draft's number for each vertex, from vertex 1 on.
    numbers: Vec<u32>,
}

impl DraftDelaunay {
    /// The triangulation of the `members` of `points`, which differ, and are exactly on a plane
    /// that `axis` crosses.
    pub(super) fn new(points: &[Point3], members: Vec<u32>, axis: Axis) -> Self {
        let numbers = along_curve(points, members, axis);
        let cdt = Cdt::of_sites(
            numbers.iter().map(|&v| points[v as usize]),
            axis,
            &Control::new(),
        );
        Self {
            cdt: cdt.expect("the points are on their plane, and one plane fits in memory"),
            axis,
            numbers,
        }
    }

    /// The same triangles as a `finished` outline has.
    pub(super) fn of(finished: &Triangulation<3>) -> Self {
        let numbers = finished
            .map()
            .vertices()
            .map(|vertex| finished.input_index(vertex))
            .collect();
        Self {
            cdt: Cdt::of_triangulation(finished),
            axis: finished.axis(),
            numbers,
        }
    }

    /// The triangulation with the `added` members of `points` too. Each insertion costs a walk from
    /// the one before and a cavity, and neither has a bound of its own. So they share a budget,
    /// past which all the points are triangulated afresh.
    pub(super) fn with_points(mut self, points: &[Point3], added: Vec<u32>) -> Self {
        let first_added = self.numbers.len();
        self.numbers.extend(along_curve(points, added, self.axis));
        let limit = self.cdt.work() + BUDGET * self.numbers.len() as u64;
        let mut last = VertexId::new(1);
        for at in first_added..self.numbers.len() {
            if self.cdt.work() > limit {
                return Self::new(points, self.numbers, self.axis);
            }
            let point = points[self.numbers[at] as usize];
            last = self.cdt.insert_from(last, point);
            self.cdt.map_mut().clear_journal();
        }
        self
    }

    /// Gives each vertex the number `new(old)`, and returns the triangulation in the form that the
    /// two-plane algorithm reads. For each face of that, it also returns the face that it was here.
    pub(super) fn finish(self, new: impl Fn(u32) -> u32) -> (Triangulation<3>, Vec<FaceId>) {
        self.cdt
            .to_triangulation(self.numbers.into_iter().map(new).collect())
    }

    pub(super) fn map(&self) -> &TriangleMap<Point3> {
        self.cdt.map()
    }

    /// The draft's numbers for all the vertices.
    pub(super) fn numbers(&self) -> &[u32] {
        &self.numbers
    }

    pub(super) fn vertices(&self) -> impl Iterator<Item = VertexId> + use<> {
        (1..=self.numbers.len() as u32).map(VertexId::new)
    }

    /// The sides of the finite triangles.
    pub(super) fn sides(&self) -> impl Iterator<Item = HalfEdge> {
        self.map().finite_faces().flat_map(FaceId::sides)
    }

    #[inline]
    pub(super) fn point(&self, vertex: VertexId) -> Point3 {
        self.cdt.point(vertex)
    }

    /// The draft's number for `vertex`.
    #[inline]
    pub(super) fn number(&self, vertex: VertexId) -> u32 {
        self.numbers[vertex.index() - 1]
    }
}

/// `members` in the order of a space-filling curve, which keeps the walks between them short.
fn along_curve(points: &[Point3], members: Vec<u32>, axis: Axis) -> Vec<u32> {
    Sites::among(members, |v| axis.project(points[v as usize])).order
}

#[test]
fn growing_gives_the_triangles_of_the_oracle() {
    use test_kit::{Random, canonical, oracle, samples};

    for seed in 0..200 {
        let random = &mut Random::new(seed);
        let slope = [random.whole(1), random.whole(1)];
        let lift = |&[x, y]: &[f64; 2]| [x, y, slope[0] * x + slope[1] * y];
        let mut points: Vec<_> = samples::lattice(random, 11, 2).iter().map(lift).collect();
        points.sort_by(|p, q| p.partial_cmp(q).unwrap());
        points.dedup();
        random.shuffle(&mut points);

        let first = 1 + random.below(5) as u32;
        let start = DraftDelaunay::new(&points, (0..first).collect(), Axis::Z);
        // Every other seed passes through the finished form.
        let is_reopened = seed % 2 == 0 && start.cdt.has_triangles();
        let start = if is_reopened {
            DraftDelaunay::of(&start.finish(|number| number).0)
        } else {
            start
        };
        let (grown, _) = start
            .with_points(&points, (first..points.len() as u32).collect())
            .finish(|number| number);
        assert_eq!(grown.map().validate(), Ok(()));
        assert_eq!(
            canonical(&grown.triangles()),
            oracle::delaunay::<3, 3>(&points),
            "seed {seed}"
        );
    }
}
