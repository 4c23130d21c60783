//! Adds points to a finished triangulation of a plane in space, by Lawson's flips.
//!
//! This suits a few points. Each costs a walk from the one before, and neither walks nor flips have a bound of their
//! own. So they share a budget, past which all the points are triangulated afresh.

use geom_predicates::{Point3, Sign, orient2d, ties};
use planar_map::{End, Faces, HalfEdge, VertexId};
use site_order::Sites;

use crate::{Triangulation, triangulate_tilted};

/// The steps and flips that are allowed for each point, old or new. A fresh build costs about as much.
const BUDGET: usize = 8;

impl Triangulation<3> {
    /// The triangulation with the `added` members of `points` too.
    ///
    /// `points` holds the old vertices at their input indices. The added ones are on their plane, and all differ.
    #[must_use]
    #[doc(hidden)]
    pub fn with_points(mut self, points: &[Point3], added: Vec<u32>) -> Self {
        let axis = self.axis;
        let first_new = self.points.len();
        let sites = Sites::among(added, |i| axis.project(points[i as usize]));
        self.indices.extend(&sites.order);
        self.points.extend(sites.order.iter().map(|&i| points[i as usize]));
        if self.dimension() == 2 && Growth::new(&mut self).insert_from(first_new).is_some() {
            return self;
        }
        triangulate_tilted(points, self.indices, axis)
    }

    /// Gives each vertex the input index `new(old)`.
    #[doc(hidden)]
    pub fn renumber(&mut self, new: impl Fn(u32) -> u32) {
        for index in &mut self.indices {
            *index = new(*index);
        }
    }

    /// Moves every vertex by `offset`. The caller vouches that the sums are exact, so that the triangles stay Delaunay.
    #[doc(hidden)]
    pub fn translate(&mut self, offset: Point3) {
        for point in &mut self.points {
            *point = [0, 1, 2].map(|k| point[k] + offset[k]);
        }
    }
}

/// A triangulation whose faces are not numbered, while its last points are joined to the rest.
struct Growth<'a> {
    triangulation: &'a mut Triangulation<3>,
    /// For each half-edge, whether the outer face is on its left.
    is_outer: Vec<bool>,
    budget: usize,
    /// Half-edges that have the newest vertex on their left.
    facing: Vec<HalfEdge>,
}

impl<'a> Growth<'a> {
    fn new(triangulation: &'a mut Triangulation<3>) -> Self {
        let count = triangulation.points.len();
        let old = &triangulation.map;
        let outside = triangulation.outside.expect("triangles have a hull");
        let (origin, head) = (old.origin(outside), old.head(outside));
        let map = old.enlarged(count, 3 * count);
        let outside = map.star(origin).find(|&edge| map.head(edge) == head).expect("the edges are kept");

        let mut is_outer = vec![false; map.capacity()];
        for edge in map.boundary(outside) {
            is_outer[edge.index()] = true;
        }
        triangulation.map = map;
        triangulation.outside = Some(outside);
        Self { triangulation, is_outer, budget: BUDGET * count, facing: Vec::new() }
    }

    /// Joins the vertices from `first` on, and numbers the faces again. `None` if the budget ran out.
    fn insert_from(mut self, first: usize) -> Option<()> {
        let mut start = self.triangulation.outside?;
        for vertex in self.triangulation.map.vertices().skip(first) {
            self.open_face(start, vertex)?;
            self.join(vertex);
            self.restore_delaunay(vertex)?;
            start = self.triangulation.map.outgoing(vertex)?;
        }

        let map = &self.triangulation.map;
        let mut faces = Faces::new(map);
        for edge in map.half_edges() {
            if self.is_outer[edge.index()] {
                self.triangulation.outside = Some(edge);
            } else if faces.left_of(edge).is_none() {
                faces.push([edge, map.next(edge), map.prev(edge)]);
            }
        }
        self.triangulation.faces = faces;
        Some(())
    }

    /// Walks to `vertex`, removes any edge that it lies on, and lists in order the half-edges that face it.
    fn open_face(&mut self, start: HalfEdge, vertex: VertexId) -> Option<()> {
        let map = &self.triangulation.map;
        let mut door = if self.is_outer[start.index()] { map.twin(start) } else { start };
        while !self.is_outer[door.index()] {
            self.budget = self.budget.checked_sub(1)?;
            let sides = [door, map.next(door), map.prev(door)];
            let turns = sides.map(|side| self.turn(side, vertex));
            if let Some(exit) = turns.iter().position(|turn| turn.is_negative()) {
                door = map.twin(sides[exit]);
                continue;
            }
            match turns.iter().position(|turn| turn.is_zero()) {
                Some(under) => self.open_edge(sides[under]),
                None => self.facing.extend(sides),
            }
            return Some(());
        }

        // The vertex is beyond the hull, and sees a run of its edges.
        while self.turn(map.prev(door), vertex).is_positive() {
            door = map.prev(door);
        }
        while self.turn(door, vertex).is_positive() {
            self.facing.push(door);
            door = map.next(door);
        }
        Some(())
    }

    /// Removes `edge`, which has a triangle on its left, and lists the other sides of the triangles at it.
    fn open_edge(&mut self, edge: HalfEdge) {
        let map = &mut self.triangulation.map;
        for half in [edge, map.twin(edge)] {
            if !std::mem::take(&mut self.is_outer[half.index()]) {
                self.facing.extend([map.next(half), map.prev(half)]);
            }
        }
        map.remove_edge(edge);
    }

    /// Makes a triangle of `vertex` and each half-edge that faces it.
    fn join(&mut self, vertex: VertexId) {
        let map = &mut self.triangulation.map;
        let first_spoke = map.insert_edge(End::Before(self.facing[0]), End::Isolated(vertex));
        let mut spoke = first_spoke;
        for &edge in &self.facing {
            self.is_outer[edge.index()] = false;
            if map.next(edge) == first_spoke {
                return;
            }
            spoke = map.insert_edge(End::Before(map.next(edge)), End::Before(map.twin(spoke)));
        }
        // The triangles did not close around the vertex, so it is on the hull.
        self.is_outer[first_spoke.index()] = true;
        self.is_outer[map.twin(spoke).index()] = true;
    }

    /// Flips edges that face `p` until their circles are empty.
    fn restore_delaunay(&mut self, p: VertexId) -> Option<()> {
        //     p            p
        //    / \          /|\
        //   a-->b   =>   a | b
        //    \ /          \|/
        //     q            q
        let Triangulation { map, points, axis, .. } = &mut *self.triangulation;
        while let Some(ab) = self.facing.pop() {
            let ba = map.twin(ab);
            if self.is_outer[ba.index()] {
                continue;
            }
            let (aq, qb) = (map.next(ba), map.prev(ba));
            let triangle = [ba, aq, qb].map(|side| points[map.origin(side).index()]);
            if ties::in_circle_tilted(triangle, points[p.index()], *axis).is_positive() {
                self.budget = self.budget.checked_sub(1)?;
                map.flip(ab);
                self.facing.extend([aq, qb]);
            }
        }
        Some(())
    }

    /// Positive if `vertex` is to the left of `edge`.
    fn turn(&self, edge: HalfEdge, vertex: VertexId) -> Sign {
        let Triangulation { map, points, axis, .. } = &*self.triangulation;
        orient2d([map.origin(edge), map.head(edge), vertex].map(|v| axis.project(points[v.index()])))
    }
}
