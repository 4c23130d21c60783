//! Parts of a polygon that maximal disks have cut off, and the cutting of them.
//!
//! A *stretch* is a part of an [element](crate::element), and a *face* is a cycle of stretches.
//! Between two of them may be a *gate*: a disk that touches both, through whose centre the face's
//! part of the axis joins the rest. A cut splits the stretches that its disk touches, and swaps
//! their successors:
//!
//! ```text
//!     <-----+-----<         <-----+ +-----<
//!           |         =>          | |
//!     >-----+----->         >-----+ +----->
//! ```
//!
//! This is all done on indices, so rounding can misplace a vertex, but cannot break the axis or
//! give it another loop.

use std::ops::Range;

/// The probes of one element from one parameter to another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub(crate) element: u32,
    pub(crate) range: [f64; 2],
    /// The node at its end. There is none where the boundary goes on without a convex corner.
    pub(crate) gate: Option<u32>,
}

impl Stretch {
    pub(crate) fn middle(&self) -> f64 {
        self.range[0].midpoint(self.range[1])
    }

    fn is_empty(&self) -> bool {
        self.range[0] == self.range[1]
    }
}

/// Where a disk touches a face.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Touch {
    /// The position of the stretch.
    pub(crate) stretch: usize,
    pub(crate) parameter: f64,
    /// The node of the disk.
    pub(crate) node: u32,
}

/// Sorts `touches` along the boundary.
pub(crate) fn sort(touches: &mut [Touch]) {
    touches.sort_by(|a, b| {
        a.stretch
            .cmp(&b.stretch)
            .then(a.parameter.total_cmp(&b.parameter))
    });
}

/// Removes disks from the sorted `touches`, of which each has two, until none cross. At least one
/// stays.
///
/// Two disks cross if their touches alternate along the boundary, which they do only where they are
/// equal but for rounding. The touches are matched as brackets are. `nodes` are those of the disks.
pub(crate) fn uncross(touches: &mut Vec<Touch>, nodes: Range<u32>) {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        Ahead,
        Open,
        Kept,
        Dropped,
    }

    let mut states = vec![State::Ahead; nodes.len()];
    let mut open = Vec::new();
    for disk in touches
        .iter()
        .map(|touch| (touch.node - nodes.start) as usize)
    {
        match states[disk] {
            State::Ahead => {
                states[disk] = State::Open;
                open.push(disk);
            }
            State::Open => {
                // A disk that was opened since, and is still open, would close beyond this one.
                while let Some(inner) = open.pop().filter(|&inner| inner != disk) {
                    states[inner] = State::Dropped;
                }
                states[disk] = State::Kept;
            }
            State::Kept | State::Dropped => {}
        }
    }
    touches.retain(|touch| states[(touch.node - nodes.start) as usize] == State::Kept);
}

/// The faces that are left when the disks of the sorted `touches` cut `stretches`. Each of
/// `cycle_ends` is the position at which one cycle of the stretches ends.
pub(crate) fn cut(
    stretches: &[Stretch],
    cycle_ends: &[usize],
    touches: &[Touch],
) -> Vec<Vec<Stretch>> {
    // Split the stretches into pieces at the touches, and link the pieces of each cycle.
    let mut pieces = Vec::with_capacity(stretches.len() + touches.len());
    let mut next = Vec::with_capacity(pieces.capacity());
    let mut gates = Vec::with_capacity(touches.len());
    let mut touches = touches.iter().peekable();
    let mut start = 0;
    for &end in cycle_ends {
        let first_piece = pieces.len();
        for (at, &stretch) in (start..end).zip(&stretches[start..end]) {
            let mut rest = stretch;
            while let Some(touch) = touches.next_if(|touch| touch.stretch == at) {
                gates.push(Gate {
                    node: touch.node,
                    piece: pieces.len(),
                });
                pieces.push(Stretch {
                    range: [rest.range[0], touch.parameter],
                    gate: Some(touch.node),
                    ..rest
                });
                rest.range[0] = touch.parameter;
            }
            pieces.push(rest);
        }
        next.extend((first_piece + 1..pieces.len()).chain([first_piece]));
        start = end;
    }

    // From each touch of a disk, the boundary goes on with the piece after the disk's previous
    // touch.
    gates.sort_unstable();
    for disk in gates.chunk_by(|a, b| a.node == b.node) {
        for (at, gate) in disk.iter().enumerate() {
            let previous = &disk[(at + disk.len() - 1) % disk.len()];
            next[gate.piece] = previous.piece + 1;
        }
    }
    cycles(&pieces, &next)
}

/// A touch, as its disk's node and the piece that ends at it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Gate {
    node: u32,
    piece: usize,
}

/// The cycles that `next` makes of `pieces`.
fn cycles(pieces: &[Stretch], next: &[usize]) -> Vec<Vec<Stretch>> {
    let mut is_taken = vec![false; pieces.len()];
    let mut faces = Vec::new();
    for first in (0..pieces.len()).filter(|&piece| pieces[piece].gate.is_some()) {
        // A face that starts after a gate ends with one.
        let mut piece = next[first];
        let mut face = Vec::new();
        while !is_taken[piece] {
            is_taken[piece] = true;
            append(&mut face, pieces[piece]);
            piece = next[piece];
        }
        if !face.is_empty() {
            faces.push(face);
        }
    }
    faces
}

/// Appends `piece`. An empty piece is kept only between two gates.
fn append(face: &mut Vec<Stretch>, piece: Stretch) {
    if piece.is_empty() {
        if piece.gate.is_none() {
            return;
        }
        if let Some(last) = face.last_mut()
            && last.gate.is_none()
        {
            last.gate = piece.gate;
            return;
        }
    }
    face.push(piece);
}
