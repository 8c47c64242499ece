//! Resolves parsed EXPRESS schemas into a typed [`model::Model`].
//!
//! [`analyze`] is the entry point. Nothing here reads a file or writes to a terminal.

mod analysis;
mod declared;
mod graph;
pub mod model;
mod needed;
mod report;
mod resolve;
mod roots;
mod scopes;
mod suggest;
mod type_names;

pub use analysis::{Analysis, Options, analyze};
pub use roots::RootError;
