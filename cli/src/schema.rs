//! Turns SCHEMA arguments into a builder.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use express_codegen::{Builder, Inputs, schema_files};
use express_parser::{Encoding, UnknownEncoding};
use expressc::{Listings, Manifest, Target};

use crate::print;

// The options that go with SCHEMA. As a doc comment, this would replace each command's summary.
#[derive(Clone, Default, clap::Args)]
pub struct SchemaOptions {
    /// The schema to compile [default: the one that no other imports]
    #[arg(long, value_name = "NAME")]
    pub root: Option<String>,
    /// Apply an amendment file, after those of a target
    #[arg(long, value_name = "FILE")]
    pub amend: Vec<PathBuf>,
    /// Use a target's listing as published
    #[arg(long)]
    pub no_amendments: bool,
    /// The code page of any input that is not Unicode, such as windows-1251, gbk or shift_jis
    #[arg(long, value_name = "NAME", value_parser = encoding_name)]
    pub encoding: Option<String>,
}

/// What the arguments name.
pub struct Selection {
    pub builder: Builder,
    /// The target, if it is the only SCHEMA and keeps its root.
    pub target: Option<Target>,
}

impl SchemaOptions {
    /// The usual WHATWG label of the encoding that was named.
    pub fn encoding(&self) -> Option<&'static str> {
        Some(Encoding::for_label(self.encoding.as_deref()?).ok()?.name())
    }

    pub fn select(&self, schemas: &[PathBuf]) -> Result<Selection> {
        let (mut builder, mut alone) = (Builder::new(), None);
        for schema in schemas {
            let Some((manifest, target)) = as_target(schema)? else {
                builder = builder.schema(schema);
                continue;
            };
            builder = manifest.add_files(&target, &Listings::new(None), builder)?;
            if !self.no_amendments {
                builder = target.add_amendments(builder)?;
            }
            if schemas.len() == 1 && self.root.is_none() {
                builder = builder.root(&target.root);
                alone = Some(target);
            }
        }
        if let Some(root) = &self.root {
            builder = builder.root(root);
        }
        // A hidden switch, to compare the optimised code with the plain.
        for name in std::env::var("EXPRESSC_WITHOUT").iter().flat_map(|it| it.split(',')) {
            builder = builder.without(name);
        }
        if let Some(encoding) = self.encoding() {
            builder = builder.encoding(encoding);
        }
        Ok(Selection {
            builder: self.amend.iter().fold(builder, Builder::amendment),
            target: alone,
        })
    }
}

/// Reads the files, and warns of each whose encoding is a guess.
pub fn read(builder: Builder) -> Result<Inputs> {
    let inputs = builder.into_inputs()?;
    let guesses = inputs.check_encodings();
    guesses.diagnostics.iter().for_each(|it| print::warning(&guesses.sources, it));
    Ok(inputs)
}

fn encoding_name(label: &str) -> Result<String, UnknownEncoding> {
    Ok(Encoding::for_label(label)?.name().to_owned())
}

/// A path wins over a target of the same name, unless it is a folder with no schema in it.
fn as_target(schema: &Path) -> Result<Option<(Manifest, Target)>> {
    let is_bare = schema.extension().is_none() && schema.file_name() == Some(schema.as_os_str());
    if !is_bare || (schema.exists() && schema_files(schema).is_ok()) {
        return Ok(None);
    }
    let (manifest, name) = (Manifest::bundled()?, schema.to_string_lossy());
    match manifest.target(&name).cloned() {
        Some(target) => Ok(Some((manifest, target))),
        None if schema.exists() => Ok(None),
        None => {
            bail!("`{name}` is no file, folder or target; the targets are {}", manifest.names())
        }
    }
}
