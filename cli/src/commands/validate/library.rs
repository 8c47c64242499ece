//! What the PLIB standards ask of a library beyond its schema's rules.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use express_runtime::part21::Exchange;
use express_runtime::{Code, Severity};
use express_validator::{Finding, Profile, Topic};
use plib::conformance::{self, Classes};
use plib::delivery;

const CLASSES: &str = "conformance_classes.txt";
/// The topics of these findings. The first is in `schemas/guides/plib.toml`.
const LIBRARY: &str = "library";
const DELIVERY: &str = "delivery";

/// The checks that a run makes beside one schema's.
#[derive(Default)]
pub(super) struct LibraryChecks {
    classes: Option<Classes>,
    delivery: Option<PathBuf>,
}

impl LibraryChecks {
    /// `is_part_25` if the schema is that part's, whose conformance classes a file may claim.
    pub fn new(is_part_25: bool, delivery: Option<&Path>) -> Result<LibraryChecks> {
        let read = || -> Result<Classes> {
            Ok(expressc::bundled_file(CLASSES).context(CLASSES)?.parse()?)
        };
        Ok(LibraryChecks {
            classes: is_part_25.then(read).transpose()?,
            delivery: delivery.map(Path::to_owned),
        })
    }

    pub fn is_empty(&self) -> bool {
        self.classes.is_none() && self.delivery.is_none()
    }

    /// Whether these checks have a rule of this name.
    pub fn has_rule(&self, name: &str) -> bool {
        self.delivery.is_some() && delivery::CODES.iter().any(|it| it.eq_ignore_ascii_case(name))
    }

    /// Gives a delivery its line in the report, so that a sound one is seen to have been checked.
    pub fn add_topic(&self, profile: &mut Profile) {
        if self.delivery.is_some() && !profile.topics.is_empty() {
            profile.topics.push(Topic::new(DELIVERY.to_owned(), Vec::new()));
        }
    }

    /// The error is why the file can get no verdict.
    pub fn findings(&self, file: &Exchange) -> Result<Vec<Finding>, String> {
        let mut findings = Vec::new();
        if let Some(claim) = self.classes.as_ref().and_then(|classes| classes.check(file)) {
            let mut finding =
                Finding::new(Severity::Warning, conformance::CODE, LIBRARY, claim.to_string());
            finding.instance = Some(claim.instance);
            findings.push(finding);
        }
        if let Some(folder) = &self.delivery {
            let found = delivery::check(file, folder);
            let found = found.map_err(|why| format!("cannot read {}: {why}", folder.display()))?;
            findings.extend(found.into_iter().map(of_delivery));
        }
        Ok(findings)
    }
}

fn of_delivery(found: delivery::Finding) -> Finding {
    let severity = if found.is_error { Severity::Error } else { Severity::Warning };
    let mut finding = Finding::new(severity, Code::Delivery.name(), DELIVERY, found.message);
    finding.rule = Some(found.code.into());
    finding.instance = Some(found.instance);
    if let Some(place) = found.place {
        finding.elsewhere = Some((place.file.to_string_lossy().into_owned(), place.text));
        (finding.line, finding.column) = (Some(place.line), Some(place.column));
    }
    finding
}
