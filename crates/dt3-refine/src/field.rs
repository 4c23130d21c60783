//! The fields of contours and label maps, as domains.

use geom_predicates::Point3;
use section_field::{Field, Materials};

use crate::{Domain, OUTSIDE};

/// The box of a field that is empty. Any would do.
const ANY_BOX: [Point3; 2] = [[0.0; 3], [1.0; 3]];

/// The structure has the material 1.
impl Domain for Field {
    fn material(&self, p: Point3) -> u32 {
        u32::from(self.value(p) < 0.0)
    }

    fn bounds(&self) -> [Point3; 2] {
        self.bounds().unwrap_or(ANY_BOX)
    }

    fn seeds(&self) -> Vec<Point3> {
        [self.seeds(), self.cavity_seeds()].concat()
    }

    fn probes(&self) -> Vec<Point3> {
        self.probes()
    }
}

/// The structures have the materials 1, 2 and so on, in their order.
impl Domain for Materials {
    fn material(&self, p: Point3) -> u32 {
        match self.at(p) {
            Some(position) => position as u32 + 1,
            None => OUTSIDE,
        }
    }

    fn bounds(&self) -> [Point3; 2] {
        self.bounds().unwrap_or(ANY_BOX)
    }

    fn seeds(&self) -> Vec<Point3> {
        work_share::map(self.fields(), Domain::seeds).concat()
    }

    fn probes(&self) -> Vec<Point3> {
        work_share::map(self.fields(), Field::probes).concat()
    }
}
