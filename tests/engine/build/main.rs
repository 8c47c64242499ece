//! Compiles the test schemas. `RANDOM_SEED=N` makes other random functions.

mod expressions;
mod functions;

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use express_codegen::{Builder, Source};

fn main() -> Result<(), Box<dyn Error>> {
    for name in ["algebra", "checks", "finer", "imports", "language", "names", "short_forms"] {
        let schema = Builder::new().schema(format!("schemas/{name}.exp"));
        schema.allow("constant-rule").allow("unknown-attribute").build()?;
    }
    let text =
        Builder::new().schema("schemas/short_forms.exp").read()?.longform(Some("store_lf"))?;
    Builder::new().schema_source(Source::new("store_lf.exp", text)).build()?;

    println!("cargo::rerun-if-changed=schemas/graphs.exp");
    println!("cargo::rerun-if-env-changed=RANDOM_SEED");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    let random = functions::schema(env::var("RANDOM_SEED").map_or(Ok(10303), |it| it.parse())?);
    fs::write(out.join("random.exp"), &random)?;
    let graphs = Builder::new().schema("schemas/graphs.exp").types(false);
    let random = Builder::new().schema_source(Source::new("random.exp", random)).types(false);
    for (name, builder) in [
        ("graphs", graphs.clone()),
        ("graphs_plain", graphs.without("passes")),
        ("random", random.clone()),
        ("random_plain", random.without("passes").without("remembering")),
    ] {
        fs::write(out.join(format!("{name}.rs")), builder.compile()?.to_module())?;
    }
    Ok(())
}
