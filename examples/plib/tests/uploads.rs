//! Runs the example of a service.

use std::process::Command;

#[test]
fn each_file_gets_its_answer_and_the_cap_leaves_the_count_right() {
    let mut program = Command::new(env!("CARGO_BIN_EXE_check-uploads"));
    program.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    let output =
        program.args(["catalogue.p21", "catalogue-faulty.p21", "none.p21"]).output().unwrap();
    let said = String::from_utf8(output.stdout).unwrap();
    let lines: Vec<_> = said.lines().collect();

    let faulty = concat!(env!("CARGO_MANIFEST_DIR"), "/../catalogue-faulty.p21");
    let errors = plib_core::Model::open(faulty).unwrap().validate().errors().count();
    assert!(errors > 1);
    assert_eq!((lines.len(), output.status.code()), (4, Some(1)), "{said}");
    assert_eq!(lines[0], "catalogue.p21: valid, errors: 0");
    assert_eq!(lines[1], format!("catalogue-faulty.p21: not valid, errors: {errors}"));
    assert!(lines[3].starts_with("none.p21: not checked: "), "{said}");
}
