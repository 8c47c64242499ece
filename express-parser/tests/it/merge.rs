use express_parser::{Diagnostic, FileId, Sources, amend, parse};

use crate::rendered;

const HOST: &str = "SCHEMA Shop;
ENTITY bolt; END_ENTITY;
FUNCTION one : INTEGER; RETURN (1); END_FUNCTION;
END_SCHEMA;
";

const GUEST: &str = "SCHEMA extra;
REFERENCE FROM parts (bolt);
function ONE : integer; return (1); end_function;
-- Bolts are bolts.
RULE all_bolts FOR (bolt);
WHERE
  wr1 : ['PARTS.BOLT', 'PARTS' + '.BOLT', 'extra.x', 'PARTS LIST'] <= TYPEOF(bolt[one]);
END_RULE;
END_SCHEMA;
";

const MERGE: &str = "format = 1\n[[amendment]]\nmerge = 'extra'\nreason = 'test'";

fn merged(texts: &[&str], amendment: &str) -> (Sources, Vec<FileId>, Vec<Diagnostic>) {
    let mut sources = Sources::default();
    let mut files: Vec<FileId> = (1..)
        .zip(texts)
        .map(|(number, text)| sources.add(format!("{number}.exp"), *text))
        .collect();
    let amendment = sources.add("merge.toml", amendment);
    let diagnostics = amend::apply(&mut sources, &mut files, amendment);
    (sources, files, diagnostics)
}

#[test]
fn declarations_move_and_keep_their_places() {
    let (guest_first, host_first) = (format!("{GUEST}{HOST}"), format!("{HOST}{GUEST}"));
    let layouts: [(&[&str], &str, u32); 3] =
        [(&[HOST, GUEST], "2.exp", 5), (&[&guest_first], "1.exp", 5), (&[&host_first], "1.exp", 9)];
    for (texts, file, line) in layouts {
        let (sources, files, mut diagnostics) = merged(texts, MERGE);
        let mut schemas = Vec::new();
        for file in files {
            let parsed = parse(&sources, file);
            schemas.extend(parsed.schemas);
            diagnostics.extend(parsed.diagnostics);
        }
        assert_eq!(rendered(&sources, &diagnostics), "");
        let [shop] = &schemas[..] else { panic!("{} schemas are left", schemas.len()) };
        let names: Vec<&str> = shop.declarations.iter().map(|it| it.name.key.as_str()).collect();
        assert_eq!(names, ["bolt", "one", "all_bolts"]);

        let rule = &shop.declarations[2];
        let place = sources.locate(rule.span);
        assert_eq!((place.file, place.line), (file, line));
        assert_eq!(rule.doc.as_deref(), Some("Bolts are bolts."));
        let strings = "['SHOP.BOLT', 'SHOP' + '.BOLT', 'shop.x', 'PARTS LIST']";
        assert!(sources.text(rule.span).contains(strings), "{}", sources.text(rule.span));
    }
}

#[test]
fn a_merge_that_would_lose_something_is_an_error_and_changes_nothing() {
    let cases = [
        (GUEST.replace("bolt", "nut"), "there is no `nut`"),
        (GUEST.replace("parts (bolt)", "parts (bolt AS one)"), "a merge cannot rename"),
        (GUEST.replace("(1)", "(2)"), "both schemas declare `ONE`, and differently"),
        (GUEST.replace("SCHEMA extra", "SCHEMA extras"), "did you mean `extras`?"),
        (format!("{GUEST}SCHEMA third; END_SCHEMA;"), "more than one schema"),
    ];
    for (guest, expected) in cases {
        let (sources, files, diagnostics) = merged(&[HOST, &guest], MERGE);
        let report = rendered(&sources, &diagnostics);
        assert!(report.contains(expected), "{report}");
        assert_eq!([sources.file_text(files[0]), sources.file_text(files[1])], [HOST, &guest]);
    }
}
