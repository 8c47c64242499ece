//! Compiles the test schema.

fn main() -> Result<(), express_codegen::Error> {
    express_codegen::Builder::new().schema("yard.exp").build()
}
