//! Runs the examples.

use std::path::Path;
use std::process::Command;

fn run(program: &str, file: &Path) -> String {
    let output = Command::new(program).arg(file).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_class_tree_shows_inherited_properties_and_units() {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../catalogue.p21");
    let wanted = r#""FASTENER" "fastener"
  - "nominal diameter" in millimetre
  - "finish"
  "HEX_BOLT" "hexagon bolt"
    - "stock lengths"
    - "nominal diameter" in millimetre
    - "finish"
  "WASHER" "washer"
    - "nominal diameter" in millimetre
    - "finish"
3 classes
"#;
    assert_eq!(run(env!("CARGO_BIN_EXE_class-tree"), &file), wanted);
}

#[test]
fn the_catalogue_that_is_built_is_valid_when_read_back() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("washers.p21");
    let said = run(env!("CARGO_BIN_EXE_build-catalogue"), &file);
    assert!(said.starts_with("saved EXAMPLE.WASHER-001: 24 instances"), "{said}");
    assert_eq!(plib_core::Model::open(&file).unwrap().validate().findings, []);
    let tree = run(env!("CARGO_BIN_EXE_class-tree"), &file);
    assert_eq!(tree, "\"WASHER\" \"washer\"\n  - \"bore\" in millimetre\n1 classes\n");
}
