//! The editable triangulation beside spade's, on one thread: `cargo xtask bench --edits [FILTER]`
//! prints the manual's table.
//!
//! Spade runs with each of its hint generators, and with the last answer as a hint where it takes
//! one. Its best counts. The libraries take turns, and each time is the least of several runs.
#![expect(clippy::print_stdout, reason = "the table is the result")]

use std::hint::black_box;
use std::time::Instant;

use cdt_edit::{Editable, Location, VertexKey};
use spade::handles::FixedVertexHandle;
use spade::{
    DelaunayTriangulation, HierarchyHintGenerator, HintGenerator, LastUsedVertexHintGenerator,
    PositionInTriangulation, Triangulation,
};
use test_kit::{Random, samples};

type Point = [f64; 2];

/// The most points that a removal, a move or a search is timed on.
const MOST_STEPS: usize = 200_000;

#[derive(Clone, Copy, PartialEq)]
enum Job {
    Insert,
    Remove,
    /// Each point moves by up to a quarter of the spacing, as under a mouse or in a simulation.
    Nudge,
    /// Each point moves to another place.
    Move,
    Locate,
    LocateWithHint,
}

/// Points in the order in which they are dealt with, and for each another place.
struct Input {
    points: Vec<Point>,
    nearby: Vec<Point>,
    others: Vec<Point>,
}

/// What is timed. Vertices are named by their positions in the input.
trait Editor {
    fn of(points: &[Point]) -> Self;
    fn insert(&mut self, p: Point);
    fn remove(&mut self, vertex: usize);
    fn move_to(&mut self, vertex: usize, p: Point);
    fn locate(&self, p: Point);
    fn locate_from_last(&mut self, p: Point);
    fn face_count(&self) -> usize;
}

struct Ours {
    mesh: Editable,
    vertices: Vec<VertexKey>,
    last: Location,
}

impl Editor for Ours {
    fn of(points: &[Point]) -> Self {
        let (mesh, vertices) = Editable::from_points(points).unwrap();
        Self {
            mesh,
            vertices,
            last: Location::Outside,
        }
    }

    fn insert(&mut self, p: Point) {
        self.mesh.insert(p).unwrap();
    }

    fn remove(&mut self, vertex: usize) {
        self.mesh.remove(self.vertices[vertex]).unwrap();
    }

    fn move_to(&mut self, vertex: usize, p: Point) {
        self.mesh.move_to(self.vertices[vertex], p).unwrap();
    }

    fn locate(&self, p: Point) {
        black_box(self.mesh.locate(p).unwrap());
    }

    fn locate_from_last(&mut self, p: Point) {
        self.last = black_box(self.mesh.locate_near(p, self.last).unwrap());
    }

    fn face_count(&self) -> usize {
        self.mesh.faces().count()
    }
}

struct Site {
    place: spade::Point2<f64>,
    number: usize,
}

impl spade::HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> spade::Point2<f64> {
        self.place
    }
}

struct Spade<H: HintGenerator<f64>> {
    mesh: DelaunayTriangulation<Site, (), (), (), H>,
    handles: Vec<FixedVertexHandle>,
    last: FixedVertexHandle,
}

impl<H: HintGenerator<f64>> Editor for Spade<H> {
    fn of(points: &[Point]) -> Self {
        let sites = points.iter().enumerate().map(|(number, &p)| Site {
            place: p.into(),
            number,
        });
        let mesh = DelaunayTriangulation::<_, _, _, _, H>::bulk_load(sites.collect()).unwrap();
        let last = FixedVertexHandle::from_index(0);
        let mut handles = vec![last; points.len()];
        for vertex in mesh.vertices() {
            handles[vertex.data().number] = vertex.fix();
        }
        Self {
            mesh,
            handles,
            last,
        }
    }

    fn insert(&mut self, p: Point) {
        self.mesh
            .insert(Site {
                place: p.into(),
                number: 0,
            })
            .unwrap();
    }

    fn remove(&mut self, vertex: usize) {
        let handle = self.handles[vertex];
        self.mesh.remove(handle);
        // The last vertex has taken over the handle.
        if let Some(heir) = self.mesh.get_vertex(handle) {
            self.handles[heir.data().number] = handle;
        }
    }

    /// Spade has no move. Inserting first lets the old vertex be the hint, and the new one takes
    /// over its handle.
    fn move_to(&mut self, vertex: usize, p: Point) {
        let old = self.handles[vertex];
        let site = Site {
            place: p.into(),
            number: vertex,
        };
        // The points fill a unit square, so this is within three spacings.
        let squared_distance = self.mesh.vertex(old).position().distance_2(site.place);
        let is_near = squared_distance * (self.handles.len() as f64) < 9.0;
        if is_near {
            self.mesh.insert_with_hint(site, old).unwrap();
            self.mesh.remove(old);
        } else {
            self.remove(vertex);
            self.handles[vertex] = self.mesh.insert(site).unwrap();
        }
    }

    fn locate(&self, p: Point) {
        black_box(self.mesh.locate(p.into()));
    }

    fn locate_from_last(&mut self, p: Point) {
        if let PositionInTriangulation::OnFace(face) =
            black_box(self.mesh.locate_with_hint(p.into(), self.last))
        {
            self.last = self.mesh.face(face).adjacent_edge().from().fix();
        }
    }

    fn face_count(&self) -> usize {
        self.mesh.num_inner_faces()
    }
}

/// Nanoseconds for each step, and the number of triangles at the end. Gives up once it is clear
/// that `to_beat` stands.
fn time<E: Editor>(job: Job, input: &Input, to_beat: f64) -> Option<(f64, usize)> {
    let count = input.points.len();
    let is_insertion = job == Job::Insert;
    let initial: &[Point] = if is_insertion { &[] } else { &input.points };
    let mut editor = E::of(initial);
    // Half of the points stay, so that the size is about what the table says.
    let steps = if is_insertion {
        count
    } else {
        MOST_STEPS.min(count / 2)
    };

    let start = Instant::now();
    for at in 0..steps {
        match job {
            Job::Insert => editor.insert(input.points[at]),
            Job::Remove => editor.remove(at),
            Job::Nudge => editor.move_to(at, input.nearby[at]),
            Job::Move => editor.move_to(at, input.others[at]),
            Job::Locate => editor.locate(input.others[at]),
            Job::LocateWithHint => editor.locate_from_last(input.others[at]),
        }
        if at % 4096 == 4095 && start.elapsed().as_nanos() as f64 > to_beat * steps as f64 {
            return None;
        }
    }
    let nanoseconds = start.elapsed().as_nanos() as f64 / steps as f64;
    Some((nanoseconds, editor.face_count()))
}

/// The best times of ours and of spade's.
fn race(jobs: &[Job], input: &Input) -> [f64; 2] {
    let runs = if input.points.len() > 100_000 { 3 } else { 30 };
    let mut ours = f64::INFINITY;
    let mut theirs = f64::INFINITY;
    let start = Instant::now();
    // Inserting a large grid row by row takes either library n √n steps, and one run must do.
    for _ in (0..runs).take_while(|_| start.elapsed().as_secs() < 30) {
        for &job in jobs {
            let (nanoseconds, faces) = time::<Ours>(job, input, f64::INFINITY).unwrap();
            ours = ours.min(nanoseconds);
            for rival in [
                time::<Spade<HierarchyHintGenerator<f64>>>,
                time::<Spade<LastUsedVertexHintGenerator>>,
            ] {
                if let Some((nanoseconds, their_faces)) = rival(job, input, theirs) {
                    assert_eq!(faces, their_faces);
                    theirs = theirs.min(nanoseconds);
                }
            }
        }
    }
    [ours, theirs]
}

fn input(count: usize, order: &str) -> Input {
    let random = &mut Random::new(1);
    let side = count.isqrt();
    let spacing = 1.0 / side as f64;
    let node = |at: usize, shift: f64| [at % side, at / side].map(|i| (i as f64 + shift) * spacing);
    let mut scattered = || {
        let mut points = samples::uniform::<2>(random, count);
        if order == "rows" {
            let key = |p: &Point| ((p[1] / spacing).floor(), p[0]);
            points.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap());
        }
        points
    };
    let [points, others] = if order == "grid" {
        [0.0, 0.37].map(|shift| (0..count).map(|at| node(at, shift)).collect())
    } else {
        [scattered(), scattered()]
    };
    let nearby = points
        .iter()
        .map(|p| p.map(|x| x + (random.unit() - 0.5) * spacing / 2.0))
        .collect();
    Input {
        points,
        nearby,
        others,
    }
}

fn main() {
    let filter = std::env::args()
        .nth(1)
        .filter(|word| !word.starts_with('-'))
        .unwrap_or_default();
    let rows: [(&str, &[Job]); 5] = [
        ("insert", &[Job::Insert]),
        ("remove", &[Job::Remove]),
        ("nudge", &[Job::Nudge]),
        ("move", &[Job::Move]),
        ("locate", &[Job::Locate, Job::LocateWithHint]),
    ];
    println!("| Job | Order | Points | Ours, ns | spade, ns | Ratio |\n|---|---|--:|--:|--:|--:|");
    for (name, jobs) in rows {
        for order in ["random", "rows", "grid"] {
            for count in [10_000, 1_000_000] {
                if format!("{name}/{order}/{count}/").contains(&filter) {
                    let [ours, theirs] = race(jobs, &input(count, order));
                    println!(
                        "| {name} | {order} | {count} | {ours:.0} | {theirs:.0} | {:.1} |",
                        theirs / ours
                    );
                }
            }
        }
    }
}
