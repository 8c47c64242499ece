//! What the pages of a small schema say.

use std::collections::BTreeMap;

use express_codegen::{Builder, Source};

const AMENDMENTS: &str = r#"format = 1

[[amendment]]
declaration = "item"
old = "mass > 0.0"
new = "mass >= 0.0"
reason = "Labels weigh <nothing>."

[[amendment]]
schema = "shop"
add = "ENTITY nut SUBTYPE OF (item); END_ENTITY;"
reason = "Bolts need them."

[[amendment]]
drop = "unused"
reason = "Withdrawn."

[[amendment]]
schema = "shop"
merge = "extras"
reason = "Our own rules."
"#;

const EXTRAS: &str =
    "SCHEMA extras; RULE few FOR (crate); WHERE SIZEOF(crate) < 9; END_RULE; END_SCHEMA;";

fn shop() -> Builder {
    Builder::new().schema_source(Source::new("private/shop.exp", include_str!("shop.exp")))
}

fn site(builder: Builder) -> BTreeMap<String, String> {
    let site = express_doc::site(&builder.read().unwrap()).unwrap();
    site.files().map(|(path, text)| (path.to_owned(), text.to_owned())).collect()
}

/// The text of a section, without its tags.
fn section(page: &str, id: &str) -> String {
    let rest = page.split_once(&format!("<h2 id=\"{id}\">")).unwrap().1;
    let html = rest.split("<h2").next().unwrap().replace("</td><td>", " | ").replace("<br>", ", ");
    html.split('<').map(|it| it.split_once('>').map_or(it, |it| it.1)).collect()
}

#[test]
fn an_entity_page() {
    let page = &site(shop())["schemas/shop/bolt.html"];
    let main = page.split_once("<main").unwrap().1;
    let (before, rest) = main.split_once("<figure>").unwrap();
    insta::assert_snapshot!([before, rest.split_once("</figure>").unwrap().1].concat());
}

#[test]
fn attributes_are_in_the_order_of_a_file() {
    let rows = section(&site(shop())["schemas/shop/bolt.html"], "attributes");
    let rows: Vec<&str> = rows.lines().filter(|it| it.contains(" | ")).collect();
    let wanted = [
        "1 | code | label | item",
        "2 derived: written * | mass | REAL | item, redeclared in bolt",
        "3 | pitch | REAL | threaded, redeclared in bolt",
        "4 | coatings | LIST [1:2] OF UNIQUE finish | bolt",
        "inverse | packed_in | SET [0:1] OF crate FOR contents | item",
    ];
    assert_eq!(rows, wanted);
}

#[test]
fn remarks_and_strings_stay_text_and_no_folder_is_named() {
    let site = site(shop());
    assert!(
        site["schemas/parts/item.html"].contains("Sold &lt;script&gt;alert(&quot;&amp;&quot;)")
    );
    for (path, text) in &site {
        assert!(!text.contains("<script>alert") && !text.contains("private"), "{path}");
    }
}

#[test]
fn names_that_would_meet_other_files_get_files_of_their_own() {
    let long = "x".repeat(300);
    let declarations = ["index", "aux", &format!("{long}a"), &format!("{long}b")]
        .map(|name| format!("ENTITY {name}; END_ENTITY;"));
    let text = format!("SCHEMA con; {} END_SCHEMA;", declarations.concat());
    let site = site(Builder::new().schema_source(Source::new("a.exp", text)));
    let files: Vec<_> = site.keys().filter_map(|it| it.strip_prefix("schemas/con-/")).collect();
    let cut = |number| format!("{}-{number}.html", &long[..120]);
    assert_eq!(files, ["aux-.html", "index-.html", "index.html", &cut(1), &cut(2)]);
}

#[test]
fn amended_declarations_show_the_change_and_its_reason() {
    let builder = shop().schema_source(Source::new("extras.exp", EXTRAS));
    let site = site(builder.amendment_source(Source::new("mends.toml", AMENDMENTS)));
    let pages =
        ["schemas/parts/item.html", "schemas/shop/nut.html", "schemas/shop/few.html", "index.html"];
    insta::assert_snapshot!(pages.map(|it| section(&site[it], "amendments")).concat());
    assert!(!site["schemas/shop/bolt.html"].contains("id=\"amendments\""));
}

#[test]
fn a_diagram_has_the_notation_of_the_standard() {
    let compiled = shop().compile().unwrap();
    insta::assert_snapshot!(express_doc::diagram(&compiled, "ITEM").unwrap());
    assert_eq!(express_doc::diagram(&compiled, "nothing"), None);
}
