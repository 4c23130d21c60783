//! The loop of a drawing program: each event is one edit, and only the triangles that it changed
//! are painted again.
//!
//! The events are scripted here. `cargo run -p cdt-edit --example editor`
#![expect(clippy::print_stdout, reason = "it shows what happens")]

use cdt_edit::{Crossings, EditError, Editable, FaceKey, Point2, SecondaryMap, VertexKey};

#[derive(Clone, Copy, Debug)]
enum Event {
    Click(Point2),
    /// From near a vertex to a place.
    Drag(Point2, Point2),
    /// Between the vertices near two places.
    Wall(Point2, Point2),
    Erase(Point2),
}

struct Document {
    mesh: Editable,
    /// What the program keeps for each triangle. A real one would have a colour or a place in a
    /// vertex buffer.
    areas: SecondaryMap<FaceKey, f64>,
}

impl Document {
    fn handle(&mut self, event: Event) -> Result<(), EditError> {
        match event {
            Event::Click(at) => _ = self.mesh.insert(at)?,
            Event::Drag(from, to) => self.mesh.move_to(self.pick(from)?, to)?,
            Event::Wall(from, to) => {
                _ = self.mesh.add_constraint(self.pick(from)?, self.pick(to)?)?
            }
            Event::Erase(at) => _ = self.mesh.remove(self.pick(at)?)?,
        }
        self.repaint();
        Ok(())
    }

    /// The vertex under the mouse. In an empty document that is the null key, which every edit
    /// refuses.
    fn pick(&self, at: Point2) -> Result<VertexKey, EditError> {
        Ok(self.mesh.nearest(at)?.unwrap_or_default())
    }

    fn repaint(&mut self) {
        let changes = self.mesh.changes();
        for face in changes.removed_faces() {
            self.areas.remove(face);
        }
        for face in changes.made_faces() {
            let [a, b, c] = self.mesh.triangle(face).expect("it has just been made");
            self.areas.insert(
                face,
                ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2.0,
            );
        }
        println!(
            "    {} triangles went, and {} came",
            changes.removed_faces().count(),
            changes.made_faces().count()
        );
    }
}

fn main() {
    let mut document = Document {
        mesh: Editable::new().crossings(Crossings::Split),
        areas: SecondaryMap::new(),
    };
    let events = [
        Event::Click([0.0, 0.0]),
        Event::Click([8.0, 0.0]),
        Event::Click([8.0, 6.0]),
        Event::Click([0.0, 6.0]),
        Event::Click([2.0, 5.0]),
        Event::Click([5.0, 1.0]),
        Event::Wall([0.1, 0.1], [7.9, 6.1]),
        // This wall crosses the first, and the crossing follows as its end is dragged.
        Event::Wall([2.1, 5.0], [5.0, 1.1]),
        Event::Drag([5.0, 1.1], [6.0, 1.5]),
        Event::Drag([6.0, 1.5], [8.0, 0.0]),
        Event::Erase([2.0, 5.1]),
    ];
    let mut refusals = 0;
    for event in events {
        println!("{event:?}");
        if let Err(error) = document.handle(event) {
            // Nothing has changed, so the loop just goes on.
            println!("    refused: {error}");
            refusals += 1;
        }
    }

    let area: f64 = document.areas.values().sum();
    println!(
        "{} vertices, and an area of {area}",
        document.mesh.vertex_count()
    );
    assert_eq!(
        (refusals, document.mesh.vertex_count(), document.areas.len()),
        (1, 5, 4)
    );
    assert_eq!(area, 48.0);
}

#[test]
fn runs() {
    main();
}
