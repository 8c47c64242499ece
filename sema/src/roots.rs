//! Chooses the root, and the schemas that it reaches.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use express_parser::{Diagnostic, Sources, ast};

use crate::model::SchemaId;
use crate::{report, suggest};

/// More names than these would hide the message.
const MOST_LISTED: usize = 12;

/// The schemas to analyze, sorted by name so that the order of files does not matter.
pub(crate) struct Selection<'a> {
    pub reached: Vec<&'a ast::Schema>,
    pub root: Result<SchemaId, RootError>,
}

type Copies<'a> = BTreeMap<&'a str, Vec<&'a ast::Schema>>;

pub(crate) fn select<'a>(
    sources: &Sources,
    schemas: &'a [ast::Schema],
    root: Option<&str>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Selection<'a> {
    let mut copies = Copies::new();
    for schema in schemas {
        copies.entry(&schema.name.key).or_default().push(schema);
    }
    let root_key = match root {
        Some(name) => named_root(&copies, name),
        None => inferred_root(&copies),
    };
    match (root, &root_key) {
        (Some(_), Ok(key)) => {
            let reached = reach(&copies, key);
            copies.retain(|key, _| reached.contains(key));
        }
        (Some(_), Err(_)) => copies.clear(),
        (None, _) => {}
    }
    for same_name in copies.values() {
        for copy in &same_name[1..] {
            diagnostics.push(repeated(sources, same_name[0], copy));
        }
    }
    Selection {
        reached: copies.values().map(|same_name| same_name[0]).collect(),
        root: root_key.map(|key| SchemaId(copies.range(..key).count() as u32)),
    }
}

/// Why no root could be chosen.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RootError {
    /// No schema was given.
    NoSchema,
    /// No root was named, and several schemas could be it.
    Ambiguous {
        /// The schemas that no other imports, or all of them if each is imported.
        candidates: Vec<String>,
    },
    /// No schema has the name that was asked for.
    Unknown {
        /// The name that was asked for.
        name: String,
        /// The names of all the schemas.
        known: Vec<String>,
    },
}

impl fmt::Display for RootError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            RootError::NoSchema => write!(f, "there is no schema"),
            RootError::Ambiguous { candidates } => {
                write!(f, "the root could be any of: {}", some_of(candidates))
            }
            RootError::Unknown { name, known } => {
                write!(f, "no schema is named `{}`", name.escape_debug())?;
                match suggest::did_you_mean(name, known.iter().map(String::as_str)) {
                    Some(help) => write!(f, "; {help}"),
                    None if known.is_empty() => Ok(()),
                    None if known.len() <= MOST_LISTED => {
                        write!(f, "; the schemas are: {}", known.join(", "))
                    }
                    None => {
                        let alike = suggest::most_alike(name, known.iter().map(String::as_str), 3);
                        write!(f, "; did you mean `{}`?", alike.join("`, `"))
                    }
                }
            }
        }
    }
}

impl std::error::Error for RootError {}

fn some_of(names: &[String]) -> String {
    match names.split_at_checked(MOST_LISTED) {
        Some((shown, rest @ [_, ..])) => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

fn named_root<'a>(copies: &Copies<'a>, name: &str) -> Result<&'a str, RootError> {
    let found = copies.keys().find(|key| key.eq_ignore_ascii_case(name));
    found.copied().ok_or_else(|| RootError::Unknown {
        name: name.to_owned(),
        known: copies.keys().map(|key| spelled(copies, key)).collect(),
    })
}

fn inferred_root<'a>(copies: &Copies<'a>) -> Result<&'a str, RootError> {
    let imported: BTreeSet<&str> = copies
        .iter()
        .flat_map(|(key, same_name)| imports(same_name[0]).filter(move |other| other != key))
        .collect();
    let mut candidates: Vec<&str> = copies.keys().copied().collect();
    if candidates.iter().any(|key| !imported.contains(key)) {
        candidates.retain(|key| !imported.contains(key));
    }
    match candidates[..] {
        [] => Err(RootError::NoSchema),
        [only] => Ok(only),
        _ => Err(RootError::Ambiguous {
            candidates: candidates.iter().map(|key| spelled(copies, key)).collect(),
        }),
    }
}

fn spelled(copies: &Copies<'_>, key: &str) -> String {
    copies[key][0].name.text.clone()
}

fn imports(schema: &ast::Schema) -> impl Iterator<Item = &str> {
    let interfaces = schema.interfaces.iter();
    interfaces.map(|interface| interface.schema.key.as_str())
}

fn reach<'a>(copies: &Copies<'a>, root: &'a str) -> BTreeSet<&'a str> {
    let mut reached = BTreeSet::new();
    let mut pending = vec![root];
    while let Some(key) = pending.pop() {
        if let Some(same_name) = copies.get(key)
            && reached.insert(key)
        {
            pending.extend(imports(same_name[0]));
        }
    }
    reached
}

fn repeated(sources: &Sources, first: &ast::Schema, copy: &ast::Schema) -> Diagnostic {
    let ast::Name { text, span, .. } = &copy.name;
    let diagnostic = if report::same_words(sources, first.span, copy.span) {
        let message = format!("schema `{text}` is given twice");
        Diagnostic::warning("repeated-declaration", *span, message)
    } else {
        let message = format!("two different schemas are named `{text}`");
        Diagnostic::error("duplicate-schema", *span, message).with_help("give only one of them")
    };
    diagnostic.with_label(first.name.span, "the first is here")
}
