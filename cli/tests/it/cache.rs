//! The cache of validators, and what happens when cargo cannot fill it.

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
