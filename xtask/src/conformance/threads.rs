//! Reports are the same, byte for byte, on every run and for any number of threads.

use anyhow::Result;

use super::ifc::IFC4;
use super::listings::PART_25;
use super::plib::DICTIONARY;
use super::{Harness, Tally};

/// Files that are large enough to be shared out among threads.
const CASES: [(&str, &str); 3] =
    [(DICTIONARY, "plib_core"), (DICTIONARY, PART_25), ("data/ifc/SampleHouse4.ifc", IFC4)];

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    for (file, schema) in CASES {
        let report = |jobs: &str| {
            let options = ["--format=json", "--show-unknown", "--jobs", jobs, "--schema", schema];
            harness.run(["validate", file].iter().chain(&options)).map(|output| output.stdout)
        };
        let first = report("1")?;
        for jobs in ["1", "2", "7"] {
            let is_same = !first.is_empty() && report(jobs)? == first;
            tally.check(is_same, format_args!("{file} under {schema} differs on {jobs} threads"));
        }
    }
    Ok(())
}
