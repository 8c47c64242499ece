//! Small programs that do one piece of work. They are built apart, so no peer is our dependency.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

use crate::workspace;

const READER: &str = r#"fn main() {
    let bytes = std::fs::read(std::env::args().nth(1).unwrap()).unwrap();
    let population = express_runtime::Population::read(&schema::SCHEMA, bytes);
    assert!(population.file().problems().is_empty());
    std::process::exit(0);
}"#;

const WALK: &str = r#"use schema::*;

fn main() -> Result<(), Error> {
    let model = Model::open(std::env::args().nth(1).unwrap())?;
    for wall in model.ids::<IfcWall>() {
        for relation in wall.is_defined_by(&model)? {
            println!("{:?}", model.get(relation)?.relating_property_definition);
        }
    }
    println!("{}", model.validate().is_valid());
    Ok(())
}"#;

const IFC_LITE: &str = r#"fn main() {
    let bytes = std::fs::read(std::env::args().nth(1).unwrap()).unwrap();
    let mut scanner = ifc_lite_core::EntityScanner::new(&bytes);
    let mut decoder = ifc_lite_core::EntityDecoder::new(&bytes);
    while let Some((_, _, start, end)) = scanner.next_entity() {
        std::hint::black_box(decoder.decode_at(start, end).unwrap());
    }
    std::process::exit(0);
}"#;

const IFCOPENSHELL: &str = "import sys, ifcopenshell, ifcopenshell.validate as v
v.validate(ifcopenshell.open(sys.argv[1]), v.json_logger(), express_rules=True)";

/// Reads `file` into a population and exits. `generate` is `expressc gen` with its schema.
pub fn reader(folder: &Path, generate: Command, file: &Path) -> Result<Command> {
    let runtime = write_crate(folder, generate)?;
    let dependencies = format!(
        "express-runtime.path = {runtime:?}\nschema = {{ path = \"../schema\", default-features = false }}"
    );
    build(folder, "reader", &dependencies, READER, file)
}

/// Builds, in debug, a program that walks and validates an IFC4 model. `generate` is as above.
pub fn debug_build(folder: &Path, generate: Command) -> Result<Command> {
    write_crate(folder, generate)?;
    let mut cargo = write_package(folder, "walk", "schema.path = \"../schema\"", WALK)?;
    cargo.arg("--target-dir").arg(folder.join("debug"));
    Ok(cargo)
}

/// Writes the crate `schema`, and returns the folder of the runtime that it uses.
fn write_crate(folder: &Path, mut generate: Command) -> Result<PathBuf> {
    let runtime = workspace::root().join("runtime");
    generate.arg("--out").arg(folder.join("schema")).args(["--name", "schema", "--runtime"]);
    let generated = generate.arg(&runtime).output()?;
    ensure!(generated.status.success(), "{}", String::from_utf8_lossy(&generated.stderr));
    Ok(runtime)
}

/// Decodes each instance of `file` with ifc-lite-core, and exits.
pub fn ifc_lite(folder: &Path, file: &Path) -> Result<Command> {
    build(folder, "ifc-lite", "ifc-lite-core = \"=28.2.0\"", IFC_LITE, file)
}

/// Validates `file` with IfcOpenShell, rules included.
pub fn ifcopenshell(file: &Path) -> Result<Command> {
    let mut check = Command::new("python3");
    let found = check
        .args(["-c", "import ifcopenshell.validate, pytest"])
        .stderr(Stdio::null())
        .status()?;
    ensure!(found.success(), "it needs `pip install ifcopenshell pytest`");
    let mut command = Command::new("python3");
    command.args(["-c", IFCOPENSHELL]).arg(file);
    Ok(command)
}

fn build(
    folder: &Path,
    name: &str,
    dependencies: &str,
    main: &str,
    file: &Path,
) -> Result<Command> {
    let (mut cargo, target) =
        (write_package(folder, name, dependencies, main)?, folder.join("probes"));
    cargo.args(["--release", "--target-dir"]).arg(&target);
    ensure!(cargo.status()?.success(), "cargo could not build it");
    let mut command = Command::new(target.join("release").join(name));
    command.arg(file);
    Ok(command)
}

/// Returns the `cargo build` of it.
fn write_package(folder: &Path, name: &str, dependencies: &str, main: &str) -> Result<Command> {
    let package = folder.join(name);
    fs::create_dir_all(package.join("src"))?;
    let head = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n[workspace]\n");
    fs::write(package.join("Cargo.toml"), format!("{head}[dependencies]\n{dependencies}\n"))?;
    fs::write(package.join("src/main.rs"), main)?;
    let mut cargo = workspace::cargo();
    cargo.current_dir(&package).args(["build", "--quiet"]);
    Ok(cargo)
}
