//! The sizes past which work is refused, in one table.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Nesting,
    FileSize,
    States,
    Nodes,
    Tree,
    Structures,
    Memory,
}

impl Limit {
    pub const ALL: [Limit; 7] = [
        Self::Nesting,
        Self::FileSize,
        Self::States,
        Self::Nodes,
        Self::Tree,
        Self::Structures,
        Self::Memory,
    ];

    /// Its name for `:set`, its default, and what it counts.
    const fn entry(self) -> (&'static str, u64, &'static str) {
        match self {
            Self::Nesting => ("nesting", 100_000, "levels of nesting"),
            Self::FileSize => ("filesize", 512, "MB of text in one file or result"),
            Self::States => ("states", 5_000_000, "states in one structure"),
            Self::Nodes => ("nodes", 50_000_000, "formula nodes and their operands in memory"),
            Self::Tree => ("tree", 100_000, "nodes in a drawn tree"),
            Self::Structures => ("structures", 2_000_000_000, "structures for forget_bounded to try"),
            Self::Memory => ("memory", 3_000, "MB of memory"),
        }
    }

    pub const fn option(self) -> &'static str {
        self.entry().0
    }

    pub const fn unit(self) -> &'static str {
        self.entry().2
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Limits([u64; Limit::ALL.len()]);

impl Default for Limits {
    fn default() -> Self {
        Self(Limit::ALL.map(|limit| limit.entry().1))
    }
}

impl Limits {
    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    pub fn set(&mut self, limit: Limit, value: u64) {
        self.0[limit as usize] = value;
    }
}
