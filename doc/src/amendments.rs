//! Which amendments made a declaration what it is.

use std::path::Path;

use express_codegen::{Inputs, Source};
use express_parser::amend::{Amendment, Change, describe};
use express_parser::{Encoding, Sources, parse};
use express_sema::model::{Header, Model};

pub(crate) struct Amendments(Vec<Entry>);

pub(crate) struct Entry {
    /// The name of its file, without the folders.
    pub file: String,
    pub amendment: Amendment,
    /// For a merge: the file of the merged schema, and what that schema declares.
    merged: Option<(String, Vec<String>)>,
}

impl Amendments {
    pub fn read(inputs: &Inputs) -> Self {
        let mut sources = Sources::default();
        let mut entries = Vec::new();
        for source in inputs.amendments() {
            let file = sources.add(&source.name, text(inputs, source));
            entries.extend(describe(&sources, file).into_iter().map(|amendment| Entry {
                file: file_name(&source.name),
                merged: match &amendment.change {
                    Change::Merge(schema) => declarations_of(inputs, schema),
                    _ => None,
                },
                amendment,
            }));
        }
        Amendments(entries)
    }

    pub fn all(&self) -> &[Entry] {
        &self.0
    }
}

impl Entry {
    pub fn touches(&self, model: &Model, sources: &Sources, header: &Header) -> bool {
        if let Some((file, names)) = &self.merged {
            return names.contains(&header.name.key) && sources.locate(header.span).file == file;
        }
        // A schema that the model lacks was merged into another after this entry.
        let is_another = |name: &String| {
            let named = model.schemas.iter().position(|it| it.name.key.eq_ignore_ascii_case(name));
            named.is_some_and(|at| at != header.schema.0 as usize)
        };
        self.amendment.declarations.contains(&header.name.key)
            && !self.amendment.schema.as_ref().is_some_and(is_another)
    }
}

/// A site is made to be published, so it does not say where its maker keeps files.
pub(crate) fn file_name(path: &str) -> String {
    Path::new(path).file_name().map_or(path.into(), |it| it.to_string_lossy()).into_owned()
}

fn text(inputs: &Inputs, source: &Source) -> String {
    source.decode(inputs.encoding().and_then(|it| Encoding::for_label(it).ok())).text
}

fn declarations_of(inputs: &Inputs, schema: &str) -> Option<(String, Vec<String>)> {
    inputs.schemas().iter().find_map(|source| {
        let mut sources = Sources::default();
        let file = sources.add(&source.name, text(inputs, source));
        let mut schemas = parse(&sources, file).schemas.into_iter();
        let found = schemas.find(|it| it.name.key.eq_ignore_ascii_case(schema))?;
        let names = found.declarations.into_iter().map(|it| it.name).chain(found.broken);
        Some((source.name.clone(), names.map(|it| it.key).collect()))
    })
}
