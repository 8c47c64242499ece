//! Runs the example.

#[test]
fn a_rule_fails_and_an_edit_mends_it() {
    let program = env!("CARGO_BIN_EXE_build-script-example");
    let said = std::process::Command::new(program).output().unwrap().stdout;
    let said = String::from_utf8(said).unwrap();
    assert!(said.starts_with("bed.has_room is violated"), "{said}");
    assert!(said.contains("2 plants in a wider bed; valid: true\n"), "{said}");
    assert!(said.contains("#1=BED(2.0,1.5);\n#2=PLANT('leek',#1);\n"), "{said}");
}
