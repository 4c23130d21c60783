//! The user's own record of what they have put in, and random edits of both it and the
//! triangulation.

use std::collections::{BTreeMap, BTreeSet};

use cdt_edit::{ConstraintKey, Crossings, EditError, Editable, FaceKey, Point2, VertexKey};
use cdt_hier::{Algorithm, Constrained, Region};
use test_kit::Random;

use crate::judge::{self, Triangle};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scene {
    pub(crate) reach: [usize; 2],
    /// The share of the points that may leave the x axis.
    pub(crate) off_line: f64,
    pub(crate) scale: f64,
    pub(crate) offset: f64,
    pub(crate) most_vertices: usize,
    pub(crate) most_constraints: usize,
    pub(crate) crossings: Crossings,
}

impl Default for Scene {
    fn default() -> Self {
        Self {
            reach: [2, 2],
            off_line: 1.0,
            scale: 1.0,
            offset: 0.0,
            most_vertices: 14,
            most_constraints: 8,
            crossings: Crossings::Reject,
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Edit {
    Insert(Point2),
    Remove(VertexKey),
    Move(VertexKey, Point2),
    Constrain([VertexKey; 2]),
    Unconstrain(ConstraintKey),
}

pub(crate) struct Model {
    pub(crate) mesh: Editable,
    pub(crate) random: Random,
    scene: Scene,
    drawing: Drawing,
    /// Every vertex that there has been.
    vertices: Vec<VertexKey>,
    history: Vec<Edit>,
}

#[derive(Clone, Default)]
struct Drawing {
    points: BTreeMap<VertexKey, Point2>,
    segments: BTreeMap<ConstraintKey, [VertexKey; 2]>,
}

impl Drawing {
    fn fresh_build(&self, crossings: cdt_hier::Crossings) -> Option<BTreeSet<Triangle>> {
        let numbers: BTreeMap<_, _> = self.points.keys().zip(0..).collect();
        let edges: Vec<_> = self
            .segments
            .values()
            .map(|ends| ends.map(|end| numbers[&end]))
            .collect();
        let region = Region::new()
            .points(&Vec::from_iter(self.points.values().copied()))
            .edges(&edges);
        let mesh = Constrained::new()
            .algorithm(Algorithm::Hierarchical)
            .crossings(crossings)
            .mesh(&region)
            .ok()?;
        Some(
            mesh.cells
                .iter()
                .map(|cell| judge::triangle(cell.map(|i| mesh.points[i as usize])))
                .collect(),
        )
    }

    /// Whether two segments cross at a place that is no point.
    fn has_crossing(&self) -> bool {
        let segments: Vec<_> = self
            .segments
            .values()
            .map(|ends| ends.map(|end| self.points[&end]))
            .collect();
        let meet_at_point = |s, t| {
            self.points
                .values()
                .any(|&p| judge::is_on(s, p) && judge::is_on(t, p))
        };
        segments.iter().any(|&s| {
            segments
                .iter()
                .any(|&t| judge::cross(s, t) && !meet_at_point(s, t))
        })
    }
}

impl Model {
    /// Odd seeds start from a bulk build.
    pub(crate) fn new(scene: Scene, seed: u64) -> Self {
        let mut model = Self {
            mesh: Editable::new(),
            random: Random::new(seed),
            scene,
            drawing: Drawing::default(),
            vertices: Vec::new(),
            history: Vec::new(),
        };
        if seed % 2 == 1 {
            let points: Vec<_> = (0..scene.most_vertices / 2)
                .map(|_| model.point())
                .collect();
            (model.mesh, model.vertices) = Editable::from_points(&points).unwrap();
            model.drawing.points = model.vertices.iter().copied().zip(points).collect();
        }
        model.mesh = std::mem::take(&mut model.mesh).crossings(scene.crossings);
        model
    }

    pub(crate) fn point(&mut self) -> Point2 {
        let x = self.random.whole(self.scene.reach[0]);
        let y = if self.random.unit() < self.scene.off_line {
            self.random.whole(self.scene.reach[1])
        } else {
            -0.0
        };
        [x, y].map(|whole| whole * self.scene.scale + self.scene.offset)
    }

    pub(crate) fn insert(&mut self, point: Point2) {
        self.apply(Edit::Insert(point)).unwrap();
    }

    pub(crate) fn edit_unchecked(&mut self) {
        let edit = self.choose();
        _ = self.apply(edit);
    }

    /// Makes a random edit, checks what it reports, and names what happened.
    pub(crate) fn edit(&mut self) -> Vec<&'static str> {
        let before = self.mesh.clone();
        let drawing = self.drawing.clone();
        let edit = self.choose();
        self.history.push(edit);
        let result = self.apply(edit);
        assert!(self.mesh.is_valid());
        self.check_changes(&before);

        let mut outcomes = vec![match (edit, result) {
            (Edit::Insert(_), Ok(())) if self.mesh.changes().added_vertices().is_empty() => {
                "repeated"
            }
            (Edit::Insert(_), Ok(())) => "inserted",
            (Edit::Remove(_), Ok(())) => "removed",
            (Edit::Move(..), Ok(())) => "moved",
            (Edit::Constrain(_), Ok(())) => "constrained",
            (Edit::Unconstrain(_), Ok(())) => "unconstrained",
            (_, Err(error)) => {
                assert_eq!(
                    serde_json::to_string(&self.mesh).unwrap(),
                    serde_json::to_string(&before).unwrap()
                );
                self.justify(edit, error, drawing)
            }
        }];
        let crossings = |mesh: &Editable| {
            mesh.vertices()
                .filter(|&vertex| mesh.is_crossing(vertex))
                .count()
        };
        for (outcome, happened) in [
            (
                "flattened",
                before.dimension() == 2 && self.mesh.dimension() < 2,
            ),
            (
                "unflattened",
                before.dimension() < 2 && self.mesh.dimension() == 2,
            ),
            ("split", crossings(&self.mesh) > crossings(&before)),
            ("joined", crossings(&self.mesh) < crossings(&before)),
        ] {
            if happened {
                outcomes.push(outcome);
            }
        }
        outcomes
    }

    /// The triangles pass the judge, and are those of a fresh build of what the user put in.
    pub(crate) fn check_exactly(&self) {
        judge::check(&self.mesh);
        self.compare_with_fresh_build();
        assert!(self.scene.crossings == Crossings::Split || !self.drawing.has_crossing());
    }

    pub(crate) fn compare_with_fresh_build(&self) {
        assert_eq!(
            Some(judge::triangles(&self.mesh)),
            self.drawing.fresh_build(cdt_hier::Crossings::Split)
        );
        self.compare_elements();
    }

    /// The triangles pass the judge, and are those of a fresh build of the vertices and the pieces.
    pub(crate) fn check_as_routed(&self) {
        judge::check(&self.mesh);
        self.compare_elements();
        let mut keys = slotmap::SlotMap::<ConstraintKey, ()>::with_key();
        let pieces = self
            .mesh
            .edges()
            .filter(|&ends| !self.mesh.edge_constraints(ends).is_empty());
        let routed = Drawing {
            points: self
                .mesh
                .vertices()
                .map(|vertex| (vertex, self.mesh.point(vertex).unwrap()))
                .collect(),
            segments: pieces.map(|ends| (keys.insert(()), ends)).collect(),
        };
        assert_eq!(
            Some(judge::triangles(&self.mesh)),
            routed.fresh_build(cdt_hier::Crossings::Reject)
        );
    }

    fn compare_elements(&self) {
        let mesh = &self.mesh;
        let own = mesh.vertices().filter(|&vertex| !mesh.is_crossing(vertex));
        assert_eq!(
            self.drawing.points,
            own.map(|vertex| (vertex, mesh.point(vertex).unwrap()))
                .collect()
        );
        let ends = |key| {
            [
                mesh.chain(key).next().unwrap(),
                mesh.chain(key).next_back().unwrap(),
            ]
        };
        assert_eq!(
            self.drawing.segments,
            mesh.constraints().map(|key| (key, ends(key))).collect()
        );
    }

    fn choose(&mut self) -> Edit {
        let is_full = self.drawing.points.len() >= self.scene.most_vertices;
        let has_room = self.drawing.segments.len() < self.scene.most_constraints;
        let constraints: Vec<_> = self.drawing.segments.keys().copied().collect();
        match self.random.below(10) {
            _ if self.drawing.points.is_empty() => Edit::Insert(self.point()),
            0..3 if !is_full => Edit::Insert(self.point()),
            0..4 => Edit::Remove(self.vertex()),
            4..7 if has_room => Edit::Constrain([self.vertex(), self.vertex()]),
            7 if !constraints.is_empty() => {
                Edit::Unconstrain(constraints[self.random.below(constraints.len())])
            }
            _ => Edit::Move(self.vertex(), self.point()),
        }
    }

    /// Mostly a vertex that is there.
    fn vertex(&mut self) -> VertexKey {
        if self.random.below(12) == 0 {
            return self.vertices[self.random.below(self.vertices.len())];
        }
        *self
            .drawing
            .points
            .keys()
            .nth(self.random.below(self.drawing.points.len()))
            .unwrap()
    }

    fn apply(&mut self, edit: Edit) -> Result<(), EditError> {
        let Drawing { points, segments } = &mut self.drawing;
        match edit {
            Edit::Insert(point) => {
                points.insert(self.mesh.insert(point)?, point);
            }
            Edit::Remove(vertex) => {
                assert_eq!(Some(self.mesh.remove(vertex)?), points.remove(&vertex));
                segments.retain(|_, ends| !ends.contains(&vertex));
            }
            Edit::Move(vertex, point) => {
                self.mesh.move_to(vertex, point)?;
                points.entry(vertex).and_modify(|old| *old = point);
            }
            // A constraint would make the rounded point the user's own, and a fresh build would not
            // pass through that.
            Edit::Constrain(ends) if ends.iter().any(|&end| self.mesh.is_crossing(end)) => {
                return self
                    .mesh
                    .remove(
                        *ends
                            .iter()
                            .find(|&&end| self.mesh.is_crossing(end))
                            .unwrap(),
                    )
                    .map(drop);
            }
            Edit::Constrain(ends) => {
                segments.insert(self.mesh.add_constraint(ends[0], ends[1])?, ends);
            }
            Edit::Unconstrain(key) => {
                assert_eq!(
                    Some(self.mesh.remove_constraint(key)?),
                    segments.remove(&key)
                );
                assert_eq!(
                    self.mesh.clone().remove_constraint(key),
                    Err(EditError::StaleConstraint(key))
                );
            }
        }
        self.vertices.extend(self.mesh.changes().added_vertices());
        Ok(())
    }

    /// Checks that `edit` of `drawing` deserved its error.
    fn justify(&self, edit: Edit, error: EditError, mut drawing: Drawing) -> &'static str {
        match (edit, error) {
            (_, EditError::StaleVertex(vertex)) if !drawing.points.contains_key(&vertex) => "stale",
            (Edit::Constrain([a, b]), EditError::SameEnds(_)) if a == b => "same ends",
            (Edit::Move(_, to), EditError::Occupied(other)) if drawing.points[&other] == to => {
                "occupied"
            }
            (_, EditError::AtCrossing(vertex)) if self.mesh.is_crossing(vertex) => "at crossing",
            (_, EditError::Crosses(_) | EditError::AtCrossing(_))
                if self.scene.crossings == Crossings::Reject =>
            {
                match edit {
                    Edit::Constrain(ends) => {
                        _ = drawing.segments.insert(ConstraintKey::default(), ends)
                    }
                    Edit::Move(vertex, to) => _ = drawing.points.insert(vertex, to),
                    Edit::Remove(vertex) => {
                        drawing.points.remove(&vertex);
                        drawing.segments.retain(|_, ends| !ends.contains(&vertex));
                    }
                    Edit::Insert(_) | Edit::Unconstrain(_) => {}
                }
                assert!(drawing.has_crossing());
                "crosses"
            }
            _ => panic!("{edit:?} gave {error}"),
        }
    }

    /// The report is the difference from `before`, and whatever is still there has its key.
    fn check_changes(&self, before: &Editable) {
        fn difference<K: Ord>(a: impl Iterator<Item = K>, b: impl Iterator<Item = K>) -> Vec<K> {
            let b = BTreeSet::from_iter(b);
            sorted(a.filter(|key| !b.contains(key)))
        }
        fn sorted<K: Ord>(keys: impl Iterator<Item = K>) -> Vec<K> {
            let mut keys: Vec<_> = keys.collect();
            keys.sort();
            keys
        }
        let after = &self.mesh;
        let changes = after.changes();
        assert_eq!(
            sorted(changes.made_faces()),
            difference(after.faces(), before.faces())
        );
        assert_eq!(
            sorted(changes.removed_faces()),
            difference(before.faces(), after.faces())
        );
        assert_eq!(
            sorted(changes.added_vertices().iter().copied()),
            difference(after.vertices(), before.vertices())
        );
        assert_eq!(
            sorted(changes.removed_vertices().iter().copied()),
            difference(before.vertices(), after.vertices())
        );
        let gone = difference(before.constraints(), after.constraints());
        assert_eq!(sorted(changes.removed_constraints().iter().copied()), gone);

        let essence = |mesh: &Editable, face: FaceKey| {
            Some((
                sorted(mesh.corners(face)?.into_iter()),
                judge::triangle(mesh.triangle(face)?),
            ))
        };
        let made: Vec<_> = changes
            .made_faces()
            .map(|face| essence(after, face))
            .collect();
        for face in before.faces() {
            if changes.removed_faces().any(|removed| removed == face) {
                assert_eq!(after.corners(face), None);
                assert!(
                    !made.contains(&essence(before, face)),
                    "a triangle stayed and lost its key"
                );
            } else {
                assert_eq!(
                    (after.corners(face), after.triangle(face)),
                    (before.corners(face), before.triangle(face))
                );
            }
        }
    }
}

impl Drop for Model {
    fn drop(&mut self) {
        if std::thread::panicking() {
            #[expect(clippy::print_stderr, reason = "a failure shows its input")]
            {
                eprintln!("{:?}\n{:?}", self.scene, self.history);
            }
        }
    }
}
