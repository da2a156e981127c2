//! The characters where lines meet.

/// The sides of a character's square that a line leaves through.
#[derive(Clone, Copy)]
pub struct Sides {
    pub up: bool,
    pub down: bool,
    pub left: bool,
    pub right: bool,
}

impl Sides {
    /// The sides at column `x` of the fork that leads from `parent` down to `children`, which are
    /// columns too.
    pub fn of_fork(x: usize, parent: usize, children: &[usize]) -> Sides {
        let ends = || children.iter().chain([&parent]);
        Sides {
            up: x == parent,
            down: children.contains(&x),
            left: ends().any(|&end| end < x),
            right: ends().any(|&end| end > x),
        }
    }

    pub fn single(self) -> &'static str {
        self.symbols()[0]
    }

    pub fn double(self) -> &'static str {
        self.symbols()[1]
    }

    fn symbols(self) -> [&'static str; 2] {
        match (self.up, self.down, self.left, self.right) {
            (false, false, ..) => ["─", "═"],
            (.., false, false) => ["│", "║"],
            (true, true, true, true) => ["┼", "╬"],
            (true, true, true, false) => ["┤", "╣"],
            (true, true, false, true) => ["├", "╠"],
            (true, false, true, true) => ["┴", "╩"],
            (true, false, true, false) => ["┘", "╝"],
            (true, false, false, true) => ["└", "╚"],
            (false, true, true, true) => ["┬", "╦"],
            (false, true, true, false) => ["┐", "╗"],
            (false, true, false, true) => ["┌", "╔"],
        }
    }
}
