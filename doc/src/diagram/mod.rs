//! EXPRESS-G. `neighbours` and `imports` choose what to show, `star` and `imports` place it, and
//! `svg` writes it.
//!
//! Each box and label is given room of its own, and lines run between, so nothing can overlap.

mod drawing;
mod imports;
mod neighbours;
mod star;
mod svg;
#[cfg(test)]
mod tests;

pub(crate) use drawing::{Drawing, Link};
pub(crate) use imports::Imports;
pub(crate) use neighbours::Neighbours;
pub(crate) use svg::STYLE;
