//! What `validate` says of files as people save them.

use insta::assert_snapshot;

use crate::{Folder, exchange};

const COMMAND: &str = "validate a.p21 --schema plib_core --ignore global-rule";

fn file(instances: &str) -> String {
    exchange("PLIB_CORE", instances)
}

/// The lines of the text report that give the findings, their places and the verdict.
#[track_caller]
fn said(contents: impl AsRef<[u8]>, options: &str, status: i32) -> String {
    let folder = Folder::new();
    folder.write("a.p21", contents);
    let run = folder.run(&format!("{COMMAND} {options}")).exits(status);
    let starts = ["error", "warning", "-->", "= may cause", "a.p21:"];
    let lines = run.stdout.lines().chain(run.stderr.lines()).map(str::trim);
    lines.filter(|line| starts.iter().any(|it| line.starts_with(it))).collect::<Vec<_>>().join("\n")
}

#[test]
fn numbers_that_part_21_lacks_are_named() {
    let instances = "#1=DIRECTION('',(1.#QNAN0,0.));\n#2=DIRECTION('',(1.,-inf));\n\
                     #3=DIRECTION('',(-.25,1.));";
    assert_snapshot!(said(file(instances), "", 1));
}

#[test]
fn look_alike_characters_are_named() {
    let instances = "#1=ORGANIZATION($,\u{A0}'a','');\n#2=\u{41E}RGANIZATION($,'b','');\n\
                     #3=ORGANIZATION($,“c”,'');";
    assert_snapshot!(said(file(instances), "", 1));
}

#[test]
fn a_merge_conflict_is_named() {
    let within = file("<<<<<<< HEAD\n#1=ORGANIZATION($,'a','');\n=======\n>>>>>>> topic");
    let around = format!("<<<<<<< HEAD\n{}", file(""));
    assert_snapshot!([said(within, "", 1), said(around, "", 1)].join("\n\n"));
}

#[test]
fn a_header_that_names_another_schema_is_first_and_in_the_verdict() {
    assert_snapshot!(said(exchange("GARDEN", "#1=WHEELBARROW();"), "", 1));
}

#[test]
fn a_rule_is_shown_under_the_fault_that_it_follows() {
    let instances = "#1=PERSON('a',$,$,$,$,$);\n#2=PERSON('b',#9,$,$,$,$);";
    assert_snapshot!(said(file(instances), "", 1));
}

#[test]
fn an_encoding_is_guessed_aloud_or_named() {
    let text = file("#1=ORGANIZATION($,'~~','~');");
    let bytes: Vec<u8> = text.bytes().map(|byte| if byte == b'~' { 0xE4 } else { byte }).collect();
    assert_snapshot!([said(&bytes, "", 0), said(&bytes, "--encoding cp1251", 0)].join("\n\n"));
}

#[test]
fn short_names_need_a_table() {
    let folder = Folder::new();
    folder.write("a.p21", file("#1=DMNEXP(1.,0.,0.,0.,0.,0.,0.);#2=ORGNZT($,'a','');"));
    folder.write("names.csv", "DIMENSIONAL_EXPONENTS,DMNEXP\nORGANIZATION,ORGNZT\n");
    folder.write("broken.csv", "ORGANIZATION,ORGNZT\nPERSON\n");
    folder.run(COMMAND).exits(2).complains("such as DMNEXP (perhaps DIMENSIONAL_EXPONENTS)");
    folder.run(&format!("{COMMAND} --short-names names.csv")).exits(0);
    folder.run(&format!("{COMMAND} --short-names broken.csv")).exits(2).complains("line 2");
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_gives_no_verdict() {
    // Ten megabytes, whose values take eighty and more in memory.
    let folder = Folder::new();
    folder.write("a.p21", file(&format!("#1=DIRECTION('',({}1));", "1,".repeat(5_000_000))));
    let mut command = std::process::Command::new("sh");
    command.args(["-c", r#"ulimit -d 60000 && exec "$@""#, "sh", env!("CARGO_BIN_EXE_expressc")]);
    command.args(COMMAND.split(' ')).args(["--jobs", "1"]).current_dir(folder.path(""));
    crate::run(&mut command).exits(2).complains("memory");
}
