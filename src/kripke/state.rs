//! States, and sets of them.

crate::base::index_type!(State);

/// Indexed by [`State::index`].
pub type StateSet = fixedbitset::FixedBitSet;
