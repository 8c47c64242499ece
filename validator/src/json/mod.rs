//! Just enough JSON for reports, baselines and profiles. It spares every validator's build serde.

mod read;
mod write;

pub(crate) use read::{Json, Reader};
pub(crate) use write::{List, Nullable, Text};

/// A list of strings.
pub(crate) fn texts(items: &[String]) -> impl std::fmt::Display {
    List(items.iter().map(|it| Text(it)))
}
