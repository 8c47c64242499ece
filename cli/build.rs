//! Embeds what the installed program needs from the rest of the workspace.
//!
//! `bundle/` holds links to it, which `cargo package` follows.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use sha2::{Digest, Sha256};
use toml::{Table, Value};

type Result<T> = std::result::Result<T, Box<dyn Error>>;
/// Paths, separated by `/`, with their texts.
type Files = Vec<(String, String)>;

/// The crates that generated code links.
const SUPPORT: [&str; 3] = ["express-part21", "express-runtime", "express-validator"];
/// The crates that decide what code is generated.
const COMPILER: [&str; 3] = ["express-parser", "express-sema", "express-codegen"];

fn main() -> Result<()> {
    let root: Table = fs::read_to_string(linked("workspace.toml"))?.parse()?;
    let (mut support, mut compiler, mut schemas) = (Files::new(), Files::new(), Files::new());
    for name in SUPPORT {
        let manifest = fs::read_to_string(linked(&format!("{name}.toml")))?.parse()?;
        support.push((format!("{name}/Cargo.toml"), standalone(&manifest, &root["workspace"])));
        collect(&linked(name), &format!("{name}/src/"), &["rs"], &mut support)?;
    }
    for name in COMPILER {
        collect(&linked(name), &format!("{name}/"), &["rs", "pest"], &mut compiler)?;
    }
    collect(&linked("schemas"), "", &["csv", "exp", "toml", "txt"], &mut schemas)?;
    // Every run reads these, and JSON takes a fifth of TOML's time.
    for (path, text) in schemas.clone() {
        if path == "targets.toml" || path.starts_with("guides/") {
            let table: Table = text.parse().map_err(|why| format!("in schemas/{path}: {why}"))?;
            schemas.push((format!("{path}.json"), serde_json::to_string(&table)?));
        }
    }

    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    fs::write(out.join("support.rs"), format!("&{support:?}"))?;
    fs::write(out.join("schemas.rs"), format!("&{schemas:?}"))?;
    fs::write(out.join("workspace.lock"), fs::read(linked("workspace.lock"))?)?;
    for (name, files) in [("SUPPORT_HASH", support), ("COMPILER_HASH", compiler)] {
        println!("cargo::rustc-env={name}={:x}", Sha256::digest(format!("{files:?}")));
    }
    Ok(())
}

/// Where an entry of `bundle/` leads.
fn linked(name: &str) -> PathBuf {
    let path = Path::new("bundle").join(name);
    // Where there are no symbolic links, git writes a link as a file that holds its target.
    let target = fs::read_to_string(&path).ok().filter(|text| text.starts_with("../"));
    let path = target.map_or(path, |target| Path::new("bundle").join(target));
    println!("cargo::rerun-if-changed={}", path.display());
    path
}

fn collect(folder: &Path, prefix: &str, extensions: &[&str], files: &mut Files) -> Result<()> {
    let entries = fs::read_dir(folder)?.map(|entry| entry.map(|entry| entry.file_name()));
    let mut names = entries.collect::<std::io::Result<Vec<_>>>()?;
    names.sort();
    for name in names {
        let (path, name) = (folder.join(&name), name.to_string_lossy());
        if path.join("Cargo.toml").exists() {
            // Another package, which `cargo package` leaves out too.
        } else if path.is_dir() {
            collect(&path, &format!("{prefix}{name}/"), extensions, files)?;
        } else if !name.starts_with('.')
            && extensions.iter().any(|it| path.extension() == Some(it.as_ref()))
        {
            let text = fs::read_to_string(path)?.replace("\r\n", "\n");
            files.push((format!("{prefix}{name}"), text));
        }
    }
    Ok(())
}

/// A manifest with nothing inherited and no tests, for a crate that lies beside its siblings.
fn standalone(manifest: &Table, workspace: &Value) -> String {
    let mut result = toml::toml! { lib = { test = false, doctest = false } };
    result.extend(manifest.get("features").map(|it| ("features".to_owned(), it.clone())));
    for section in ["package", "dependencies"] {
        result.insert(section.to_owned(), resolved(&manifest[section], &workspace[section]));
    }
    let mut platforms =
        manifest.get("target").and_then(Value::as_table).cloned().unwrap_or_default();
    for (_, platform) in &mut platforms {
        if let Some(entries) = platform.get_mut("dependencies") {
            *entries = resolved(entries, &workspace["dependencies"]);
        }
    }
    result.insert("target".to_owned(), platforms.into());
    result.to_string()
}

fn resolved(section: &Value, shared: &Value) -> Value {
    let mut entries = section.as_table().cloned().unwrap_or_default();
    for (key, value) in &mut entries {
        if value.as_table_mut().and_then(|it| it.remove("workspace")).is_some() {
            *value = inherit(value, &shared[key.as_str()]);
        }
        if let Some(path) = value.get_mut("path") {
            *path = format!("../{key}").into();
        }
    }
    entries.into()
}

fn inherit(own: &Value, shared: &Value) -> Value {
    let Some(own) = own.as_table().filter(|own| !own.is_empty()) else { return shared.clone() };
    let version = || Table::from_iter([("version".to_owned(), shared.clone())]);
    let mut merged = shared.as_table().cloned().unwrap_or_else(version);
    for (key, value) in own {
        match (merged.get_mut(key), value) {
            (Some(Value::Array(features)), Value::Array(more)) => features.extend_from_slice(more),
            _ => _ = merged.insert(key.clone(), value.clone()),
        }
    }
    merged.into()
}
