//! CAD exports have no published answers, but every rule must reach a verdict on them.

use anyhow::Result;

use super::{Harness, Tally};

/// How the names of files end, with their listings.
pub const PROTOCOLS: [(&str, &str); 2] = [
    ("-214.stp", "listings/step/AP214E3_2010.exp"),
    ("_ap242-e2.stp", "listings/step/ap242ed2_mim_lf_v1.101.exp"),
];

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    for (ending, listing) in PROTOCOLS {
        let files = harness.files("data/step", &[ending])?;
        for report in harness.validate(&files, &["--schema", listing])? {
            let given_up = report.findings.iter().filter(|it| it.code == "not-evaluated");
            tally.same(report.name(), given_up.map(|it| (&it.rule, it.instance)), []);
        }
    }
    Ok(())
}
