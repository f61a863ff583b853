pub mod cost {
    pub const LOOKUP: usize = 10;
}
