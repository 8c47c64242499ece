//! The cargo project of one validator.

use std::env::consts::EXE_SUFFIX;
use std::fs::{self, File};
use std::path::Path;

use anyhow::{Context, Result};
use express_codegen::{Compiled, Output};

use super::{cargo, hash};
use crate::support::{self, RUNTIME, VALIDATOR};

pub(super) const PROFILE: &str = include_str!("profile.toml");

pub(super) const MAIN: &str = r#"#![allow(warnings)]

mod schema {
    include!("schema.rs");
}

fn main() -> std::process::ExitCode {
    express_validator::main(&schema::SCHEMA)
}
"#;

pub(super) struct Project {
    /// Unique to the code, so that cargo can never take one project's output for another's.
    name: String,
    code: String,
}

impl Project {
    pub fn new(compiled: &Compiled) -> Project {
        let code = compiled.to_module();
        Project { name: format!("{:.40}_{}", compiled.root(), hash([code.as_bytes()])), code }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Builds below `folder`, whose lock the caller holds, and moves the result to `program`.
    pub fn build(&self, folder: &Path, program: &Path) -> Result<()> {
        let support = format!("support-{:.16}", support::HASH);
        support::for_validators().write(folder.join(&support))?;

        let project = folder.join(&self.name);
        let mut files = Output::default();
        files.add("Cargo.toml", self.manifest(&support));
        files.add("src/main.rs", MAIN);
        files.add("src/schema.rs", &*self.code);
        files.write(&project)?;

        let outputs = cargo::build(&project, &folder.join("target"))?;
        let built = outputs.join(format!("{}{EXE_SUFFIX}", self.name));
        install(&built, program).with_context(|| format!("cannot write {}", program.display()))?;
        self.tidy(&project, &outputs);
        Ok(())
    }

    fn manifest(&self, support: &str) -> String {
        let name = &self.name;
        format!(
            r#"[package]
name = "{name}"
edition = "2024"

# A workspace of its own, wherever the cache lies.
[workspace]

[dependencies]
{RUNTIME} = {{ path = "../{support}/{RUNTIME}" }}
{VALIDATOR} = {{ path = "../{support}/{VALIDATOR}" }}

{PROFILE}"#
        )
    }

    /// What is left behind only takes space, so failing to remove it is no error.
    fn tidy(&self, project: &Path, outputs: &Path) {
        _ = fs::remove_dir_all(project);
        let folders = ["", "deps", ".fingerprint"].map(|it| fs::read_dir(outputs.join(it)));
        for entry in folders.into_iter().flatten().flatten().flatten() {
            if entry.file_name().to_string_lossy().starts_with(&self.name) {
                _ = fs::remove_file(entry.path()).or_else(|_| fs::remove_dir_all(entry.path()));
            }
        }
    }
}

fn install(built: &Path, program: &Path) -> std::io::Result<()> {
    program.parent().map_or(Ok(()), fs::create_dir_all)?;
    File::options().append(true).open(built)?.sync_all()?;
    fs::rename(built, program)
}
