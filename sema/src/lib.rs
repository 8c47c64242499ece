//! Resolves parsed EXPRESS schemas into a typed [`model::Model`].
//!
//! [`analyze`] is the entry point. [`longform`] merges schemas into one, and [`diff`] compares two
//! models. Nothing here reads a file or writes to a terminal.

mod analysis;
mod declared;
mod diff;
mod graph;
mod imports;
pub mod index;
mod labels;
mod lint;
mod longform;
pub mod model;
mod needed;
mod report;
mod resolve;
mod roots;
mod scopes;
mod suggest;
mod type_names;
mod vacuous;

pub use analysis::{Analysis, Options, analyze};
pub use diff::{Break, Change, ChangeKind, diff, diff_with_facts};
pub use longform::{Edition, InvalidName, LongForm, longform, longform_in};
pub use report::WARNING_CODES;
pub use roots::RootError;
