//! `schemas/targets.toml`: the schemas that can be given by name.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use anyhow::{Context, Result, ensure};
use express_codegen::{Builder, Source};
use serde::Deserialize;

use crate::Listings;

const FORMAT: u32 = 1;
/// That of the few published listings that are not Unicode.
const LISTING_ENCODING: &str = "windows-1252";

/// The files below `schemas/`. The manifest and each guide are there as `PATH.json` too.
static SCHEMAS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/schemas.rs"));

/// The text of a file below `schemas/`, as it was when this was built.
pub fn bundled_file(path: &str) -> Option<&'static str> {
    SCHEMAS.iter().find(|file| file.0 == path).map(|file| file.1)
}

/// All the targets.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Manifest {
    format: u32,
    /// The address below which the listings are published.
    pub url: String,
    /// In the order written.
    #[serde(rename = "target")]
    pub targets: Vec<Target>,
    /// The SHA-256 of each listing, by its path.
    pub sha256: BTreeMap<String, String>,
}

/// A schema that has a name.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Target {
    /// What to give as SCHEMA.
    pub name: String,
    /// What it is, in a line.
    pub description: String,
    /// Its root schema.
    pub root: String,
    /// The folder below `schemas/` that holds its sources, if they are our own.
    pub bundled: Option<String>,
    /// Another such folder, which gives each source file that `bundled` lacks. Its root is left
    /// out.
    pub shares: Option<String>,
    /// The paths of its listings.
    #[serde(default)]
    pub files: Vec<String>,
    /// Its amendment files, below `schemas/amendments/`, in order.
    #[serde(default)]
    pub amendments: Vec<String>,
    /// What data files call it in their headers, besides the root's name.
    #[serde(default)]
    pub headers: Vec<String>,
    /// The address below which its listings are published, if it is not the manifest's.
    pub url: Option<String>,
    /// How its object identifiers start, where other editions have the same name.
    #[serde(default)]
    pub editions: Vec<String>,
    /// Bare or draft names that are taken to mean it. `A + B` is a header with both.
    #[serde(default)]
    pub assumed: Vec<String>,
    /// Its files of topics and sentences, below `schemas/guides/`. A later sentence wins.
    #[serde(default)]
    pub guides: Vec<String>,
    /// Its table of short entity names, below `schemas/short_names/`.
    pub short_names: Option<String>,
    /// Its table of conformance classes, below `schemas/`.
    pub classes: Option<String>,
}

impl Manifest {
    /// The manifest that is built in.
    ///
    /// # Errors
    ///
    /// If it is malformed.
    pub fn bundled() -> Result<Manifest> {
        static PARSED: OnceLock<Manifest> = OnceLock::new();
        if let Some(parsed) = PARSED.get() {
            return Ok(parsed.clone());
        }
        let read = || {
            serde_json::from_str::<Manifest>(bundled_file("targets.toml.json").unwrap_or_default())?
                .checked()
        };
        let parsed = read().context("in targets.toml")?;
        Ok(PARSED.get_or_init(|| parsed).clone())
    }

    /// Reads a manifest.
    ///
    /// # Errors
    ///
    /// If it is malformed, or gives no checksum for one of its files.
    pub fn parse(text: &str) -> Result<Manifest> {
        toml::from_str::<Manifest>(text)?.checked()
    }

    fn checked(self) -> Result<Manifest> {
        ensure!(self.format == FORMAT, "this version reads only format {FORMAT}");
        for file in self.targets.iter().flat_map(|target| &target.files) {
            ensure!(self.sha256.contains_key(file), "{file} has no entry under [sha256]");
        }
        Ok(self)
    }

    /// The target of this name.
    pub fn target(&self, name: &str) -> Option<&Target> {
        self.targets.iter().find(|target| target.name.eq_ignore_ascii_case(name))
    }

    /// The names of the targets, for a message.
    pub fn names(&self) -> String {
        self.targets.iter().map(|target| target.name.as_str()).collect::<Vec<_>>().join(", ")
    }

    /// The first target whose only listing has this SHA-256.
    pub fn target_of_listing(&self, checksum: &str) -> Option<&Target> {
        let is_it = |file: &String| self.sha256[file] == checksum;
        self.targets.iter().find(|target| matches!(&target.files[..], [file] if is_it(file)))
    }

    /// Adds a target's schema files to `builder`, but neither its root nor its amendments.
    ///
    /// # Errors
    ///
    /// If a listing is missing or altered. The message says how to get it.
    pub fn add_files(&self, target: &Target, from: &Listings, mut to: Builder) -> Result<Builder> {
        for (path, text) in target.bundled_sources() {
            to = to.schema_source(Source::new(format!("schemas/{path}"), text));
        }
        for file in &target.files {
            let name = &target.name;
            let source = from.find(file, &self.sha256[file])?.with_context(|| {
                format!(
                    "{name} needs the listing {file}\n\
                     run `expressc fetch {name}`, or set EXPRESS_LISTINGS to a folder that holds it"
                )
            })?;
            to = to.schema_source(source.with_encoding(LISTING_ENCODING)?);
        }
        Ok(to)
    }
}

impl Target {
    /// The path and the text of each of its own sources.
    fn bundled_sources(&self) -> Vec<(&'static str, &'static str)> {
        let within = |folder: &Option<String>| -> Vec<(&str, &str, &str)> {
            let named = SCHEMAS.iter().filter_map(|&(path, text)| {
                let name = path.strip_prefix(folder.as_deref()?)?.strip_prefix('/')?;
                Some((name.strip_suffix(".exp")?, path, text))
            });
            named.collect()
        };
        let (own, mut shared) = (within(&self.bundled), within(&self.shares));
        shared.retain(|&(name, ..)| {
            Some(name) != self.shares.as_deref() && own.iter().all(|it| it.0 != name)
        });
        own.into_iter().chain(shared).map(|(_, path, text)| (path, text)).collect()
    }

    /// Adds this target's amendments to `builder`.
    ///
    /// # Errors
    ///
    /// If the manifest names a file that is not there.
    pub fn add_amendments(&self, mut builder: Builder) -> Result<Builder> {
        for name in &self.amendments {
            let path = format!("amendments/{name}");
            let text =
                bundled_file(&path).with_context(|| format!("there is no schemas/{path}"))?;
            builder = builder.amendment_source(Source::new(format!("schemas/{path}"), text));
        }
        Ok(builder)
    }

    /// Whether a data file whose header gives `name` is meant for this target.
    pub fn answers_to(&self, name: &str) -> bool {
        self.headers.iter().chain([&self.root]).any(|it| it.eq_ignore_ascii_case(name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_manifest_needs_none_of_the_optional_keys() {
        let text = "format = 1\nurl = 'u'\n[sha256]\n'a.exp' = '00'\n\
                    [[target]]\nname = 'a'\ndescription = ''\nroot = 'r'\nfiles = ['a.exp']";
        assert_eq!(Manifest::parse(text).unwrap().target_of_listing("00").unwrap().name, "a");
    }

    #[test]
    fn every_amendment_is_there_and_belongs_to_a_target() {
        let targets = Manifest::bundled().unwrap().targets;
        let mut named: Vec<_> = targets.iter().flat_map(|it| &it.amendments).collect();
        named.sort();
        named.dedup();
        let shipped: Vec<_> =
            SCHEMAS.iter().filter_map(|it| it.0.strip_prefix("amendments/")).collect();
        assert_eq!(named, shipped);
    }
}
