//! `--delivery`: the checks on the files that a PLIB library names.

use std::path::Path;

use express_runtime::part21::Exchange;
use express_runtime::{Code, Severity};
use express_validator::{Finding, Profile, Topic};
use plib::delivery;

const TOPIC: &str = "delivery";

/// Whether these checks have a rule of this name.
pub(super) fn has_rule(name: &str) -> bool {
    delivery::CODES.iter().any(|it| it.eq_ignore_ascii_case(name))
}

/// Gives a delivery its line in the report, so that a sound one is seen to have been checked.
pub(super) fn add_topic(profile: &mut Profile) {
    if !profile.topics.is_empty() {
        profile.topics.push(Topic::new(TOPIC.to_owned(), Vec::new()));
    }
}

/// The error is why the file can get no verdict.
pub(super) fn findings(file: &Exchange, folder: &Path) -> Result<Vec<Finding>, String> {
    let found = delivery::check(file, folder);
    let found = found.map_err(|why| format!("cannot read {}: {why}", folder.display()))?;
    Ok(found.into_iter().map(of_delivery).collect())
}

fn of_delivery(found: delivery::Finding) -> Finding {
    let severity = if found.is_error { Severity::Error } else { Severity::Warning };
    let mut finding = Finding::new(severity, Code::Delivery.name(), TOPIC, found.message);
    finding.rule = Some(found.code.into());
    finding.instance = Some(found.instance);
    if let Some(place) = found.place {
        finding.elsewhere = Some((place.file.to_string_lossy().into_owned(), place.text));
        (finding.line, finding.column) = (Some(place.line), Some(place.column));
    }
    finding
}
