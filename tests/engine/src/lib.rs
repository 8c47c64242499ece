//! The schemas in `schemas/`, compiled, and short ways to validate data against them.

use express_runtime::{Finding, Options, Population, Report, Schema};

macro_rules! schemas {
    ($($name:ident),*) => {$(
        #[doc = concat!("The code for `", stringify!($name), "`.")]
        pub mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        }
    )*};
}

schemas!(algebra, checks, finer, garage, language, names, store, store_lf);
schemas!(graphs, graphs_plain, random, random_plain);

/// A whole file around `data`, which starts on line 2.
pub fn file(schema: &Schema, data: &str) -> String {
    let name = schema.name();
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('{name}'));ENDSEC;DATA;\n{data}\nENDSEC;END-ISO-10303-21;"
    )
}

/// The report on the instances in `data`.
pub fn validate(schema: &'static Schema, data: &str, options: &Options) -> Report {
    Population::read(schema, file(schema, data).into_bytes()).validate(options)
}

/// Each finding's code, rule and instance, joined by `; `.
pub fn summary(report: &Report) -> String {
    let brief = |finding: &Finding| {
        let rule = finding.rule.as_ref().map(|rule| format!(" {rule}"));
        let instance = finding.instance.map(|id| format!(" #{id}"));
        [finding.code.name().to_owned(), rule.unwrap_or_default(), instance.unwrap_or_default()]
            .concat()
    };
    report.findings.iter().map(brief).collect::<Vec<_>>().join("; ")
}
