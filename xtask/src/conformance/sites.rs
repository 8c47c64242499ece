//! The sites of real schemas in a real browser, and the language server in a real editor.

mod browser;
mod links;
mod neovim;

use std::path::Path;

use anyhow::Result;
use browser::Browser;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::{Harness, Tally};

/// Each schema, an entity to search for, and a box in the diagram of that entity.
const SITES: [(&str, &str, &str); 3] = [
    ("plib_core", "item_class", "(ABS) class"),
    ("liim25", "supplier_bsu", "(ABS) basic_semantic_unit"),
    ("listings/ifc/IFC4_ADD2_TC1.exp", "IfcWall", "IfcWallStandardCase"),
];

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let mut browser = Browser::start()?;
    for (schema, entity, neighbour) in SITES {
        let folder = TempDir::new()?;
        let output =
            harness.run([Path::new("doc"), schema.as_ref(), "--out".as_ref(), folder.path()])?;
        tally.check(output.status.success(), format_args!("{schema} has no site"));
        let pages = links::pages(folder.path())?;
        tally.same(&format!("{schema}: broken links"), links::broken(folder.path(), &pages), []);

        browser.open(&folder.path().join("index.html"))?;
        browse(&mut browser, tally, entity, neighbour)?;
        let figures = pages.iter().filter_map(|(path, html)| {
            Some((path, html.split_once("<figure>")?.1.split_once("</figure>")?.0))
        });
        let figures: Vec<_> = figures.collect();
        tally.check(figures.len() > 200, format_args!("{schema} has {} diagrams", figures.len()));
        tally.same(&format!("{schema}: overlaps"), overlaps(&mut browser, &json!(figures))?, []);
        tally.same(&format!("{schema}: the console"), browser.take_errors(), []);
    }
    planted_faults(&mut browser, tally)?;
    neovim::run(harness, tally)
}

/// `figures` are pairs of a page's name and its SVG.
fn overlaps(browser: &mut Browser, figures: &Value) -> Result<Vec<String>> {
    let script = format!("({})({figures})", include_str!("sites/overlaps.js"));
    Ok(serde_json::from_value(browser.evaluate(&script)?)?)
}

/// The checks above do see what they look for.
fn planted_faults(browser: &mut Browser, tally: &mut Tally) -> Result<()> {
    let svg = r#"<svg viewBox="0 0 200 90"><path class="line" d="M30 0L30 20"/>
        <g class="box"><rect x="10" y="10" width="40" height="40"/><text x="15" y="30">overlong</text></g>
        <text x="40" y="55">label</text></svg>"#;
    let wanted =
        ["p: overlong is not in its box", "p: a line crosses overlong", "p: label is on overlong"];
    tally.same(
        "planted overlaps",
        overlaps(browser, &json!([["p", svg]]))?,
        wanted.map(str::to_owned),
    );

    let page = r##"<a id="a" href="#a"><a href="#b"><a href="../p.html"><a href="q.html">"##;
    let broken =
        links::broken(Path::new("no-such-site"), &[("p.html".to_owned(), page.to_owned())].into());
    tally.equal("planted broken links", broken.len(), 3);
    browser.evaluate("console.error('planted')")?;
    tally.equal("planted console errors", browser.take_errors().len(), 1);
    Ok(())
}

/// Searches from the keyboard, clicks a box, and tries the dark theme on a narrow screen.
fn browse(browser: &mut Browser, tally: &mut Tally, entity: &str, neighbour: &str) -> Result<()> {
    const TITLE: &str = "document.querySelector('h1').textContent";
    const PAPER: &str = "getComputedStyle(document.body).backgroundColor";

    browser.resize(1280)?;
    format!("/{}", entity.to_uppercase())
        .chars()
        .try_for_each(|it| browser.press(&it.to_string()))?;
    ["ArrowDown", "ArrowUp", "Enter"].iter().try_for_each(|key| browser.press(key))?;
    browser.wait_for_load()?;
    tally.equal(
        "the page that a search finds",
        browser.evaluate(TITLE)?,
        json!(format!("entity {entity}")),
    );

    browser.click(&format!(
        "[...document.querySelectorAll('a.box')].find(it => it.textContent == {neighbour:?})"
    ))?;
    browser.wait_for_load()?;
    let title = format!("entity {}", neighbour.trim_start_matches("(ABS) "));
    tally.equal("the page that a box leads to", browser.evaluate(TITLE)?, json!(title));

    browser.resize(360)?;
    let width = browser.evaluate("document.documentElement.scrollWidth")?;
    tally.check(
        width.as_u64().is_some_and(|it| it <= 360),
        format_args!("{title} is {width} px wide"),
    );
    let before = browser.evaluate(PAPER)?;
    browser.click("document.getElementById('theme')")?;
    tally.check(browser.evaluate(PAPER)? != before, "the theme does not switch");
    browser.resize(1280)
}
