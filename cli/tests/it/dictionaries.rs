//! `list`, `convert` and `validate` on PLIB dictionaries, in XML and in Part 21.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::Folder;

const LAMPS: &str = include_str!("../../../plib/tests/it/fixtures/lamps.xml");
const DRAFT: &str = include_str!("../../../plib/tests/it/fixtures/draft-library.xml");
const CATALOGUE: &str = include_str!("../../../examples/catalogue.p21");

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("lamps.xml", LAMPS);
    folder.write("draft.xml", DRAFT);
    folder.write("catalogue.p21", CATALOGUE);
    folder
}

#[test]
fn a_finding_has_its_line_and_its_class() {
    let folder = folder();
    folder.run("validate draft.xml lamps.xml").exits(0);
    folder.write("bad.xml", DRAFT.replacen("<min_value>2", "<min_value>9", 1));
    let finding = &folder.run("validate bad.xml --format json").exits(1).json()[0]["findings"][0];
    assert_eq!((&finding["line"], &finding["column"]), (&36.into(), &13.into()));
    assert_eq!(finding["identifier"], "0060-000000017#SPACER#002");
}

#[test]
fn text_draws_the_class_tree() {
    insta::assert_snapshot!(folder().run("list catalogue.p21 classes").exits(0).stdout, @r"
    fastener  EXAMPLE#01-FASTENER#001
    ├── hexagon bolt (hex bolt)  EXAMPLE#01-HEX_BOLT#001
    └── washer  EXAMPLE#01-WASHER#001
    ");
}

#[test]
fn classes_whose_superclasses_loop_are_all_drawn() {
    let folder = folder();
    folder.write("loop.p21", CATALOGUE.replacen("$,$,$,$,(#40,#50)", "$,$,$,#30,(#40,#50)", 1));
    let text = folder.run("list loop.p21 classes").exits(0).stdout;
    assert_eq!(text.lines().count(), 3);
    assert!(text.contains("FASTENER#001, below EXAMPLE#01-WASHER#001"), "{text}");
}

#[test]
fn csv_has_a_column_for_each_property_of_the_items() {
    let csv = folder().run("list catalogue.p21 items --format csv").exits(0).stdout;
    let wanted = "\u{FEFF}class,class_name,identification,nominal diameter [mm],finish,stock lengths [mm]\r\n\
        EXAMPLE#01-HEX_BOLT#001,hexagon bolt,HB-M6,6.0,PLAIN,\"[20.0, 30.0]\"\r\n\
        EXAMPLE#01-HEX_BOLT#001,hexagon bolt,HB-M8,8.0,ZINC,\"[30.0, 40.0, 60.0]\"\r\n\
        EXAMPLE#01-WASHER#001,washer,W-M8,8.0,ZINC,\r\n";
    assert_eq!(csv, wanted);
    let csv = folder().run("list lamps.xml items --format csv").exits(0).stdout;
    assert!(csv.contains(",-3,") && csv.contains(",'@home,"), "{csv}");
}

#[test]
fn json_has_each_property_with_its_type_and_values() {
    let run = folder().run("list lamps.xml properties --format json --language fi").exits(0);
    let run = run.complains("no names in `fi`; it names de, en");
    let properties: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(
        (&properties[0]["type"], &properties[0]["unit"]),
        (&"real_measure".into(), &"W".into())
    );
    assert_eq!(properties[1]["values"][1], serde_json::json!({"code": "B22", "name": "bayonet"}));
}

#[test]
fn a_file_in_gzip_is_read() {
    let (folder, mut encoder) = (folder(), GzEncoder::new(Vec::new(), Compression::fast()));
    encoder.write_all(DRAFT.as_bytes()).unwrap();
    folder.write("draft.gz", encoder.finish().unwrap());
    folder.run("validate draft.gz").exits(0);
    assert!(folder.run("list draft.gz items").exits(0).stdout.contains("  wall: 0.75 mm\n"));
}

#[test]
fn convert_goes_both_ways_and_says_what_it_leaves() {
    let folder = folder();
    folder
        .run("convert catalogue.p21 a.xml")
        .exits(0)
        .complains("component_class is written as ITEM_CLASS");
    folder.run("convert a.xml b.p21").exits(0);
    folder
        .run("convert a.xml c.p21 --to dictionary-ed2")
        .exits(0)
        .complains("library_in_standard_format is left out");
    folder.run("validate a.xml b.p21 c.p21").exits(0);
    let items = |file: &str| folder.run(&format!("list {file} items")).exits(0).stdout;
    assert_eq!(items("b.p21"), items("catalogue.p21"));
}

#[test]
fn a_conversion_that_fails_leaves_the_old_file() {
    let folder = folder();
    folder.write("cut.xml", &DRAFT[..2000]);
    folder.run("convert cut.xml catalogue.p21").exits(1).complains("error: cut.xml:");
    folder.run("convert absent.xml catalogue.p21").exits(2);
    folder.run("convert catalogue.p21 ./catalogue.p21").exits(2).complains("write to another");
    assert_eq!(folder.read("catalogue.p21"), CATALOGUE);
}
