//! The named schemas of `expressc`, and where their files are. The program and xtask share this.

mod listings;
mod targets;

pub use listings::{Listings, cache_folder, sha256};
pub use targets::{Manifest, Target, bundled_file};
