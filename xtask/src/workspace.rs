//! Places in and beside the repository.

use std::env;
use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use expressc::Listings;

/// The repository's root.
pub fn root() -> PathBuf {
    // Cargo sets this at run time too, which stays right if the checkout is moved.
    let built_in = || env!("CARGO_MANIFEST_DIR").into();
    let xtask = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_else(built_in));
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

/// A folder for what tasks keep between runs.
pub fn target() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into())).join("xtask")
}

/// The cargo that runs this task, in the repository's root.
pub fn cargo() -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(root());
    command
}

/// Runs a release build of xtask with the same arguments, and exits as it does.
pub fn optimised_xtask() -> Result<()> {
    let mut run = cargo();
    run.args(["run", "--quiet", "--release", "--package", "xtask", "--"])
        .args(env::args_os().skip(1));
    std::process::exit(run.status()?.code().unwrap_or(1))
}

/// The program to try: `$EXPRESSC`, else a fresh release build.
pub fn program() -> Result<PathBuf> {
    if let Some(program) = env::var_os("EXPRESSC") {
        return Ok(path::absolute(program)?);
    }
    let mut build = cargo();
    build.args([
        "build",
        "--release",
        "-p",
        "expressc",
        "--message-format=json-render-diagnostics",
    ]);
    let output = build.stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "expressc does not build");
    let executable = |line: &str| {
        Some(serde_json::from_str::<serde_json::Value>(line).ok()?["executable"].as_str()?.into())
    };
    str::from_utf8(&output.stdout)?.lines().find_map(executable).context("cargo built no program")
}
