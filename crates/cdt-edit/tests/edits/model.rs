//! Random edits, made to both a triangulation and the drawing that it must agree with.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use cdt_edit::{ConstraintKey, Crossings, EditError, Editable, Point2, VertexKey};
use test_kit::Random;

use crate::drawing::Drawing;
use crate::{changes, judge};

/// The lattice from which points are drawn, and the limits of the drawing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scene {
    /// How many steps the lattice extends from its centre, along x and along y.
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
    /// The checked edits so far, to be printed on a failure.
    history: Vec<Edit>,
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
        changes::check(&before, &self.mesh);

        let outcome = match result {
            Ok(()) => self.name_success(edit),
            Err(error) => {
                let stored = |mesh| serde_json::to_string::<Editable>(mesh).unwrap();
                assert_eq!(
                    stored(&self.mesh),
                    stored(&before),
                    "a refused edit left a trace"
                );
                self.justify(edit, error, drawing)
            }
        };
        let mut outcomes = vec![outcome];
        outcomes.extend(name_side_effects(&before, &self.mesh));
        outcomes
    }

    fn name_success(&self, edit: Edit) -> &'static str {
        match edit {
            Edit::Insert(_) if self.mesh.changes().added_vertices().is_empty() => "repeated",
            Edit::Insert(_) => "inserted",
            Edit::Remove(_) => "removed",
            Edit::Move(..) => "moved",
            Edit::Constrain(_) => "constrained",
            Edit::Unconstrain(_) => "unconstrained",
        }
    }

    /// The triangles pass the judge, and are those of a fresh build of what the user put in.
    pub(crate) fn check_exactly(&self) {
        judge::check(&self.mesh);
        self.compare_with_fresh_build();
        if self.scene.crossings != Crossings::Split {
            assert!(!self.drawing.has_crossing());
        }
    }

    pub(crate) fn compare_with_fresh_build(&self) {
        let fresh = self.drawing.fresh_build(cdt_hier::Crossings::Split);
        assert_eq!(Some(judge::triangles(&self.mesh)), fresh);
        self.compare_elements();
    }

    /// The triangles pass the judge, and are those of a fresh build of the vertices and the pieces.
    pub(crate) fn check_as_routed(&self) {
        judge::check(&self.mesh);
        self.compare_elements();

        let mesh = &self.mesh;
        let mut routed = Drawing::default();
        for vertex in mesh.vertices() {
            routed.points.insert(vertex, mesh.point(vertex).unwrap());
        }
        let mut keys = slotmap::SlotMap::<ConstraintKey, ()>::with_key();
        for ends in mesh.edges() {
            if !mesh.edge_constraints(ends).is_empty() {
                routed.segments.insert(keys.insert(()), ends);
            }
        }

        let fresh = routed.fresh_build(cdt_hier::Crossings::Reject);
        assert_eq!(Some(judge::triangles(mesh)), fresh);
    }

    /// Apart from its crossings, the mesh has the points and the segments of the drawing.
    fn compare_elements(&self) {
        let mesh = &self.mesh;
        let own = mesh.vertices().filter(|&vertex| !mesh.is_crossing(vertex));
        let points: BTreeMap<_, _> = own
            .map(|vertex| (vertex, mesh.point(vertex).unwrap()))
            .collect();
        assert_eq!(self.drawing.points, points);

        let mut segments = BTreeMap::new();
        for key in mesh.constraints() {
            let first = mesh.chain(key).next().unwrap();
            let last = mesh.chain(key).next_back().unwrap();
            segments.insert(key, [first, last]);
        }
        assert_eq!(self.drawing.segments, segments);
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

    /// A random point of the drawing, or now and then any vertex that there has ever been.
    fn vertex(&mut self) -> VertexKey {
        if self.random.below(12) == 0 {
            return self.vertices[self.random.below(self.vertices.len())];
        }
        let position = self.random.below(self.drawing.points.len());
        *self.drawing.points.keys().nth(position).unwrap()
    }

    /// Edits the mesh and, if that succeeds, the drawing.
    fn apply(&mut self, edit: Edit) -> Result<(), EditError> {
        let Self { mesh, drawing, .. } = self;
        match edit {
            Edit::Insert(point) => {
                let vertex = mesh.insert(point)?;
                drawing.points.insert(vertex, point);
            }
            Edit::Remove(vertex) => {
                let point = mesh.remove(vertex)?;
                assert_eq!(Some(point), drawing.remove(vertex));
            }
            Edit::Move(vertex, point) => {
                mesh.move_to(vertex, point)?;
                drawing.points.entry(vertex).and_modify(|old| *old = point);
            }
            Edit::Constrain(ends) => {
                // A constraint from a crossing would make that rounded point the user's own, and a
                // fresh build would not pass through it. Try to remove the crossing instead.
                if let Some(crossing) = ends.into_iter().find(|&end| mesh.is_crossing(end)) {
                    mesh.remove(crossing)?;
                    return Ok(());
                }
                let key = mesh.add_constraint(ends[0], ends[1])?;
                drawing.segments.insert(key, ends);
            }
            Edit::Unconstrain(key) => {
                let ends = mesh.remove_constraint(key)?;
                assert_eq!(Some(ends), drawing.segments.remove(&key));
                let again = mesh.clone().remove_constraint(key);
                assert_eq!(again, Err(EditError::StaleConstraint(key)));
            }
        }
        self.vertices.extend(self.mesh.changes().added_vertices());
        Ok(())
    }

    /// Checks that `edit` of `drawing` deserved its error, and names the error.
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
                // The edit would indeed have made two segments cross.
                match edit {
                    Edit::Constrain(ends) => {
                        _ = drawing.segments.insert(ConstraintKey::default(), ends)
                    }
                    Edit::Move(vertex, to) => _ = drawing.points.insert(vertex, to),
                    Edit::Remove(vertex) => _ = drawing.remove(vertex),
                    Edit::Insert(_) | Edit::Unconstrain(_) => {}
                }
                assert!(drawing.has_crossing());
                "crosses"
            }
            _ => panic!("{edit:?} gave {error}"),
        }
    }
}

/// Names the changes in the dimension and in the number of crossings.
fn name_side_effects(before: &Editable, after: &Editable) -> Vec<&'static str> {
    let mut names = Vec::new();
    if before.dimension() == 2 && after.dimension() < 2 {
        names.push("flattened");
    }
    if before.dimension() < 2 && after.dimension() == 2 {
        names.push("unflattened");
    }

    let crossings = |mesh: &Editable| mesh.vertices().filter(|&v| mesh.is_crossing(v)).count();
    match crossings(after).cmp(&crossings(before)) {
        Ordering::Greater => names.push("split"),
        Ordering::Less => names.push("joined"),
        Ordering::Equal => {}
    }
    names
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
