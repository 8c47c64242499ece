//! Runs cargo so that the user's settings for their own projects do not reach the validator.

use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, anyhow, bail};
use express_validator::StatusLine;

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

/// Builds `project` for `triple`, or else this machine, and returns the folder that holds the program.
pub(super) fn build(
    project: &Path,
    target: &Path,
    triple: Option<&str>,
    line: &StatusLine,
) -> Result<PathBuf> {
    let triple = triple.map_or_else(|| host(project), |it| Ok(it.to_owned()))?;
    let lock_file = project.join("Cargo.lock");
    let mut failure = String::new();
    // The tested versions if they are at hand, or can be had; else any that are at hand.
    for (is_pinned, is_offline) in [(true, true), (true, false), (false, true)] {
        fs::write(&lock_file, if is_pinned { support::LOCK_FILE } else { "version = 4\n" })
            .with_context(|| format!("cannot write {}", lock_file.display()))?;
        let mut cargo = command("cargo", project);
        cargo.args(["build", "--color=never", "--profile", PROFILE, &format!("--target={triple}")]);
        cargo.arg("--target-dir").arg(target).args(is_offline.then_some("--offline"));
        let (status, text) = follow(&mut cargo, line).map_err(not_started)?;
        if status.success() {
            return Ok(target.join(triple).join(PROFILE));
        }
        // Other versions would not help a build that began, nor one that was stopped.
        let is_final = text.contains("could not compile") || status.code().is_none();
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

/// Runs cargo, showing which crate it is at. Returns the rest of what it said.
fn follow(cargo: &mut Command, line: &StatusLine) -> io::Result<(ExitStatus, String)> {
    let (mut child, mut text) =
        (cargo.stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?, String::new());
    let pipe = child.stderr.take().ok_or(io::ErrorKind::BrokenPipe)?;
    for said in BufReader::new(pipe).split(b'\n').map_while(Result::ok) {
        let said = String::from_utf8_lossy(&said);
        match said.split_whitespace().collect::<Vec<_>>()[..] {
            ["Compiling", name, ..] => line.show(format!("compiling {name}")),
            ["Downloading" | "Downloaded", ..] => line.show("downloading crates".to_owned()),
            _ => text.extend([&*said, "\n"]),
        }
    }
    Ok((child.wait()?, text))
}

/// Asked for by name, since the user's configuration may give another default.
fn host(project: &Path) -> Result<String> {
    let output = command("cargo", project).arg("-vV").output().map_err(not_started)?;
    let text = String::from_utf8_lossy(&output.stdout);
    let host = text.lines().find_map(|line| line.strip_prefix("host: ")).map(str::to_owned);
    host.ok_or_else(|| not_started(io::Error::other(String::from_utf8_lossy(&output.stderr))))
}

/// Cargo, or a `program` that runs it, in `project` and without the user's settings.
pub fn command(program: &str, project: &Path) -> Command {
    let mut command = Command::new(program);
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
