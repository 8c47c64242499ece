//! Compiles the schemas that the tests use.

use express_codegen::{Builder, Error, Source};

fn main() -> Result<(), Error> {
    Builder::new().schema("schemas/workshop.exp").build()?;
    Builder::new().schema("schemas/awkward.exp").root("awkward").build()?;
    Builder::new().schema("schemas/family.exp").root("family").build()?;
    Builder::new().schema_source(Source::new("large.exp", large())).build()?;
    Builder::new().schema("schemas/ruleless.exp").rules(false).build()
}

/// A schema with more items, and longer types, than one module holds.
fn large() -> String {
    let mut text = "SCHEMA large;\n".to_owned();
    for letter in 'a'..='z' {
        let items: Vec<_> = (0..120).map(|number| format!("{letter}{number}")).collect();
        text += &format!(
            "TYPE {letter}_kind = ENUMERATION OF ({}); END_TYPE;
            ENTITY {letter}_thing; kind : {letter}_kind; WHERE wr1 : kind <> {letter}7; END_ENTITY;\n",
            items.join(", ")
        );
    }
    text + "END_SCHEMA;"
}
