//! The medial axis, compared with known axes and with brute force.

mod degenerate;
mod known;
mod oracle;
mod pruning;
mod shapes;
