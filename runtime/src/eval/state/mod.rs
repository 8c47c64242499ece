//! What a context holds, as plain data.

mod caches;
mod closures;
mod memo;
mod verdicts;

pub(super) use caches::{Caches, DerivedUses};
pub(crate) use closures::Closures;
pub(super) use closures::{Passes, Reached, Table};
pub(super) use memo::{Entry, Memo, Store};
pub(crate) use verdicts::{Explanation, Met, Outcome, Part, Poll};
