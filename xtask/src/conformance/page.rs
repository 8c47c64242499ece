//! The HTML report, as headless Chromium reads it.

use std::fmt::Write;
use std::process::Command;

use anyhow::{Context, Result};

use super::targets::CUBE;
use super::{Harness, Tally};

const FINDINGS: usize = 100_000;
/// Markup in a file, which must not become any.
const NAME: &str = "</pre><script>document.title=1</script><img src=x>";

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let cube = harness.text(CUBE)?;
    let (start, end) = cube.split_at(cube.rfind("ENDSEC;").context("the cube has no end")?);
    let mut unused = format!("#900000=CARTESIAN_POINT('{NAME}',(0.,0.,0.));\n");
    for id in 1..FINDINGS {
        writeln!(unused, "#{}=CARTESIAN_POINT('',({id}.,0.,0.));", 900_000 + id)?;
    }
    let file = harness.write("unused-points.stp", [start, &unused, end].concat())?;
    let page =
        harness.write("report.html", harness.run(["validate", "--format=html", &file])?.stdout)?;

    let profile = tempfile::tempdir()?;
    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
    ]);
    chromium.arg("--host-resolver-rules=MAP * ~NOTFOUND");
    chromium.arg(format!("--user-data-dir={}", profile.path().display()));
    let output = chromium.args(["--dump-dom", &format!("file://{page}")]).output();
    let dom = String::from_utf8(output.context("cannot run `chromium`")?.stdout)?;

    tally.equal("instances shown", dom.matches("=CARTESIAN_POINT(").count(), FINDINGS);
    // How long a page takes to open goes by its elements, and not by its hidden text.
    let elements = dom.matches("</").count();
    tally.check(elements < FINDINGS / 100, format_args!("the page has {elements} elements"));
    let is_text = dom.contains(&NAME.replace('<', "&lt;").replace('>', "&gt;"));
    tally.check(
        is_text && !dom.contains("<script") && !dom.contains("<img"),
        "a name became markup",
    );
    tally.check(
        dom.contains(&format!(">{FINDINGS} errors</td>")),
        "geometry does not have them all",
    );
    Ok(())
}
