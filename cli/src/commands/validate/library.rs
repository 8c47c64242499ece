//! What the PLIB standards ask of a library beyond its schema's rules.

use anyhow::{Context, Result};
use express_runtime::Severity;
use express_runtime::part21::Exchange;
use express_validator::Finding;
use plib::conformance::{self, Classes};

const CLASSES: &str = "conformance_classes.txt";
/// The topic of these findings, as in `schemas/guides/plib.toml`.
const LIBRARY: &str = "library";

/// The checks that a run makes beside one schema's.

#[derive(Default)]
pub(super) struct LibraryChecks {
    classes: Option<Classes>,
}

impl LibraryChecks {
    /// `is_part_25` if the schema is that part's, whose conformance classes a file may claim.
    pub fn new(is_part_25: bool) -> Result<LibraryChecks> {
        let read = || -> Result<Classes> {
            Ok(expressc::bundled_file(CLASSES).context(CLASSES)?.parse()?)
        };
        Ok(LibraryChecks { classes: is_part_25.then(read).transpose()? })
    }

    pub fn is_empty(&self) -> bool {
        self.classes.is_none()
    }

    /// The error is why the file can get no verdict.
    pub fn findings(&self, file: &Exchange) -> Result<Vec<Finding>, String> {
        let broken = self.classes.as_ref().and_then(|classes| classes.check(file)).map(|claim| {
            let mut finding =
                Finding::new(Severity::Warning, conformance::CODE, LIBRARY, claim.to_string());
            finding.instance = Some(claim.instance);
            finding
        });
        Ok(broken.into_iter().collect())
    }
}
