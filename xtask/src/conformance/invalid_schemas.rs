//! Each breach of the language is named, and fails `--strict`; sound listings pass it.

use anyhow::Result;

use super::{Harness, Tally};

const FOLDER: &str = "cases/invalid-schemas";

/// Each code, with the files whose fault it names. Any code will do for a file that is not here.
const FAULTS: [(&str, &str); 17] = [
    ("assigned-counter", "assign-counter"),
    ("constant-rule", "where-no-self"),
    ("doubtful-inverse", "inverse-list inverse-wrong-type"),
    ("doubtful-redeclaration", "redecl-optional redecl-supertype redecl-wider"),
    ("doubtful-type", "enum-empty generic-entity-select-type select-empty"),
    ("hidden-attribute", "hidden-attr"),
    (
        "incompatible-type",
        "and-precedence assign-wrong bounds-string case-wrong-label compare-string-int \
         constant-wrong derive-wrong in-non-aggregate index-of-integer like-integer not-integer \
         query-over-integer repeat-string sizeof-integer sqrt-string string-times",
    ),
    ("invalid-bounds", "array-open bounds-low-indeterminate bounds-reversed width-negative"),
    ("misplaced-generic", "aggregate-attr generic-type"),
    ("name-clash", "label-is-attr"),
    ("not-a-subtype", "not-a-subtype total-over-nonsub"),
    ("not-a-value", "function-without-args type-as-value"),
    ("not-extensible", "not-extensible"),
    ("repeated-declaration", "dup-entity-same"),
    ("reserved-word", "reserved-attr-value reserved-entity"),
    ("unknown-attribute", "attr-of-integer misspelt-attr-dot misspelt-self-attr"),
    ("unrelated-group", "group-unrelated"),
];

/// The breaches that published listings really have, each traced in the text.
const LISTINGS: [(&str, &[&str]); 5] = [
    ("listings/ifc/IFC2X3_TC1.exp", &[]),
    ("listings/ifc/IFC4_ADD2_TC1.exp", &[]),
    ("listings/ifc/IFC4X3_ADD2.exp", &[]),
    // `[x, n]` is written for `[x : n]`.
    ("protocols/ap203.exp", &["incompatible-type"]),
    (super::listings::PART_25, &["missing-return", "missing-return"]),
];

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let breaches = |file: &str| -> Result<Vec<String>> {
        let errors = harness.check(&[file, "--strict"])?.into_iter().filter(|it| it.is_error());
        Ok(errors.map(|it| it.code).collect())
    };
    for file in harness.files(FOLDER, &[".exp"])? {
        let stem = &file[FOLDER.len() + 1..file.len() - ".exp".len()];
        let fault = FAULTS.iter().find(|(_, files)| files.split(' ').any(|it| it == stem));
        let is_fault = |code: &String| fault.is_none_or(|(wanted, _)| code == wanted);
        let (plain, strict) = (harness.check(&[&file])?, breaches(&file)?);
        let is_named = plain.iter().any(|it| is_fault(&it.code)) && strict.iter().any(is_fault);
        tally.check(is_named, format_args!("{stem}: its fault is not among {strict:?}"));
        if fault.is_some() {
            let compiles = !plain.iter().any(|it| it.is_error());
            tally.check(compiles, format_args!("{stem} is refused without --strict"));
        }
    }
    for (file, codes) in LISTINGS {
        tally.same(file, breaches(file)?, codes.iter().map(|&it| it.to_owned()));
    }
    Ok(())
}
