//! Prints one routine of the [`ir`](crate::ir) as the body of a Rust function.
//!
//! `code` is a piece of Rust with its type, and the conversions between types. `printer` is the
//! names in scope. The rest print values, tests and statements.

mod code;
mod printer;
mod statements;
mod truth;
mod values;

pub(super) use printer::{Body, Returns};
