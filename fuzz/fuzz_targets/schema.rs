//! Any bytes as a schema: they give diagnostics that render, or code.
#![no_main]

use express_codegen::{Builder, Source};
use express_parser::{Sources, decode, format};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Builder::new().schema_source(Source::new("fuzz.exp", bytes)).lints(true).compile() {
        Ok(compiled) => drop(compiled.to_module()),
        Err(error) => drop(error.to_string()),
    }
    let mut sources = Sources::default();
    let file = sources.add("fuzz.exp", decode(bytes));
    if let Ok(once) = format(&sources, file) {
        let file = sources.add("formatted.exp", once.clone());
        assert_eq!(format(&sources, file).as_ref(), Ok(&once), "fmt is not idempotent");
    }
});
