//! One or more schemas, among which each file's header chooses.

use std::path::Path;
use std::process::ExitCode;

use express_runtime::Schema;

use crate::{Header, Job, Options, Profile, Target, Verdict, command, printable};

/// Validates files under the schemas that it holds. Any number of threads may share one.
#[derive(Clone, Debug)]
pub struct Validator {
    /// Never empty.
    pub(crate) targets: Vec<Target>,
}

impl Validator {
    /// For generated programs: each schema with the text of [`Profile::to_json`].
    ///
    /// # Panics
    ///
    /// If there is no schema, or a profile is not such a text.
    pub fn embedded(schemas: &[(&'static Schema, &str)]) -> Validator {
        assert!(!schemas.is_empty(), "a validator needs a schema");
        let target = |&(schema, profile): &(&'static Schema, &str)| {
            Target::new(schema, Profile::parse(profile).expect("expressc wrote the profile"))
        };
        Validator { targets: schemas.iter().map(target).collect() }
    }

    /// The whole of a program that takes the files and options of `expressc validate`.
    pub fn main(&self) -> ExitCode {
        command::main(self).into()
    }

    /// Looks for mistakes in the options, before any file is read.
    ///
    /// # Errors
    ///
    /// For an unknown encoding, a damaged table, or a name to ignore that no schema knows.
    pub fn check_options(&self, options: &Options) -> Result<(), String> {
        options.named_encoding()?;
        let table = crate::options::short_names(&[options.short_names.as_deref()]);
        table.map_err(|why| format!("cannot use the short names: {why}"))?;
        for name in &options.checks.ignore {
            let objections = self.targets.iter().map(|target| target.cannot_ignore(name));
            if let Some(mut objections) = objections.collect::<Option<Vec<_>>>() {
                return Err(objections.swap_remove(0));
            }
        }
        Ok(())
    }

    /// Validates the file at `path`, which may be in gzip or zip.
    pub fn validate_path(&self, path: &Path, options: &Options) -> Verdict {
        self.run(Job::new(path.to_owned(), options, true), options)
    }

    /// The same for a file in memory, which the report calls `name`.
    pub fn validate_bytes(&self, name: &str, bytes: Vec<u8>, options: &Options) -> Verdict {
        self.run(Job { held: Some(bytes), ..Job::new(name.into(), options, true) }, options)
    }

    pub(crate) fn run(&self, mut job: Job, options: &Options) -> Verdict {
        let first = &self.targets[0];
        let bytes = match first.load(&mut job, options) {
            Ok(bytes) => bytes,
            Err(verdict) => return *verdict,
        };
        let header = Header::peek(&bytes, true);
        let candidates = self.targets.iter().map(|it| (it.schema.name(), &it.profile));
        if let Some(at) = header.as_ref().and_then(|header| header.choose(candidates)) {
            return self.targets[at].run_on(job, bytes, options);
        }
        job.is_forced = true;
        let what = match header {
            // With no choice to make, the header only earns a warning.
            _ if self.targets.len() == 1 => return first.run_on(job, bytes, options),
            Some(header) => format!("is for {}", printable(&header.to_string())),
            None => match first.read(bytes, options) {
                // It is invalid under any schema.
                Ok(read) if read.file().is_foreign() => return first.validate(job, read, options),
                _ => "names no schema in its header".to_owned(),
            },
        };
        let (name, names) = (job.name(), self.names());
        let reason = format!("{} {what}; this validator has {names}", printable(&name));
        Verdict::refused(&name, first.schema.name(), None, reason)
    }

    pub(crate) fn names(&self) -> String {
        self.targets.iter().map(Target::name).collect::<Vec<_>>().join(", ")
    }
}
