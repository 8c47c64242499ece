//! Places in and beside the repository.

use std::path::{Path, PathBuf};

use expressc::Listings;

/// The repository's root.
pub fn root() -> PathBuf {
    // Cargo sets this at run time too, which stays right if the checkout is moved.
    let built_in = || env!("CARGO_MANIFEST_DIR").into();
    let xtask = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_else(built_in));
    xtask.parent().map_or(xtask.clone(), Path::to_owned)
}

/// `../shared`, which holds listings and files with known answers, if it is there.
pub fn shared() -> Option<PathBuf> {
    root().parent().map(|parent| parent.join("shared")).filter(|folder| folder.is_dir())
}

/// Where tasks look for ISO's listings.
pub fn listings() -> Listings {
    Listings::new(shared().map(|shared| shared.join("listings/iso")))
}
