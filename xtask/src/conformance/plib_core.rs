//! The built-in schemas against ISO's amended listings: the same errors on the same files.

use std::collections::BTreeSet;

use anyhow::Result;
use plib_core_tests::{Fault, SOUND, SOUND_ED2};

use super::report::{Finding, Report};
use super::{Harness, Tally};

/// Faults that leave a value unreadable, or an identifier with two meanings.
const DAMAGE: [&str; 4] = ["missing-value", "wrong-type", "unique", "inverse"];

/// A built-in schema and the listing that it must agree with.
pub struct Pair {
    ours: &'static str,
    theirs: &'static str,
    /// How the names start of the rules that only one side has. docs/plib.md gives the reasons.
    unmatched: &'static [&'static str],
    /// The same for rules that may stumble over another error. They count only for the verdict.
    further: &'static [&'static str],
}

pub const FIRST_EDITION: Pair = Pair {
    ours: "plib_core",
    theirs: "liim25-101",
    unmatched: &[
        "geometry_view.",
        "part_101_claims.have_a_conformance_class",
        "part_101_claims.have_a_known_status",
        "part_101_claims.send_source_code",
        "iso13584_101_variant_and_unregistered_variant_compatibility_rule.",
        "no_http_directory_for_supplier_related_file_rule.",
        "unique_http_file_name_per_supplier_element_rule.",
    ],
    further: &["dimension_count.", "geometry_models.", "iso13584_101_side_and_geometry_level"],
};

pub const SECOND_EDITION: Pair = Pair {
    ours: "plib_core_ed2",
    theirs: "dictionary-ed2",
    unmatched: &[
        "imported_properties_are_visible_or_applicable_rule.",
        "imported_data_types_are_visible_or_applicable_rule.",
    ],
    further: &["allowed_aggregate_values."],
};

/// The files of the built-in schemas' own tests have the same errors under ISO's listings.
pub fn faults(harness: &Harness, tally: &mut Tally) -> Result<()> {
    FIRST_EDITION.compare(harness, tally, &cases(&SOUND, plib_core_tests::faults()))?;
    SECOND_EDITION.compare(
        harness,
        tally,
        &cases(&SOUND_ED2[..1], plib_core_tests::faults_ed2()),
    )?;
    Ok(())
}

/// The `sound` files, and those of `faults` that are planted in them.
fn cases(sound: &[(&str, &str)], faults: Vec<Fault>) -> Vec<(String, Vec<u8>)> {
    let planted = faults.into_iter().filter(|fault| sound.iter().any(|it| it.0 == fault.fixture));
    let faulty = planted.map(|it| (format!("{}:{}", it.table, it.line), it.text.into_bytes()));
    sound.iter().map(|&(name, text)| (name.to_owned(), text.into())).chain(faulty).collect()
}

impl Pair {
    /// Validates named files under both schemas, and returns how many are valid.
    ///
    /// The verdicts must agree. So must the instances in error, but for those that ISO's listing
    /// blames because it never ends on cyclic data.
    pub fn compare(
        &self,
        harness: &Harness,
        tally: &mut Tally,
        cases: &[(String, Vec<u8>)],
    ) -> Result<usize> {
        let write =
            |(at, case): (usize, &(_, _))| harness.write(&format!("case-{at}.p21"), &case.1);
        let files = cases.iter().enumerate().map(write).collect::<Result<Vec<_>>>()?;
        let ours = harness.validate(&files, &["--schema", self.ours])?;
        let theirs = harness.validate(&files, &["--schema", self.theirs])?;
        for ((name, _), (ours, theirs)) in cases.iter().zip(ours.iter().zip(&theirs)) {
            let (extra, missing) =
                (self.errors_only_in(ours, theirs), self.errors_only_in(theirs, ours));
            let places_agree = gave_up(theirs) || extra.is_empty() && missing.is_empty();
            let verdicts_agree =
                ours.valid == theirs.valid || self.is_excused(ours) && self.is_excused(theirs);
            tally.check(
                verdicts_agree && places_agree && !gave_up(ours),
                format_args!(
                    "{name}: {} {} {extra:?}; {} {} {missing:?}",
                    self.ours,
                    verdict(ours),
                    self.theirs,
                    verdict(theirs)
                ),
            );
        }
        Ok(ours.iter().filter(|report| report.valid).count())
    }

    /// Whether a file is valid but for the rules that only one side has.
    fn is_excused(&self, report: &Report) -> bool {
        !gave_up(report) && report.errors().all(|error| breaks_any(error, self.unmatched))
    }

    /// The errors of `report` on instances on which `other` has none.
    ///
    /// The rules of each schema stumble over [`DAMAGE`] in their own places. So in a damaged file,
    /// only the damage itself counts.
    fn errors_only_in(&self, report: &Report, other: &Report) -> Vec<String> {
        let blamed: BTreeSet<_> = other.errors().map(|error| error.instance).collect();
        let is_damage = |error: &Finding| DAMAGE.contains(&error.code.as_str());
        let is_damaged = report.errors().any(is_damage);
        let counted = report.errors().filter(|error| !is_damaged || is_damage(error));
        let counted =
            counted.filter(|it| !breaks_any(it, self.unmatched) && !breaks_any(it, self.further));
        let only_here = counted.filter(|it| !blamed.contains(&it.instance));
        let place = |id: Option<u64>| id.map(|id| format!(" #{id}")).unwrap_or_default();
        only_here
            .map(|it| it.rule.as_ref().unwrap_or(&it.code).clone() + &place(it.instance))
            .collect()
    }
}

fn breaks_any(error: &Finding, rules: &[&str]) -> bool {
    error.rule.as_ref().is_some_and(|rule| rules.iter().any(|start| rule.starts_with(start)))
}

fn gave_up(report: &Report) -> bool {
    report.findings.iter().any(|it| it.code == "not-evaluated")
}

fn verdict(report: &Report) -> &'static str {
    if report.valid { "valid" } else { "invalid" }
}
