//! The operations behind generated rules, all on one [`Context`].
//!
//! None of them fails or panics. An operand of the wrong type gives `?`, and a hidden one gives a
//! hidden result or a [choice](crate::doubt). When a limit is passed the context *halts*: loops
//! end, calls return `?`, and the caller discards the verdict.
//!
//! `state/` is what a context holds, `context` is the context, and the rest add operations to it.

mod aggregates;
mod assign;
mod attributes;
mod calls;
mod compare;
mod conform;
mod context;
mod decode;
mod describe;
mod format;
mod judge;
mod like;
pub mod limits;
mod membership;
mod queries;
mod reach;
mod sets;
mod state;
mod strings;
mod types;
mod usage;

pub use assign::Step;
pub(crate) use calls::Frame;
pub(crate) use conform::Taker;
pub use context::{Context, Level};
pub use like::{like, matches_stars};
pub use reach::Reach;
pub(crate) use state::{Closures, Explanation, Met, Outcome, Part};
