//! Decides which schema checks each file, and gets every validator ready before the first report.

use anyhow::{Error, Result, bail};
use express_validator::program::Output;
use express_validator::{Header, Job, Options, quoted};
use expressc::{Manifest, Target};
use plib::ontoml::is_ontoml;

use super::Arguments;
use super::checker::{Checker, Engine};
use crate::builtin::{self, BuiltIn};
use crate::cache::{self, Part};
use crate::commands::fetch;
use crate::print;

pub(super) struct Plan {
    checkers: Vec<Checker>,
    /// In the order given, each with the place of its checker.
    jobs: Vec<(Job, usize)>,
}

impl Plan {
    /// With `--schema`. What is wrong with the schema ends the run.
    pub fn for_schema(jobs: Vec<Job>, arguments: &Arguments) -> Result<Plan> {
        let (manifest, options) = (Manifest::bundled()?, &arguments.schema);
        let names =
            arguments.schemas.iter().filter(|it| !it.is_file()).filter_map(|it| it.to_str());
        fetch_if_asked(
            &manifest,
            &names.filter_map(|it| manifest.target(it)).collect::<Vec<_>>(),
            arguments,
        )?;
        let selection = options.select(&arguments.schemas)?;
        let unamended = selection.target.as_ref().filter(|_| options.amend.is_empty());
        let delivery = arguments.delivery.as_deref();
        let engine = match unamended.map(BuiltIn::new).transpose()?.flatten() {
            Some(built_in) => Engine::BuiltIn(built_in),
            None => Engine::cached(Part::new(selection, options)?)?,
        };
        let takes_xml = matches!(&engine, Engine::BuiltIn(it) if it.0.name() == builtin::ONTOML);
        let mut plan = Plan { checkers: vec![Checker::new(engine, delivery)], jobs: Vec::new() };
        for mut job in jobs {
            job.is_forced = true;
            job.hold_if_stream().map_err(Error::msg)?;
            let mut at = 0;
            if !takes_xml && job.start().is_some_and(|start| is_ontoml(&start)) {
                at = plan.checkers.len();
                plan.checkers.push(Checker::new(no_xml(&job), None));
            }
            plan.jobs.push((job, at));
        }
        Ok(plan)
    }

    /// With no `--schema`. A target that cannot be had costs only its own files their verdicts.
    pub fn by_headers(jobs: Vec<Job>, arguments: &Arguments) -> Result<Plan> {
        let manifest = Manifest::bundled()?;
        let default = builtin::default_target(&manifest)?;
        let profiles: Vec<_> = manifest.targets.iter().map(cache::header_profile).collect();
        let candidates = manifest.targets.iter().map(|it| &*it.root).zip(&profiles);
        let (mut targets, mut placed) = (Vec::<&Target>::new(), Vec::new());
        for mut job in jobs {
            job.hold_if_stream().map_err(Error::msg)?;
            let chosen = job.peek(|bytes, is_whole| match is_ontoml(bytes) {
                true => Some(manifest.targets.iter().position(|it| it.name == builtin::ONTOML)),
                false => {
                    Header::peek(bytes, is_whole).map(|header| header.choose(candidates.clone()))
                }
            });
            let target = chosen.flatten().map_or(default, |at| &manifest.targets[at]);
            let at = targets.iter().position(|it| it.name == target.name).unwrap_or_else(|| {
                targets.push(target);
                targets.len() - 1
            });
            placed.push((job, at));
        }
        fetch_if_asked(&manifest, &targets, arguments)?;
        let checkers = targets.iter().map(|target| {
            let engine = engine(target, arguments).unwrap_or_else(|error| Engine::Unable {
                schema: target.root.to_ascii_lowercase(),
                target: target.name.clone(),
                reason: excuse(&manifest, target, &targets, &error),
            });
            Checker::new(engine, arguments.delivery.as_deref())
        });
        Ok(Plan { checkers: checkers.collect(), jobs: placed })
    }

    /// Refuses a name to ignore that none of the run's schemas knows.
    pub fn check_ignored(&self, options: &Options) -> Result<()> {
        if options.checks.ignore.is_empty() {
            return Ok(());
        }
        let answers =
            self.checkers.iter().map(|it| it.objections(options)).collect::<Result<Vec<_>>>()?;
        for at in 0..options.checks.ignore.len() {
            let objections: Option<Vec<_>> =
                answers.iter().map(|it| it.get(at)?.as_ref()).collect();
            if let Some([objection, ..]) = objections.as_deref() {
                bail!("{objection}");
            }
        }
        Ok(())
    }

    pub fn run(self, options: &Options, output: &mut Output) -> Result<()> {
        let mut jobs = self.jobs.into_iter().peekable();
        while let Some(&(_, at)) = jobs.peek() {
            let alike = std::iter::from_fn(|| jobs.next_if(|it| it.1 == at)).map(|it| it.0);
            self.checkers[at].run(alike.collect(), options, output)?;
        }
        Ok(())
    }
}

fn no_xml(job: &Job) -> Engine {
    let (file, target) = (quoted(&job.name()), builtin::ONTOML);
    let reason = format!(
        "{file} is OntoML, which only {target} reads. Leave out --schema, or run:\n  \
         expressc convert {file} converted.p21 --to dictionary-ed2"
    );
    Engine::Unable { schema: target.to_owned(), target: target.to_owned(), reason }
}

fn engine(target: &Target, arguments: &Arguments) -> Result<Engine> {
    match BuiltIn::new(target)? {
        Some(built_in) => Ok(Engine::BuiltIn(built_in)),
        None => Engine::cached(Part::of_target(target, &arguments.schema)?),
    }
}

/// If the listing is missing, one command gets all that the run lacks.
fn excuse(manifest: &Manifest, target: &Target, all: &[&Target], error: &Error) -> String {
    let listings = expressc::Listings::new(None);
    let is_absent = |file: &String| matches!(listings.find(file, &manifest.sha256[file]), Ok(None));
    if !target.files.iter().any(is_absent) {
        return format!("{error:#}");
    }
    let missing = all.iter().filter(|it| !fetch::is_ready(manifest, it)).map(|it| &*it.name);
    format!(
        "the header asks for {} ({}), whose listing is not here. Add --fetch, or run:\n  expressc fetch {}",
        target.name,
        target.description,
        missing.collect::<Vec<_>>().join(" ")
    )
}

/// A download that fails has said why, and its listing is then found to be missing.
fn fetch_if_asked(manifest: &Manifest, targets: &[&Target], arguments: &Arguments) -> Result<()> {
    let missing =
        targets.iter().copied().filter(|it| arguments.fetch && !fetch::is_ready(manifest, it));
    let say = |line: &str| {
        print::progress(line);
        Ok(())
    };
    match &missing.collect::<Vec<_>>()[..] {
        [] => Ok(()),
        missing => fetch::fetch(manifest, missing, arguments.from.as_deref(), &say).map(drop),
    }
}
