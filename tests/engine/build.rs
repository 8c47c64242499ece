//! Compiles the test schemas.

use express_codegen::{Builder, Error, Source};

fn main() -> Result<(), Error> {
    for name in ["algebra", "checks", "language", "names", "short_forms"] {
        Builder::new().schema(format!("schemas/{name}.exp")).allow("constant-rule").build()?;
    }
    let text =
        Builder::new().schema("schemas/short_forms.exp").read()?.longform(Some("store_lf"))?;
    Builder::new().schema_source(Source::new("store_lf.exp", text)).build()
}
