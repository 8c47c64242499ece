//! The folder in which validators are built.
//!
//! Each schema is a library crate that stays there, so a program that holds several, or one that
//! is already built for `validate`, only has to be linked.

use std::env::consts::EXE_SUFFIX;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use express_codegen::Output;
use express_validator::StatusLine;

use super::{BUILD, KEYS, Part, cargo, hash, key, lock, upkeep};
use crate::support::{self, RUNTIME, VALIDATOR};
use crate::{files, print};

pub(super) const PROFILES: &str = include_str!("profile.toml");
/// The profile in which a panic unwinds.
pub const UNWINDING: &str = "unwinding";

/// The root of a schema's crate.
pub(super) const LIBRARY: &str = r#"#![allow(warnings)]

mod schema {
    include!("schema.rs");
}

pub use schema::SCHEMA;
"#;

/// The body of `main` in a validator for `validate`.
pub(super) const SERVER: &str = "express_validator::program::serve(&CRATE::SCHEMA)";

/// The Rust for one schema.
pub(super) struct Code {
    /// Unique to the text, so that cargo can never take one crate's output for another's.
    pub name: String,
    text: String,
}

impl Code {
    pub fn of(part: &Part) -> Result<Code> {
        let compiled = part.inputs.compile()?;
        let text = compiled.to_module();
        Ok(Code { name: format!("{:.40}_{}", compiled.root(), hash([text.as_bytes()])), text })
    }
}

/// A schema's crate in the workshop.
pub struct SchemaCrate {
    name: String,
    /// What the user calls it.
    label: String,
    profile: String,
}

/// Rust that makes an `express_validator::Validator` of these.
pub fn validator_expression(crates: &[SchemaCrate]) -> String {
    let pairs = crates.iter().map(|it| format!("(&{}::SCHEMA, {:?}),", it.name, it.profile));
    format!("express_validator::Validator::embedded(&[{}])", pairs.collect::<String>())
}

/// While this lives, no other run builds or prunes.
pub struct Workshop {
    cache: PathBuf,
    _lock: File,
}

impl Workshop {
    /// Waits for the lock, and writes the runtime's sources.
    pub fn open() -> Result<Workshop> {
        let cache = expressc::cache_folder()?;
        let workshop = Workshop { _lock: lock(&cache)?, cache };
        let sources = workshop.cache.join(BUILD).join(support_folder());
        support::for_validators().write(&sources)?;
        files::write(&sources.join(upkeep::LAST_BUILD), b"")?;
        Ok(workshop)
    }

    /// Where a project of this name goes, beside the crates that it uses.
    pub fn project(&self, name: &str) -> PathBuf {
        self.cache.join(BUILD).join(format!("project-{name}"))
    }

    /// Cargo's target folder.
    pub fn target(&self) -> PathBuf {
        self.cache.join(BUILD).join("target")
    }

    /// Writes a crate for each part.
    pub fn schema_crates(&self, parts: &[Part]) -> Result<Vec<SchemaCrate>> {
        let add = |part: &Part| {
            let added = self.add(&Code::of(part)?, part)?;
            // A crate that no key names would be pruned.
            files::write(
                &self.cache.join(KEYS).join(key(&part.inputs, &part.profile.checksums)),
                added.name.as_bytes(),
            )?;
            Ok(added)
        };
        parts.iter().map(add).collect()
    }

    /// The `Cargo.toml` of a project that uses `crates`. `more` follows its dependencies.
    pub fn manifest(&self, package: &str, crates: &[SchemaCrate], more: &str) -> String {
        let mut names: Vec<_> = crates.iter().map(|it| &it.name).collect();
        names.sort();
        names.dedup();
        let (mut paths, mut profiles) = (String::new(), String::new());
        for name in names {
            paths += &format!("{name} = {{ path = \"../{}{name}\" }}\n", upkeep::SCHEMA_CRATE);
            // Most of a first run's time goes here.
            profiles += &format!(
                "\n[profile.validator.package.{name}]\nopt-level = 2\ncodegen-units = 16\n"
            );
        }
        let support = support_folder();
        format!(
            r#"# A workspace of its own, wherever the cache lies.
[workspace]

[package]
name = "{package}"
version = "{}"
edition = "2024"

[dependencies]
{VALIDATOR} = {{ path = "../{support}/{VALIDATOR}" }}
{RUNTIME} = {{ path = "../{support}/{RUNTIME}", default-features = false }}
{paths}{more}

{PROFILES}{profiles}"#,
            env!("CARGO_PKG_VERSION")
        )
    }

    pub(super) fn build_validator(&self, code: &Code, part: &Part, program: &Path) -> Result<()> {
        let added = self.add(code, part)?;
        print::progress(&format!(
            "building a validator for {}; later runs start at once",
            added.label
        ));
        let install = |built: &Path| -> std::io::Result<()> {
            program.parent().map_or(Ok(()), fs::create_dir_all)?;
            File::options().append(true).open(built)?.sync_all()?;
            fs::rename(built, program)
        };
        let install = |built: &Path| {
            install(built).with_context(|| format!("cannot write {}", program.display()))
        };
        self.build(&[added], &SERVER.replace("CRATE", &code.name), None, &install)
    }

    pub(super) fn build_program(
        &self,
        crates: &[SchemaCrate],
        triple: Option<&str>,
        out: &Path,
    ) -> Result<()> {
        let install = |built: &Path| {
            files::write(out, &fs::read(built)?)?;
            Ok(fs::set_permissions(out, fs::metadata(built)?.permissions())?)
        };
        self.build(crates, &format!("{}.main()", validator_expression(crates)), triple, &install)
    }

    fn add(&self, Code { name, text }: &Code, part: &Part) -> Result<SchemaCrate> {
        let mut output = Output::default();
        let runtime =
            format!("path = \"../{}/{RUNTIME}\", default-features = false", support_folder());
        let package = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n");
        output
            .add("Cargo.toml", format!("{package}\n[dependencies]\n{RUNTIME} = {{ {runtime} }}\n"));
        output.add("src/lib.rs", LIBRARY);
        output.add("src/schema.rs", &**text);
        output.write(self.cache.join(BUILD).join(format!("{}{name}", upkeep::SCHEMA_CRATE)))?;
        let root = name.rsplit_once('_').map_or(&**name, |it| it.0);
        let label = part.profile.target.as_deref().unwrap_or(root).to_owned();
        Ok(SchemaCrate { name: name.clone(), label, profile: part.profile.to_json() })
    }

    /// Builds a program whose `main` is `body`, and gives it to `install`.
    fn build(
        &self,
        crates: &[SchemaCrate],
        body: &str,
        triple: Option<&str>,
        install: &dyn Fn(&Path) -> Result<()>,
    ) -> Result<()> {
        let name = format!("main_{}", hash([body.as_bytes()]));
        let (project, mut output) = (self.project(&name), Output::default());
        output.add("Cargo.toml", self.manifest(&name, crates, ""));
        output.add(
            "src/main.rs",
            format!("fn main() -> std::process::ExitCode {{\n    {body}\n}}\n"),
        );
        output.write(&project)?;

        let labels: Vec<_> = crates.iter().map(|it| &*it.label).collect();
        let line = StatusLine::start(&format!("building {:.30}", labels.join(", ")));
        let outputs = cargo::build(&project, &self.target(), triple, &line)?;
        let suffix =
            triple.map_or(EXE_SUFFIX, |it| if it.contains("windows") { ".exe" } else { "" });
        install(&outputs.join(format!("{name}{suffix}")))?;
        // What is left behind only takes space, so failing to remove it is no error.
        _ = fs::remove_dir_all(project);
        upkeep::remove_outputs(&outputs, &name);
        Ok(())
    }
}

fn support_folder() -> String {
    format!("{}{:.16}", upkeep::SUPPORT, support::HASH)
}
