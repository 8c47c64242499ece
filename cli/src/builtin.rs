//! Validation with the two PLIB schemas that are built in.

use std::ops::Range;

use anyhow::{Context, Result};
use express_runtime::part21::{Exchange, ProblemKind};
use express_runtime::{Population, ReadOptions, Schema};
use express_validator::{
    Finding, Header, Job, Options, Subject, Target, Verdict, printable, quoted,
};
use plib::ontoml::{Document, is_ontoml};

use expressc::Manifest;

use crate::cache;

/// The target whose model OntoML follows.
pub const ONTOML: &str = "plib_core_ed2";

/// Each target that is built in, with the published one that it stands in for.
static SCHEMAS: [(&str, &Schema, &str); 2] = [
    ("plib_core", &plib_core::SCHEMA, "liim25"),
    (ONTOML, &plib_core_ed2::SCHEMA, "dictionary-ed2"),
];

/// The target for a file whose header chooses none. It finds out why, and says so.
pub fn default_target(manifest: &Manifest) -> Result<&expressc::Target> {
    manifest.target(SCHEMAS[0].0).context("targets.toml lacks the built-in schema")
}

/// Gives the findings of other checks, or else why there is no verdict.
type More<'a> = &'a dyn Fn(&Exchange) -> Result<Vec<Finding>, String>;

pub struct BuiltIn(pub Target);

impl BuiltIn {
    /// `None` unless `target` is built in.
    pub fn new(target: &expressc::Target) -> Result<Option<BuiltIn>> {
        let Some(&(name, schema, published)) = SCHEMAS.iter().find(|it| it.0 == target.name) else {
            return Ok(None);
        };
        let mut profile = cache::profile(target)?;
        profile.note = Some(format!(
            "{name} is built in, and is not ISO's listing. For that, run:\n  \
             expressc fetch {published} && expressc validate {{file}} --schema {published}"
        ));
        Ok(Some(BuiltIn(Target::new(schema, profile))))
    }

    pub fn examine(&self, mut job: Job, options: &Options, more: More<'_>) -> Verdict {
        let BuiltIn(target) = self;
        let bytes = match target.load(&mut job, options) {
            Ok(bytes) => bytes,
            Err(verdict) => return *verdict,
        };
        if is_ontoml(&bytes) && target.name() == ONTOML {
            return self.examine_xml(job, bytes, options, more);
        }
        let population = match target.read(bytes, options) {
            Ok(population) => population,
            Err(reason) => return target.refuse(&job, reason),
        };
        if let Some(reason) = self.objection(&job, population.file()) {
            return Verdict::refused(&job.name(), target.schema.name(), None, reason);
        }
        match more(population.file()) {
            Ok(findings) => job.added = findings,
            Err(reason) => return target.refuse(&job, reason),
        }
        target.validate(job, population, options)
    }

    fn examine_xml(
        &self,
        mut job: Job,
        bytes: Vec<u8>,
        options: &Options,
        more: More<'_>,
    ) -> Verdict {
        let mut target = self.0.clone();
        let mut reading = ReadOptions::default();
        reading.jobs = options.checks.jobs;
        reading.encoding = match options.named_encoding() {
            Ok(encoding) => encoding,
            Err(reason) => return target.refuse(&job, reason),
        };
        let document = Document::read(bytes, &reading);
        match more(document.population().file()) {
            Ok(findings) => job.added = findings,
            Err(reason) => return target.refuse(&job, reason),
        }
        let report = document.validate(&options.checks);
        target.profile.note = Some(format!("{ONTOML} is built in, and is not ISO's listing"));
        target.judge(job, Box::new(Converted(document)), report, options)
    }

    /// Why a file that came here for want of a better choice gets no verdict.
    fn objection(&self, job: &Job, file: &Exchange) -> Option<String> {
        // What is not Part 21 is invalid under any schema, and the report says what it seems to be.
        if job.is_forced || file.is_foreign() {
            return None;
        }
        let (BuiltIn(Target { schema, profile, .. }), name) = (self, job.name());
        let damage = file.problems().iter().find(|it| it.kind == ProblemKind::Syntax);
        let is_declared =
            |keyword| schema.tables().types.iter().any(|it| it.keyword == Some(keyword));
        let what = match (Header::of(file), damage) {
            (Some(header), _) if header.choose([(schema.name(), profile)]).is_some() => {
                return None;
            }
            (Some(header), _) => format!("{name} is for {header}, which is none of the targets"),
            // The header is lost, but nothing suggests another schema.
            (None, Some(_)) if entities(file).all(is_declared) => return None,
            (None, Some(damage)) => {
                let at = file.cursor().position(damage.range.start);
                format!(
                    "{name}:{}:{}: {}; the header names no schema",
                    at.line, at.column, damage.message
                )
            }
            (None, None) => format!("the header of {name} names no schema"),
        };
        Some(format!(
            "{}. Run:\n  expressc validate {} --schema SCHEMA.exp\n\
             or give a target as the schema; `expressc fetch --list` shows them",
            printable(&what),
            quoted(&name)
        ))
    }
}

/// OntoML as instances, with the places that they came from.
struct Converted(Document);

impl Subject for Converted {
    fn population(&self) -> &Population {
        self.0.population()
    }

    fn source(&self) -> &[u8] {
        self.0.source()
    }

    fn range_of(&self, instance: u64) -> Option<Range<usize>> {
        self.0.range_of(instance)
    }

    fn has_ids(&self) -> bool {
        false
    }

    fn identifier(&self, finding: &express_runtime::Finding) -> Option<&str> {
        self.0.identifier(finding)
    }
}

/// The entity names that the file's instances use, in upper case.
fn entities(file: &Exchange) -> impl Iterator<Item = &str> {
    let mut is_used = vec![false; file.shapes().len()];
    file.records().iter().for_each(|record| is_used[record.shape()] = true);
    let shapes = file.shapes().iter().zip(is_used).filter(|it| it.1);
    shapes.flat_map(|(shape, _)| &shape.parts).map(|&(name, _)| file.name(name))
}
