//! A schema to compile into a validator, with the profile that the validator gets at run time.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use express_codegen::{Builder, Inputs, Source};
use express_validator::{Profile, Topic};
use expressc::{Listings, Manifest, Target, bundled_file, sha256};
use serde::Deserialize;

use crate::schema::{self, SchemaOptions, Selection};

pub struct Part {
    pub inputs: Inputs,
    pub profile: Profile,
}

/// A file below `schemas/guides/`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Guide {
    #[serde(default)]
    topic: Vec<GuideTopic>,
    #[serde(default)]
    requires: BTreeMap<String, String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GuideTopic {
    name: String,
    /// Patterns, with spaces between.
    covers: String,
}

impl Part {
    /// What one SCHEMA argument names.
    pub fn select(schema: &Path, options: &SchemaOptions) -> Result<Part> {
        Part::new(options.select(&[PathBuf::from(schema)])?, options)
    }

    /// A target with its amendments, whatever files have its name.
    pub fn of_target(target: &Target, options: &SchemaOptions) -> Result<Part> {
        let builder =
            Manifest::bundled()?.add_files(target, &Listings::new(None), Builder::new())?;
        let builder = target.add_amendments(builder)?.root(&target.root);
        Part::new(Selection { builder, target: Some(target.clone()) }, options)
    }

    pub fn new(Selection { builder, target }: Selection, options: &SchemaOptions) -> Result<Part> {
        let inputs = schema::read(builder.types(false).rule_lines(true))?;
        let manifest = Manifest::bundled()?;
        let listings = target.iter().flat_map(|it| &it.files).map(|it| &*manifest.sha256[it]);
        let checksums = checksums(&inputs, &listings.collect::<Vec<_>>());
        let is_whole = inputs.schemas().len() == 1 && options.root.is_none();
        let published = checksums
            .first()
            .filter(|_| is_whole)
            .and_then(|it| manifest.target_of_listing(it.split_once(' ')?.0));
        let mut profile = match (&target, published) {
            (Some(target), _) => profile(target)?,
            (None, Some(target)) => as_published(target)?,
            (None, None) => Profile::default(),
        };
        // A sentence says what a rule should require, which the published text may not.
        if options.no_amendments || target.is_none() {
            profile.requires.clear();
        }
        profile.checksums = checksums;
        Ok(Part { inputs, profile })
    }
}

/// What a header is matched against. Unlike the rest of a profile, it needs no file read.
pub fn header_profile(target: &Target) -> Profile {
    let mut profile = Profile::default();
    profile.target = Some(target.name.clone());
    profile.headers.clone_from(&target.headers);
    profile.editions.clone_from(&target.editions);
    profile.assumed.clone_from(&target.assumed);
    profile
}

/// All that `schemas/` has on a target, besides its EXPRESS.
pub fn profile(target: &Target) -> Result<Profile> {
    let read =
        |path: &str| bundled_file(path).with_context(|| format!("there is no schemas/{path}"));
    let mut profile = header_profile(target);
    for path in target.guides.iter().map(|name| format!("guides/{name}")) {
        let guide: Guide = serde_json::from_str(read(&format!("{path}.json"))?)
            .with_context(|| format!("in schemas/{path}"))?;
        profile.requires.extend(guide.requires);
        profile.topics.extend(guide.topic.into_iter().map(|GuideTopic { name, covers }| {
            Topic::new(name, covers.split_whitespace().map(str::to_owned).collect())
        }));
    }
    if let Some(name) = &target.short_names {
        profile.short_names = Some(read(&format!("short_names/{name}"))?.to_owned());
    }
    profile.classes = target.classes.as_deref().map(read).transpose()?.map(str::to_owned);
    Ok(profile)
}

/// For a target's listing that was given as a file, and so is used as it stands.
fn as_published(target: &Target) -> Result<Profile> {
    let (mut profile, name) = (profile(target)?, &target.name);
    (profile.target, profile.classes) = (None, None);
    if !target.amendments.is_empty() {
        profile.note =
            Some(format!("this listing has faults of its own, which `--schema {name}` amends"));
    }
    Ok(profile)
}

/// A line for each source, as `sha256sum` prints it. The last schemas may be a target's listings,
/// which were found by the checksums in `verified`, and so need no second hash.
pub(super) fn checksums(inputs: &Inputs, verified: &[&str]) -> Vec<String> {
    let first_listing = inputs.schemas().len() - verified.len();
    let line = |(at, source): (usize, &Source)| {
        let known = at.checked_sub(first_listing).and_then(|at| verified.get(at));
        let checksum = known.map_or_else(|| sha256(&source.bytes), |&it| it.to_owned());
        debug_assert_eq!(checksum, sha256(&source.bytes));
        format!("{checksum}  {}", file_name(&source.name))
    };
    inputs.schemas().iter().chain(inputs.amendments()).enumerate().map(line).collect()
}

fn file_name(path: &str) -> String {
    Path::new(path).file_name().unwrap_or_default().to_string_lossy().into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_target_has_its_guides_and_each_sentence_is_one() {
        for target in Manifest::bundled().unwrap().targets {
            let profile = profile(&target).unwrap();
            assert_eq!(profile.topics.is_empty(), target.guides.is_empty(), "{}", target.name);
            for (rule, sentence) in profile.requires {
                assert!(rule.contains('.') && rule == rule.to_lowercase(), "{rule}");
                assert!(sentence.ends_with('.') && !sentence.contains(". "), "{rule}");
            }
        }
    }
}
