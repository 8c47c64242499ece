//! Validates one file under one schema, and turns what the runtime finds into a verdict.

use express_runtime::part21::Exchange;
use express_runtime::{Code, Population, Report, Schema};

use crate::conformance::Classes;
use crate::header::Fit;
use crate::input::Fault;
use crate::omitted::{self, Omitted};
use crate::options::short_names;
use crate::topics::{self, Topics};
use crate::verdict::{Checked, State};
use crate::{
    Finding, Header, Job, Options, Profile, Subject, Verdict, baseline, ignore, printable, quoted,
};

/// A compiled schema with its profile.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Target {
    /// The schema.
    pub schema: &'static Schema,
    /// What else is known about it.
    pub profile: Profile,
}

impl Target {
    /// Pairs them.
    pub fn new(schema: &'static Schema, profile: Profile) -> Target {
        Target { schema, profile }
    }

    /// The target's name, or else the schema's.
    pub fn name(&self) -> &str {
        self.profile.target.as_deref().unwrap_or(self.schema.name())
    }

    /// Why `name` is nothing that could be ignored here, if it is not.
    pub fn cannot_ignore(&self, name: &str) -> Option<String> {
        ignore::objection(self.schema, &self.profile, name)
    }

    /// The file's bytes, unpacked.
    ///
    /// # Errors
    ///
    /// The verdict on a file that cannot be read.
    pub fn load(&self, job: &mut Job, options: &Options) -> Result<Vec<u8>, Box<Verdict>> {
        let (name, target) = (job.name(), self.profile.target.as_deref());
        job.load(options.jobs()).map_err(|fault| {
            Box::new(match fault {
                Fault::Damaged(why) => Verdict::damaged(&name, self.schema.name(), target, why),
                Fault::Unreadable(why) => self.refuse(job, job.unreadable(why)),
            })
        })
    }

    /// Reads `bytes` as Part 21.
    ///
    /// # Errors
    ///
    /// If the options name no encoding, or hold a damaged table.
    pub fn read(&self, bytes: Vec<u8>, options: &Options) -> Result<Population, String> {
        let table =
            short_names(&[self.profile.short_names.as_deref(), options.short_names.as_deref()])?;
        let file = Exchange::read_as(bytes, options.jobs(), options.named_encoding()?);
        Ok(Population::with_short_names(self.schema, file, &table))
    }

    /// No verdict, for this reason.
    pub fn refuse(&self, job: &Job, reason: String) -> Verdict {
        Verdict::refused(&job.name(), self.schema.name(), self.profile.target.as_deref(), reason)
    }

    /// Loads, reads and validates a file.
    pub fn run(&self, mut job: Job, options: &Options) -> Verdict {
        match self.load(&mut job, options) {
            Ok(bytes) => self.run_on(job, bytes, options),
            Err(verdict) => *verdict,
        }
    }

    pub(crate) fn run_on(&self, job: Job, bytes: Vec<u8>, options: &Options) -> Verdict {
        match self.read(bytes, options) {
            Ok(population) => self.validate(job, population, options),
            Err(reason) => self.refuse(&job, reason),
        }
    }

    /// Validates a file that is read.
    pub fn validate(&self, mut job: Job, population: Population, options: &Options) -> Verdict {
        if let Some(why) = population.short_names_message() {
            return self.refuse(&job, format!("{}: {why}", printable(&job.name())));
        }
        match self.broken_claim(&population) {
            Ok(warning) => _ = job.added.splice(..0, warning),
            Err(reason) => return self.refuse(&job, reason),
        }
        let mut checks = options.checks.clone();
        // The header is judged here, where editions are known.
        checks.schema_aliases =
            population.file().schema_names().into_iter().map(str::to_owned).collect();
        // What a cap leaves out could not be told old from new, nor sorted into topics.
        let is_topic = |name: &String| topics::is_one(&self.profile, name);
        if job.known.is_some() || checks.ignore.iter().any(is_topic) {
            checks.max_findings = None;
        }
        let report = population.validate(&checks);
        self.judge(job, Box::new(population), report, options)
    }

    /// The verdict on what the runtime found in `subject`.
    pub fn judge(
        &self,
        job: Job,
        subject: Box<dyn Subject>,
        mut report: Report,
        options: &Options,
    ) -> Verdict {
        let (name, profile, ignored) = (job.name(), &self.profile, &options.checks.ignore);
        let file = subject.population().file();
        let (mut findings, mut notes, mut other_schema) = (Vec::new(), Vec::new(), None);
        if let Some(header) = Header::of(file).filter(|_| subject.has_ids()) {
            let warning = self.other_schema(&header, file, job.is_forced);
            findings.extend(warning.filter(|it| !ignore::covers(ignored, it)));
            other_schema = findings.first().map(|_| header.to_string());
            if !job.is_forced && header.fit(self.schema.name(), profile) != Some(Fit::Named) {
                let own = self.name();
                notes.push(format!("{own} is assumed for {header}; --schema chooses another"));
            }
        }

        let mut topics = Topics::new(profile, subject.population());
        findings.extend(std::mem::take(&mut report.findings).into_iter().map(|found| {
            let identifier = subject.identifier(&found).map(str::to_owned);
            let topic = topics.of(&found);
            Finding { identifier, ..Finding::from_runtime(found, topic) }
        }));
        findings.extend(place(job.added, &*subject).into_iter().map(|added| {
            let entity = added.instance.and_then(|id| topics.entity(id));
            Finding { entity, ..added }
        }));
        findings.retain(|finding| !ignore::covers(ignored, finding));
        match &job.known {
            Some(Some(known)) => baseline::compare(&mut findings, known, &*subject),
            Some(None) => notes.push("the baseline has no report on this file".to_owned()),
            None => {}
        }

        let mut omitted: Vec<_> =
            report.omitted.iter().map(|it| Omitted::from_runtime(it, &topics)).collect();
        omitted::cap(&mut findings, options.checks.max_findings, &mut omitted);

        let note = profile.note.as_ref().filter(|_| !file.is_foreign());
        notes.extend(note.map(|note| note.replace("{file}", &quoted(&name))));
        let checked = Checked {
            subject,
            report,
            omitted,
            topics: topics::names(profile).into_iter().map(str::to_owned).collect(),
            requires: profile.requires.clone(),
            other_schema,
            notes,
            ignored: ignored.clone(),
            is_timed: options.checks.time_rules,
            has_baseline: job.known.is_some(),
        };
        let (schema, target) = (self.schema.name().to_owned(), profile.target.clone());
        Verdict { name, schema, target, findings, state: State::Checked(Box::new(checked)) }
    }

    /// The warning that the file goes beyond the conformance class that it claims.
    fn broken_claim(&self, population: &Population) -> Result<Option<Finding>, String> {
        let Some(table) = &self.profile.classes else { return Ok(None) };
        Ok(Classes::parse(table)?.check(population.file()).map(|claim| {
            let (code, topics) = (Code::Conformance, Topics::new(&self.profile, population));
            let topic = topics.decide(code, "", &topics.entity(claim.instance).unwrap_or_default());
            let warning = Finding::new(code.severity(), code.name(), topic, claim.to_string());
            Finding { instance: Some(claim.instance), ..warning }
        }))
    }

    /// The warning that the header names another schema, or another edition of this one.
    fn other_schema(&self, header: &Header, file: &Exchange, is_forced: bool) -> Option<Finding> {
        let (schema, profile) = (self.schema.name(), &self.profile);
        let message = match header.fit(schema, profile) {
            Some(Fit::Named) => return None,
            _ if header.has_edition(schema, profile) && !profile.editions.is_empty() => {
                let own = format!("{}, which is {{ {} }}", self.name(), profile.editions[0]);
                format!("the header names another edition, {header}; it is checked against {own}")
            }
            Some(_) if !is_forced || header.has_name(schema, profile) => return None,
            _ => {
                format!("the header names the schema {header}, but it is checked against {schema}")
            }
        };
        let range = file.locate(file.header_entity("FILE_SCHEMA")?, &[0]);
        let at = file.cursor().position(range.start);
        let (range, line, column) = (Some(range), Some(at.line), Some(at.column));
        Some(Finding { range, line, column, ..Finding::about_the_file(Code::Header, message) })
    }
}

/// Points each finding that has no line at its instance.
fn place(mut findings: Vec<Finding>, subject: &dyn Subject) -> Vec<Finding> {
    let range = |it: &Finding| subject.range_of(it.instance.filter(|_| it.line.is_none())?);
    findings.sort_by_cached_key(|it| range(it).map_or(usize::MAX, |range| range.start));
    let mut cursor = subject.cursor();
    for finding in &mut findings {
        if let Some(range) = range(finding) {
            let at = cursor.position(range.start);
            (finding.line, finding.column, finding.range) =
                (Some(at.line), Some(at.column), Some(range));
        }
    }
    findings
}
