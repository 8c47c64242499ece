//! ISO's short forms agree with their long form, and our long forms with their short forms.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use express_parser::ast::DeclarationKind;
use express_parser::{Sources, parse};

use super::{Harness, Tally};

const MODULES: &str = "protocols/modules";
const ROOT: &str =
    "Ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies_mim";
const ISO_LONG_FORM: &str = "protocols/ap203e2_mim_lf.exp";
const MODEL: &str = "cad/small/as1_pe_203.stp";
const WORDS_OF_2004: [&str; 7] = [
    "based_on",
    "extensible",
    "generic_entity",
    "renamed",
    "subtype_constraint",
    "total_over",
    "with",
];

const YARD: &str = "
SCHEMA yard; USE FROM stock (pallet, crate); REFERENCE FROM stock (strap); END_SCHEMA;
SCHEMA stock;
TYPE load = SELECT (box, sack); END_TYPE;
ENTITY pallet; carries : OPTIONAL load; INVERSE straps : SET OF strap FOR around; END_ENTITY;
ENTITY box; inside : OPTIONAL box; END_ENTITY;
ENTITY crate SUBTYPE OF (box); END_ENTITY;
ENTITY sack; END_ENTITY;
ENTITY strap; around : pallet; END_ENTITY;
END_SCHEMA;";

/// Populations of [`YARD`], and whether each is valid.
const POPULATIONS: [(&str, bool); 6] = [
    ("#1=CRATE($);", true),
    ("#1=BOX($);", false),
    ("#1=BOX($);#2=BOX(#1);#3=PALLET(#2);", true),
    ("#1=BOX(#2);#2=BOX(#1);", false),
    ("#1=PALLET($);#2=STRAP(#1);", true),
    ("#1=SACK();#2=PALLET(#1);", false),
];

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    first_edition(harness, tally)?;
    dependents(harness, tally)?;
    real_model(harness, tally)
}

fn first_edition(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let ours = long_form_of_1994(harness, MODULES, ROOT)?;
    let errors = harness.check(&[&ours])?.into_iter().filter(|it| it.is_error());
    tally.same("check", errors.map(|error| error.message), []);

    let text = harness.text(&ours)?.to_ascii_lowercase();
    let code = text.lines().filter(|line| !line.trim_start().starts_with("--"));
    let outside_strings = code.flat_map(|line| line.split('\'').step_by(2));
    let words = outside_strings.flat_map(|it| it.split(|c: char| !c.is_alphanumeric() && c != '_'));
    tally.same("words of 2004", words.filter(|it| WORDS_OF_2004.contains(it)), []);

    // A function of the modules names the first; the second stands in an empty select.
    let more = ["quantifier_expression", "no_certification_item_203e2"].map(str::to_owned);
    let wanted = entities(harness, ISO_LONG_FORM)?.into_iter().chain(more);
    tally.same("entities", entities(harness, &ours)?, wanted);
    Ok(())
}

fn dependents(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let short = harness.write("yard.exp", YARD)?;
    let long = long_form_of_1994(harness, &short, "yard")?;
    for (instances, is_valid) in POPULATIONS {
        let text = format!(
            "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
             FILE_SCHEMA(('YARD'));ENDSEC;DATA;{instances}ENDSEC;END-ISO-10303-21;"
        );
        let file = harness.write("yard.p21", text)?;
        for schema in [&short, &long] {
            let report = harness.validate(&[&file], &["--schema", schema])?.remove(0);
            tally.equal(&format!("{instances} under {schema}"), report.valid, is_valid);
        }
    }
    Ok(())
}

fn real_model(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let errors = |options: &[&str]| -> Result<Vec<_>> {
        let report = harness.validate(&[MODEL], options)?.remove(0);
        Ok(report.errors().map(|it| (it.rule.clone(), it.instance)).collect())
    };
    let short = errors(&["--schema", MODULES, "--root", ROOT])?;
    tally.same(MODEL, short, errors(&["--schema", ISO_LONG_FORM])?);
    Ok(())
}

/// The path of the long form.
fn long_form_of_1994(harness: &Harness, schema: &str, root: &str) -> Result<String> {
    let output = harness.run(["longform", schema, "--root", root, "--edition", "1994"])?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    harness.write(&format!("{root}_lf.exp"), output.stdout)
}

fn entities(harness: &Harness, file: &str) -> Result<BTreeSet<String>> {
    let mut sources = Sources::default();
    let id = sources.add(file, harness.text(file)?);
    let declarations = parse(&sources, id).schemas.into_iter().flat_map(|it| it.declarations);
    let entities = declarations.filter(|it| matches!(it.kind, DeclarationKind::Entity(_)));
    Ok(entities.map(|it| it.name.key).collect())
}
