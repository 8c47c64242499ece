//! Hashing, sorting and collecting that cost a user's build little.
//!
//! A debug build compiles std's hash map, its sort and `collect` anew for each type that they are
//! used with, at dozens of functions each. Here the work is in code that is not generic.

mod index;
mod list;
mod map;
mod sort;

pub use index::HashIndex;
pub use list::Listing;
pub use map::Map;
pub use sort::{sort_by, sort_by_key, sort_numbers};
