//! One module for each command: its arguments, and `run`.

pub mod check;
pub mod diff;
pub mod extract;
pub mod fetch;
pub mod fmt;
pub mod generate;
pub mod longform;
pub mod validate;
