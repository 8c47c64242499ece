//! The long form that is made from Part 25's short forms passes `check`, and ISO's example.

use anyhow::{Result, ensure};

use super::listings::{PART_24, PART_25_ROOT, short_forms};
use super::plib::GENERAL_MODEL;
use super::{Harness, Tally, expected};

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let output = harness.run(["longform"].into_iter().chain(short_forms(PART_24, PART_25_ROOT)))?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let long_form = harness.write("long_form.exp", output.stdout)?;

    let errors = harness.check(&[&long_form])?.into_iter().filter(|it| it.is_error());
    tally.same("check", errors.map(|error| error.message), []);
    let report = harness.validate(&[GENERAL_MODEL], &["--schema", &long_form])?.remove(0);
    tally.check(report.valid, format_args!("{GENERAL_MODEL}: {:?}", expected::rows(&report)));
    Ok(())
}
