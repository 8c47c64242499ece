fn main() -> Result<(), express_codegen::Error> {
    express_codegen::Builder::new().schema("garden.exp").build()
}
