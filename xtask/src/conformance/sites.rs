//! The sites of real schemas in a real browser, and the language server in a real editor.

mod browser;
mod links;
mod neovim;

use std::path::Path;

use anyhow::Result;
use browser::Browser;
use serde_json::json;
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
        let overlaps = browser.evaluate(&format!(
            "({})({})",
            include_str!("sites/overlaps.js"),
            json!(figures)
        ))?;
        let overlaps: Vec<String> = serde_json::from_value(overlaps)?;
        tally.same(&format!("{schema}: overlaps"), overlaps, []);
        tally.same(&format!("{schema}: the console"), browser.take_errors(), []);
    }
    neovim::run(harness, tally)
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
