//! Runs cargo so that the user's settings for their own projects do not reach the validator.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

use anyhow::{Context, Result, anyhow, bail};

use crate::support;

const PROFILE: &str = "validator";
/// How much of cargo's output an error quotes.
const LAST_LINES: usize = 40;

/// Variables that start with one of these would change what is built, or where.
const UNWANTED: [&str; 9] = [
    "CARGO_BUILD_BUILD_DIR",
    "CARGO_BUILD_TARGET",
    "CARGO_INCREMENTAL",
    "CARGO_MAKEFLAGS",
    "CARGO_PROFILE_",
    "CARGO_TARGET_DIR",
    "CARGO_TERM_",
    "RUSTC_WORKSPACE_WRAPPER",
    "RUSTFLAGS",
];

/// Builds `project`, and returns the folder that holds the program.
pub(super) fn build(project: &Path, target: &Path) -> Result<PathBuf> {
    let host = host(project)?;
    let lock_file = project.join("Cargo.lock");
    let mut failure = String::new();
    // The tested versions if they are at hand, or can be had; else any that are at hand.
    for (is_pinned, is_offline) in [(true, true), (true, false), (false, true)] {
        fs::write(&lock_file, if is_pinned { support::LOCK_FILE } else { "version = 4\n" })
            .with_context(|| format!("cannot write {}", lock_file.display()))?;
        let mut command = cargo(project);
        command.args([
            "build",
            "--quiet",
            "--color=never",
            "--profile",
            PROFILE,
            "--target",
            &host,
        ]);
        command.arg("--target-dir").arg(target).args(is_offline.then_some("--offline"));
        let output = command.output().map_err(not_started)?;
        if output.status.success() {
            return Ok(target.join(host).join(PROFILE));
        }
        let text = String::from_utf8_lossy(&output.stderr).into_owned();
        // Other versions would not help a build that began, nor one that was stopped.
        let is_final = text.contains("could not compile") || output.status.code().is_none();
        if is_final || !is_offline {
            failure = text;
        }
        if is_final {
            break;
        }
    }
    let lines: Vec<_> = failure.lines().collect();
    let last = lines[lines.len().saturating_sub(LAST_LINES)..].join("\n");
    bail!("cargo could not build the validator in {}\n{last}", project.display())
}

/// Asked for by name, since the user's configuration may give another default.
fn host(project: &Path) -> Result<String> {
    let output = cargo(project).arg("-vV").output().map_err(not_started)?;
    let text = String::from_utf8_lossy(&output.stdout);
    let host = text.lines().find_map(|line| line.strip_prefix("host: ")).map(str::to_owned);
    host.ok_or_else(|| not_started(io::Error::other(String::from_utf8_lossy(&output.stderr))))
}

fn cargo(project: &Path) -> Command {
    let mut command = Command::new("cargo");
    for (name, _) in env::vars_os() {
        if UNWANTED.iter().any(|start| name.to_string_lossy().starts_with(start)) {
            command.env_remove(name);
        }
    }
    // Set and empty, this overrides flags from configuration files too.
    command.env("CARGO_ENCODED_RUSTFLAGS", "");
    // The data to validate may be on standard input.
    command.current_dir(project).stdin(Stdio::null());
    command
}

fn not_started(error: io::Error) -> anyhow::Error {
    let why = match error.kind() {
        io::ErrorKind::NotFound => "there is no `cargo` on PATH".to_owned(),
        _ => format!("cargo does not run: {error}"),
    };
    anyhow!(
        "the first run with a schema compiles it, but {why}\n\
         install Rust {} or later from https://rustup.rs",
        env!("CARGO_PKG_RUST_VERSION")
    )
}
