//! The id of an instance, with no entity in its type.

use std::fmt;

/// An instance of any entity, in one model. Each `Id<E>` converts to it, and
/// [`Model::downcast`](super::Model::downcast) goes back. It is also the type of GENERIC_ENTITY.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AnyId {
    pub(super) model: u32,
    /// Among the file's records; or, with [`CONSTRUCTED`] set, among the constructed instances.
    pub(super) index: u32,
    pub(super) number: u64,
}

pub(super) const CONSTRUCTED: u32 = 1 << 31;

impl AnyId {
    /// The number after `#`. An instance that a function or a derivation constructed has none.
    pub fn number(self) -> Option<u64> {
        (self.index & CONSTRUCTED == 0).then_some(self.number)
    }
}

impl fmt::Display for AnyId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.number() {
            Some(number) => write!(out, "#{number}"),
            None => out.write_str("a constructed instance"),
        }
    }
}

impl fmt::Debug for AnyId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
