//! `extract` finds the schemas of scanned standards, and `check` accounts for each entity in them.

use std::collections::BTreeSet;

use anyhow::Result;
use express_parser::{Sources, parse};

use super::{Harness, Tally};

/// Each document, with its schemas and the fewest entities.
const DOCUMENTS: [(&str, usize, usize); 2] =
    [("standards/iec-61360-2.txt", 3, 60), ("standards/iso-13584-25.txt", 4, 14)];

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    for (document, schema_count, least_entities) in DOCUMENTS {
        let text = String::from_utf8(harness.run(["extract", document])?.stdout)?;
        tally.equal(document, text.lines().count(), harness.text(document)?.lines().count());
        let mut sources = Sources::default();
        let file = sources.add(document, &text);
        let schemas = parse(&sources, file).schemas;
        tally.equal(document, schemas.len(), schema_count);

        let entities: Vec<_> = text.lines().filter_map(entity_name).collect();
        let count = entities.len();
        tally.check(count >= least_entities, format_args!("{document}: only {count} entities"));

        let diagnostics =
            harness.check(&["--syntax-only", &harness.write("extract.exp", &text)?])?;
        let reported = diagnostics.iter().filter(|it| it.is_error()).flat_map(|it| &it.declaration);
        let parsed = schemas.iter().flat_map(|it| &it.declarations).map(|it| &it.name.key);
        let known: BTreeSet<_> = parsed.chain(reported).collect();
        tally.same(document, entities.iter().filter(|name| !known.contains(name)), []);
    }
    Ok(())
}

fn entity_name(line: &str) -> Option<String> {
    let rest = line.trim_start().strip_prefix("ENTITY ")?.trim_start();
    Some(rest.split(|c: char| !c.is_alphanumeric() && c != '_').next()?.to_ascii_lowercase())
}
