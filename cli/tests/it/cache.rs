//! The cache of validators, and what happens when cargo cannot fill it.

use std::fs::File;
use std::time::{Duration, SystemTime};

use crate::{Folder, SHOP, exchange, run};

const VALIDATE: &str = "validate empty.p21 --schema shop.exp";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("empty.p21", exchange("SHOP", ""));
    folder
}

#[test]
fn a_hit_needs_no_cargo_and_an_edit_is_a_miss() {
    let folder = folder();
    folder.run(VALIDATE).exits(0);
    let without_cargo = || run(folder.command(VALIDATE).env("PATH", folder.path("nowhere")));
    without_cargo().exits(0);

    // New bytes, but the same code.
    folder.write("shop.exp", format!("{SHOP}\n\n"));
    without_cargo().exits(0);

    folder.write("shop.exp", SHOP.replace(":= 4", ":= 5"));
    without_cargo().exits(2).complains("there is no `cargo` on PATH");
}

#[test]
fn an_error_in_the_schema_has_its_place() {
    let folder = folder();
    folder.write("shop.exp", SHOP.replace("id : code", "id : cod"));
    assert_eq!(folder.run(VALIDATE).exits(1).complains("shop.exp:13:8").stdout, "");
}

#[cfg(unix)]
#[test]
fn a_build_that_is_killed_leaves_no_entry() {
    use std::fs;
    use std::os::unix::fs::PermissionsExt;

    let folder = folder();
    folder.write("bin/cargo", "#!/bin/sh\n[ \"$1\" = -vV ] && echo 'host: here' || kill -9 $$\n");
    fs::set_permissions(folder.path("bin/cargo"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = folder.command(VALIDATE);
    command.env("PATH", folder.path("bin")).env("EXPRESSC_CACHE", "cache");
    // The second run would hang on a lock that was left, or trust an entry that was.
    for _ in 0..2 {
        run(&mut command).exits(2).complains("cargo could not build the validator");
    }
    assert!(!folder.path("cache/keys").exists() && !folder.path("cache/validators").exists());
}

/// A cache with two validators, one of which has long been unused.
fn folder_with_a_cache() -> Folder {
    let folder = Folder::new();
    for name in ["old", "new"] {
        folder.write(&format!("cache/keys/{name}-key"), name);
        folder.write(&format!("cache/validators/{name}"), [0; 500_000]);
        folder.write(&format!("cache/build/schema-{name}/Cargo.toml"), "");
        folder.write(&format!("cache/build/target/here/validator/deps/lib{name}-1.rlib"), "");
    }
    folder.write("cache/listings/a.exp", SHOP);
    let key = File::options().append(true).open(folder.path("cache/keys/old-key")).unwrap();
    key.set_modified(SystemTime::now() - Duration::from_secs(31 * 24 * 60 * 60)).unwrap();
    folder
}

fn cache(folder: &Folder, options: &str) -> String {
    run(folder.command(&format!("cache {options}")).env("EXPRESSC_CACHE", "cache")).exits(0).stdout
}

#[test]
fn pruning_removes_all_of_what_is_long_unused_and_nothing_else() {
    let folder = folder_with_a_cache();
    assert!(cache(&folder, "").contains("1.0 MB  2 validators"));
    assert!(cache(&folder, "--prune").contains("0.5 MB  freed"));
    let paths = [
        "keys/*-key",
        "validators/*",
        "build/schema-*",
        "build/target/here/validator/deps/lib*-1.rlib",
    ];
    for path in paths {
        let is_there = |name| folder.path("cache").join(path.replace('*', name)).exists();
        assert!(is_there("new") && !is_there("old"), "{path}");
    }
}

#[test]
fn clearing_keeps_the_listings_unless_told() {
    let folder = folder_with_a_cache();
    let text = cache(&folder, "--clear");
    assert!(text.contains("0 validators") && text.contains("1 listing"), "{text}");
    assert!(!folder.path("cache/build/target").exists());
    assert!(cache(&folder, "--clear --listings").contains("0 listings"));
}
