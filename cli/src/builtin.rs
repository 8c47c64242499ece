//! Validation with `plib_core`, which is built in. It gives no verdict on what it does not cover.

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use express_runtime::part21::{Exchange, LineCursor, ProblemKind};
use express_validator::{Scope, Settings, Status, printable};
use expressc::{Manifest, Target};

/// The target that is built in.
pub const NAME: &str = "plib_core";
/// The target that it stands in for.
const PUBLISHED: &str = "liim25";
/// The entities of [`PUBLISHED`] that [`NAME`] lacks, one a line.
const OUT_OF_SCOPE: &str = "plib_core/out_of_scope.txt";
const MOST_NAMED: usize = 12;

/// Why the built-in schema is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chosen {
    /// No schema was given, so a file's header must ask for it.
    ByHeader,
    /// `--schema plib_core`
    ByUser,
}

pub fn validate(mut settings: Settings, chosen: Chosen) -> Result<Status> {
    let manifest = Manifest::bundled()?;
    let target = manifest.target(NAME).context("targets.toml lacks the built-in schema")?;
    let out_of_scope = expressc::bundled_file(OUT_OF_SCOPE).context(OUT_OF_SCOPE)?;
    settings.schema_aliases.clone_from(&target.headers);
    let scope = BuiltIn { manifest: &manifest, target, out_of_scope, chosen };
    Ok(express_validator::run(&plib_core::SCHEMA, &settings, &scope))
}

struct BuiltIn<'a> {
    manifest: &'a Manifest,
    target: &'a Target,
    out_of_scope: &'a str,
    chosen: Chosen,
}

impl Scope for BuiltIn<'_> {
    fn admit(&self, name: &str, file: &Exchange) -> Result<Option<String>, String> {
        // It is invalid under any schema, and the report says what it seems to be.
        if file.is_foreign() {
            return Ok(None);
        }
        if self.chosen == Chosen::ByHeader {
            self.check_header(name, file)?;
        }
        self.check_entities(name, file)?;
        let command = command(name, PUBLISHED);
        Ok(Some(format!(
            "{NAME} is built in, and is not ISO's listing. For that, run:\n  {command}"
        )))
    }
}

impl BuiltIn<'_> {
    fn check_header(&self, name: &str, file: &Exchange) -> Result<(), String> {
        let (headers, shown) = (file.schema_names(), printable(name));
        let is_for = |target: &Target| headers.iter().any(|header| target.answers_to(header));
        let damage = file.problems().iter().find(|it| it.kind == ProblemKind::Syntax);
        let what = match (&headers[..], damage) {
            _ if is_for(self.target) => return Ok(()),
            // The header is lost, but nothing suggests another schema.
            ([], Some(_)) if entities(file).all(is_declared) => return Ok(()),
            ([], Some(damage)) => {
                let at = LineCursor::new(file.source()).position(damage.range.start);
                let (line, column, why) = (at.line, at.column, printable(&damage.message));
                format!("{shown}:{line}:{column}: {why}; the header names no schema")
            }
            ([], None) => format!("the header of {shown} names no schema"),
            _ => format!(
                "{shown} is for {:.200}, which is not built in",
                printable(&headers.join(", "))
            ),
        };
        let command = match self.manifest.targets.iter().find(|target| is_for(target)) {
            Some(target) => command(name, &target.name),
            None => format!("expressc validate {} --schema SCHEMA.exp", quoted(name)),
        };
        Err(format!("{what}. Run:\n  {command}"))
    }

    fn check_entities(&self, name: &str, file: &Exchange) -> Result<(), String> {
        let outside: BTreeSet<_> = self.out_of_scope.lines().map(str::trim).collect();
        let used = entities(file).map(str::to_ascii_lowercase);
        let used: BTreeSet<_> = used.filter(|it| outside.contains(it.as_str())).collect();
        if used.is_empty() {
            return Ok(());
        }
        let mut names = used.iter().take(MOST_NAMED).cloned().collect::<Vec<_>>().join(", ");
        if used.len() > MOST_NAMED {
            names = format!("{names} and {} more", used.len() - MOST_NAMED);
        }
        let (shown, command) = (printable(name), command(name, PUBLISHED));
        Err(format!(
            "{shown} is neither valid nor invalid under {NAME}, which does not cover {names}. \
             For ISO's listing, run:\n  {command}"
        ))
    }
}

/// The entity names that the file's instances use, in upper case.
fn entities(file: &Exchange) -> impl Iterator<Item = &str> {
    let mut is_used = vec![false; file.shapes().len()];
    file.records().iter().for_each(|record| is_used[record.shape()] = true);
    let shapes = file.shapes().iter().zip(is_used).filter(|it| it.1);
    shapes.flat_map(|(shape, _)| &shape.parts).map(|&(name, _)| file.name(name))
}

fn is_declared(keyword: &str) -> bool {
    plib_core::SCHEMA.tables().types.iter().any(|it| it.keyword == Some(keyword))
}

fn command(file: &str, target: &str) -> String {
    format!("expressc fetch {target} && expressc validate {} --schema {target}", quoted(file))
}

/// A file's name as a POSIX shell needs it.
fn quoted(name: &str) -> String {
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || "-_./:+,@".contains(c));
    if is_plain { name.to_owned() } else { format!("'{}'", printable(name).replace('\'', r"'\''")) }
}
