use std::path::Path;

use express_part21::Exchange;

use super::{Delivery, FRONT, NONE};
use crate::delivery::check;

fn named(name: &str) -> Delivery {
    Delivery::new().saying("programs/front.for", name).with("../secret.for", "      STOP\n")
}

/// With one more file, which is no program.
fn page(transfer: &str, mime: &str, characters: &str, contents: &[u8]) -> Vec<String> {
    let instances = format!(
        "#90=LANGUAGE_SPECIFIC_CONTENT((#91),#91,{characters});\n\
         #91=HTTP_FILE('page',{transfer},'{mime}','x',$,'other.htm',$,$);\n#80="
    );
    Delivery::new().saying("#80=", &instances).with("page", contents).found()
}

#[test]
fn a_file_must_be_there_under_its_very_name() {
    for sound in
        ["./programs//front.for", "programs\\\\front.for", "programs/../programs/front.for"]
    {
        assert_eq!(named(sound).found(), NONE, "{sound}");
    }
    for missing in ["front.for", "programs", "", "programs/front.for/x", "programs/front.fo"] {
        assert_eq!(named(missing).found(), ["missing-file #63"], "{missing}");
    }
    assert_eq!(named("Programs/front.for").found(), ["file-case #63"]);
    let faulty =
        named("programs/FRONT.FOR").with("programs/front.for", FRONT.replace("INTEGER I", "SAVE"));
    assert_eq!(faulty.found(), ["file-case #63", "program-statement 6:7"]);
    assert!(check(&Exchange::default(), Path::new("no/such/folder")).is_err());
}

#[test]
fn no_name_leads_outside() {
    let names = [
        "../secret.for",
        "programs/../../secret.for",
        "..\\\\secret.for",
        "/secret.for",
        "C:secret.for",
        "file:///secret.for",
    ];
    for name in names {
        assert_eq!(named(name).found(), ["file-name #63"], "{name}");
    }
}

#[cfg(unix)]
#[test]
fn no_link_leads_outside() {
    let linked = |name, target| {
        let delivery = named(name);
        std::os::unix::fs::symlink(target, delivery.path("link")).unwrap();
        delivery.found()
    };
    assert_eq!(linked("link", "../secret.for"), ["file-name #63"]);
    assert_eq!(linked("LINK", "../secret.for"), ["file-name #63"]);
    assert_eq!(linked("link/secret.for", ".."), ["file-name #63"]);
    assert_eq!(linked("link/nothing", ".."), ["file-name #63"]);
    assert_eq!(linked("link", "link"), ["missing-file #63"]);
    assert_eq!(linked("link/front.for", "programs"), NONE);
}

#[test]
fn a_file_keeps_to_its_transfer_encoding() {
    let long = [b'A'; 1000];
    let cases: [(&str, &[u8], &[&str]); 15] = [
        ("7bit", b"one\r\ntwo \xe9", &["file-encoding 2:5"]),
        ("7bit", &long, &["file-encoding 1:999"]),
        ("7bit", &long[..998], &[]),
        ("8bit", b"one\ntwo \xe9", &[]),
        ("8bit", b"a\0", &["file-encoding 1:2"]),
        ("binary", b"\0\xff", &[]),
        ("base64", b"QUJD\r\nQQ==\r\n", &[]),
        ("base64", b"QUJD\nQ-JD", &["file-encoding 2:2"]),
        ("base64", b"QUJDQQ\n", &["file-encoding 1:6"]),
        ("base64", b"QQ==QQ==", &["file-encoding 1:5"]),
        ("base64", b"Q===", &["file-encoding 1:2"]),
        ("base64", &long, &["file-encoding? 1:77"]),
        ("quoted-printable", b"caf=E9 =\r\nau lait", &[]),
        ("quoted-printable", b"a = b", &["file-encoding 1:3"]),
        ("quoted-printable", b"caf\xe9", &["file-encoding 1:4"]),
    ];
    for (transfer, contents, wanted) in cases {
        assert_eq!(
            page(&format!("'{transfer}'"), "image", "$", contents),
            wanted,
            "{transfer} {contents:?}"
        );
    }
}

#[test]
fn text_keeps_to_its_character_set_and_pictures_need_not() {
    assert_eq!(page("$", "text", "'utf-8'", "é\né".as_bytes()), NONE);
    assert_eq!(page("$", "text", "'UTF-8'", b"a\ncaf\xe9!"), ["file-encoding 2:4"]);
    assert_eq!(page("'base64'", "text", "'utf-8'", b"Y2Fm6Q=="), ["file-encoding 1:4"]);
    assert_eq!(page("$", "text", "'US-ASCII'", b"\xe9"), ["file-encoding 1:1"]);
    assert_eq!(page("$", "text", "'ISO-8859-1'", b"\xe9"), NONE);
    assert_eq!(page("$", "text", "'utf-16'", b"\xfe\xff\x00\xd8"), NONE);
    assert_eq!(page("$", "image", "'utf-8'", b"\x89PNG"), NONE);
    assert_eq!(page("$", "text", "'runes'", b""), ["not-checked? #91"]);
}

#[test]
fn complex_instances_are_read_too() {
    let complex = "(EXTERNAL_FILE_UNIT('gone','7bit')HTTP_FILE('text','x',$,'a',$,$))";
    let delivery =
        Delivery::new().saying("EXTERNAL_FILE_UNIT('programs/front.for','7bit')", complex);
    assert_eq!(delivery.found(), ["missing-file #63"]);
}
