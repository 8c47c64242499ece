//! The program's JSON, as far as the sets read it.

use serde::Deserialize;

#[derive(Debug, Deserialize)]
pub struct Report {
    pub file: String,
    pub valid: bool,
    pub rules: RuleCounts,
    pub findings: Vec<Finding>,
}

#[derive(Debug, Deserialize)]
pub struct RuleCounts {
    pub passed: usize,
}

#[derive(Debug, Deserialize)]
pub struct Finding {
    pub severity: String,
    pub code: String,
    pub rule: Option<String>,
    pub instance: Option<u64>,
}

#[derive(Debug, Deserialize)]
pub struct Diagnostic {
    pub severity: String,
    pub code: String,
    pub declaration: Option<String>,
    pub message: String,
}

impl Report {
    /// The file's name, without its folder.
    pub fn name(&self) -> &str {
        self.file.rsplit('/').next().unwrap_or(&self.file)
    }

    /// The errors, less `not-evaluated`, which the known answers leave out.
    pub fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|it| it.severity == "error" && it.code != "not-evaluated")
    }
}

impl Diagnostic {
    pub fn is_error(&self) -> bool {
        self.severity == "error"
    }
}
