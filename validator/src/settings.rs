//! What the user asked for, and how that reaches a generated validator.

use std::ffi::OsString;
use std::path::PathBuf;

/// The options of `expressc validate` that do not choose the schema.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    /// The files to validate; `-` is standard input.
    pub files: Vec<PathBuf>,
    /// The form of the report.
    pub format: Format,
    /// Show every finding as text, and not only the first few of each rule.
    pub all: bool,
    /// Give a note for each rule that is UNKNOWN.
    pub show_unknown: bool,
    /// List the rules that took longest.
    pub slowest: bool,
    /// The number of threads.
    pub jobs: Option<usize>,
    /// The steps that one rule may take.
    pub work_limit: Option<u64>,
    /// Rules, declarations and finding codes to leave out.
    pub ignore: Vec<String>,
    /// Other names that a file's header may give the schema.
    pub schema_aliases: Vec<String>,
}

/// The form of a report.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// For people.
    #[default]
    Text,
    /// One JSON object a line.
    Json,
}

impl Settings {
    /// The command line for a generated validator. Only the same release can read it.
    pub fn to_arguments(&self) -> Vec<OsString> {
        let switches = [
            ("json", self.format == Format::Json),
            ("all", self.all),
            ("show-unknown", self.show_unknown),
            ("slowest", self.slowest),
        ];
        let switches = switches.iter().filter(|it| it.1).map(|it| it.0.to_owned());
        let options = switches
            .chain(self.jobs.map(|jobs| format!("jobs={jobs}")))
            .chain(self.work_limit.map(|steps| format!("work-limit={steps}")))
            .chain(self.ignore.iter().map(|name| format!("ignore={name}")))
            .chain(self.schema_aliases.iter().map(|name| format!("alias={name}")))
            .chain(["--".to_owned()]);
        options.map(OsString::from).chain(self.files.iter().map(OsString::from)).collect()
    }

    pub(crate) fn from_arguments(mut arguments: impl Iterator<Item = OsString>) -> Option<Self> {
        let mut settings = Settings::default();
        loop {
            let argument = arguments.next()?.into_string().ok()?;
            match argument.split_once('=').unwrap_or((&argument, "")) {
                ("json", _) => settings.format = Format::Json,
                ("all", _) => settings.all = true,
                ("show-unknown", _) => settings.show_unknown = true,
                ("slowest", _) => settings.slowest = true,
                ("jobs", jobs) => settings.jobs = Some(jobs.parse().ok()?),
                ("work-limit", steps) => settings.work_limit = Some(steps.parse().ok()?),
                ("ignore", name) => settings.ignore.push(name.to_owned()),
                ("alias", name) => settings.schema_aliases.push(name.to_owned()),
                ("--", _) => break,
                _ => return None,
            }
        }
        Some(Settings { files: arguments.map(PathBuf::from).collect(), ..settings })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_setting_survives_the_command_line() {
        let settings = Settings {
            files: vec!["--".into(), "json".into(), "-".into()],
            format: Format::Json,
            all: true,
            show_unknown: true,
            slowest: true,
            jobs: Some(3),
            work_limit: Some(7),
            ignore: vec!["a=b".into(), "--".into()],
            schema_aliases: vec!["OTHER".into()],
        };
        for settings in [settings, Settings::default()] {
            let read = Settings::from_arguments(settings.to_arguments().into_iter());
            assert_eq!(read, Some(settings));
        }
    }
}
