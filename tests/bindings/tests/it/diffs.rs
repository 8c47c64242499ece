//! A small amendment gives a small diff.

use std::collections::HashMap;

use express_codegen::{Builder, Source};

const SCHEMA: &str = include_str!("../../schemas/workshop.exp");

/// The lines that only one of the two has, after `old` is replaced by `new`.
fn changed_lines(old: &str, new: &str) -> Vec<String> {
    let mut counts: HashMap<String, isize> = HashMap::new();
    for (sign, text) in [(-1, SCHEMA.to_owned()), (1, SCHEMA.replacen(old, new, 1))] {
        let compiled = Builder::new().schema_source(Source::new("workshop.exp", text)).compile();
        for line in compiled.unwrap().to_module().lines() {
            *counts.entry(line.to_owned()).or_default() += sign;
        }
    }
    let repeat = |(line, count): (String, isize)| std::iter::repeat_n(line, count.unsigned_abs());
    counts.into_iter().flat_map(repeat).collect()
}

#[test]
fn an_amended_rule_changes_only_its_own_lines() {
    let lines = changed_lines("has_reach : reach > 0", "has_reach : reach > 1");
    assert!(!lines.is_empty() && lines.iter().all(|it| it.contains("reach")), "{lines:#?}");
}

#[test]
fn a_new_entity_changes_few_lines_even_with_its_own() {
    let entity = "ENTITY anchor SUBTYPE OF (bolt); grip : REAL; END_ENTITY;\nENTITY ring;";
    let lines = changed_lines("ENTITY ring;", entity);
    assert!((1..100).contains(&lines.len()), "{lines:#?}");
}
