//! Compiles the schemas that the tests use.

use express_codegen::{Builder, Error};

fn main() -> Result<(), Error> {
    Builder::new().schema("schemas/workshop.exp").build()?;
    Builder::new().schema("schemas/awkward.exp").root("awkward").build()?;
    Builder::new().schema("schemas/ruleless.exp").rules(false).build()
}
