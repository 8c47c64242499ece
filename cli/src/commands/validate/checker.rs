//! What validates the files of one schema: this program, or one in the cache.

use std::path::PathBuf;

use anyhow::{Context, Result};
use express_validator::program::{Handover, Output};
use express_validator::{Job, Options, Profile, Verdict};

use crate::builtin::BuiltIn;
use crate::cache::{self, Part};

pub(super) enum Checker {
    BuiltIn(BuiltIn),
    Cached {
        program: PathBuf,
        profile: Profile,
    },
    /// Nothing can, for this reason.
    Unable {
        schema: String,
        target: Option<String>,
        reason: String,
    },
}

impl Checker {
    /// Builds the validator if it never was.
    pub fn cached(part: Part) -> Result<Checker> {
        Ok(Checker::Cached { program: cache::validator(&part)?, profile: part.profile })
    }

    /// For each name to ignore, why this schema has nothing of that name, if it has not.
    pub fn objections(&self, options: &Options) -> Result<Vec<Option<String>>> {
        let names = options.checks.ignore.iter();
        Ok(match self {
            Checker::BuiltIn(BuiltIn(target)) => names.map(|it| target.cannot_ignore(it)).collect(),
            Checker::Cached { program, profile } => (Handover { program, profile, options }
                .objections())
            .with_context(|| format!("cannot run {}", program.display()))?,
            // The name may be that schema's, and the run fails anyway.
            Checker::Unable { .. } => names.map(|_| None).collect(),
        })
    }

    pub fn run(&self, jobs: Vec<Job>, options: &Options, output: &mut Output) -> Result<()> {
        match self {
            Checker::BuiltIn(built_in) => {
                for job in jobs {
                    output.report(job, options, |job, options| built_in.examine(job, options));
                }
            }
            Checker::Cached { program, profile } => (Handover { program, profile, options }
                .run(jobs, output))
            .with_context(|| format!("cannot run {}", program.display()))?,
            Checker::Unable { schema, target, reason } => {
                for job in jobs {
                    output.report(job, options, |job, _| {
                        Verdict::refused(&job.name(), schema, target.as_deref(), reason.clone())
                    });
                }
            }
        }
        Ok(())
    }
}
