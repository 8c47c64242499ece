//! What the runtime makes of a file as it was saved, and how a run ends early.

mod causes;
mod names;
mod service;

use express_runtime::{Finding, Options, Population, Report};
use reading_tests::SCHEMA;

/// A file of edition 3 around `sections`.
fn file(sections: &str) -> Vec<u8> {
    let head = "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'4;3');\
                FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('YARD'));ENDSEC;";
    format!("{head}\n{sections}\nEND-ISO-10303-21;").into_bytes()
}

fn data(instances: &str) -> Vec<u8> {
    file(&format!("DATA;{instances}ENDSEC;"))
}

fn validate(bytes: Vec<u8>) -> Report {
    Population::read(&SCHEMA, bytes).validate(&Options::default())
}

/// Each finding's rule or code, its instance, and what it follows.
fn summary(report: &Report) -> String {
    let brief = |finding: &Finding| {
        let name = finding.rule.as_deref().unwrap_or(finding.code.name());
        let instance = finding.instance.map(|id| format!(" #{id}")).unwrap_or_default();
        let follows = finding.follows.map(|id| format!(" after #{id}")).unwrap_or_default();
        format!("{name}{instance}{follows}")
    };
    report.findings.iter().map(brief).collect::<Vec<_>>().join("; ")
}

#[track_caller]
fn assert_cases(cases: &[(&str, &str)]) {
    for (instances, wanted) in cases {
        assert_eq!(summary(&validate(data(instances))), *wanted, "in {instances}");
    }
}
