//! What validates the files of one schema: this program, or one in the cache.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use express_runtime::part21::Exchange;
use express_validator::program::{Handover, Output};
use express_validator::{Finding, Job, Options, Profile, Target, Verdict};
use expressc::Manifest;

use super::delivery;
use crate::builtin::{self, BuiltIn};
use crate::cache::{self, Part};

pub(super) struct Checker {
    engine: Engine,
    delivery: Option<PathBuf>,
}

pub(super) enum Engine {
    BuiltIn(BuiltIn),
    Cached {
        program: PathBuf,
        profile: Profile,
    },
    /// Nothing can validate them, for this reason.
    Unable {
        schema: String,
        target: String,
        reason: String,
    },
}

impl Engine {
    /// Builds the validator if it never was.
    pub fn cached(part: Part) -> Result<Engine> {
        Ok(Engine::Cached { program: cache::validator(&part)?, profile: part.profile })
    }
}

impl Checker {
    pub fn new(mut engine: Engine, delivery: Option<&Path>) -> Checker {
        if let Engine::BuiltIn(BuiltIn(Target { profile, .. })) | Engine::Cached { profile, .. } =
            &mut engine
            && delivery.is_some()
        {
            delivery::add_topic(profile);
        }
        Checker { engine, delivery: delivery.map(Path::to_owned) }
    }

    /// For each name to ignore, why this schema has nothing of that name, if it has not.
    pub fn objections(&self, options: &Options) -> Result<Vec<Option<String>>> {
        let names = options.checks.ignore.iter();
        let objections: Vec<_> = match &self.engine {
            Engine::BuiltIn(BuiltIn(target)) => {
                names.clone().map(|it| target.cannot_ignore(it)).collect()
            }
            Engine::Cached { program, profile } => {
                let objections = Handover { program, profile, options }.objections();
                objections.with_context(|| format!("cannot run {}", program.display()))?
            }
            // The name may be that schema's, and the run fails anyway.
            Engine::Unable { .. } => names.clone().map(|_| None).collect(),
        };
        Ok(names
            .zip(objections)
            .map(|(name, it)| it.filter(|_| self.delivery.is_none() || !delivery::has_rule(name)))
            .collect())
    }

    pub fn run(&self, mut jobs: Vec<Job>, options: &Options, output: &mut Output) -> Result<()> {
        match &self.engine {
            Engine::BuiltIn(built_in) => {
                for job in jobs {
                    output.report(job, options, |job, options| {
                        built_in.examine(job, options, &|file| self.delivery_findings(file))
                    });
                }
            }
            Engine::Cached { program, profile } => {
                if self.delivery.is_some() {
                    self.add_delivery_findings(&mut jobs, options)?;
                }
                let ran = Handover { program, profile, options }.run(jobs, output);
                ran.with_context(|| format!("cannot run {}", program.display()))?;
            }
            Engine::Unable { schema, target, reason } => {
                for job in jobs {
                    output.report(job, options, |job, _| {
                        Verdict::refused(&job.name(), schema, Some(target), reason.clone())
                    });
                }
            }
        }
        Ok(())
    }

    fn delivery_findings(&self, file: &Exchange) -> Result<Vec<Finding>, String> {
        self.delivery.as_ref().map_or(Ok(Vec::new()), |folder| delivery::findings(file, folder))
    }

    /// A validator in the cache knows nothing of deliveries, so each file is read here as well.
    fn add_delivery_findings(&self, jobs: &mut [Job], options: &Options) -> Result<()> {
        let manifest = Manifest::bundled()?;
        let reader = BuiltIn::new(builtin::default_target(&manifest)?)?;
        let BuiltIn(reader) = reader.context("the default target is not built in")?;
        for job in jobs {
            // The validator reports a file that cannot be read.
            if let Ok(bytes) = reader.load(&mut job.clone(), options)
                && let Ok(population) = reader.read(bytes, options)
            {
                job.added =
                    self.delivery_findings(population.file()).map_err(anyhow::Error::msg)?;
            }
        }
        Ok(())
    }
}
