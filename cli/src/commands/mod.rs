//! One module for each command: its arguments, and `run`.

pub mod build;
pub mod cache;
pub mod check;
pub mod convert;
pub mod diff;
pub mod doc;
pub mod extract;
pub mod fetch;
pub mod fmt;
pub mod generate;
pub mod list;
pub mod longform;
pub mod lsp;
pub mod validate;
