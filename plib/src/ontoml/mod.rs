//! OntoML (ISO 13584-32): PLIB dictionaries and libraries in XML.
//!
//! A file is checked by turning it into the EXPRESS model, `plib_core_ed2`. Findings point at the XML.
//!
//! ```
//! use express_runtime::{Options, ReadOptions};
//! use plib::ontoml::Document;
//!
//! let xml = r#"<o:ontoml xmlns:o="urn:iso:std:iso:cd:13584:-32"/>"#;
//! let document = Document::read(xml.into(), &ReadOptions::default());
//! let report = document.validate(&Options::default());
//! assert_eq!(report.findings[0].message, "`ontoml` lacks the element `header`");
//! assert_eq!(report.findings[0].line, Some(1));
//! ```

mod decode;
mod draft;
mod element;
mod findings;
mod mapping;
mod parse;
mod read;
mod simple;
mod write;

use std::ops::Range;

pub use decode::is_ontoml;
use express_part21::{Exchange, LineCursor};
use express_runtime::{Code, Finding, Options, Population, ReadOptions, Report};
use findings::{Findings, quote, tag_at};
pub(crate) use write::write;

use crate::dictionary::Dictionary;
use crate::instances::Instances;

/// How deep elements may nest.
pub const MAX_DEPTH: usize = 128;

/// Annex D lifts this rule for XML, whose classes may refer to each other in any order.
const ORDER_RULE: &str = "dictionary.classes_are_in_order";

/// An OntoML file, with the same contents as instances of `plib_core_ed2`.
pub struct Document {
    source: String,
    population: Population,
    origin: read::Origin,
    findings: Vec<Finding>,
}

impl Document {
    /// Reads XML in any encoding. This never fails: [`Self::findings`] has what could not be read.
    ///
    /// No DTD is read, no entity is expanded, and nothing is fetched.
    pub fn read(bytes: Vec<u8>, options: &ReadOptions) -> Document {
        let mut findings = Findings::default();
        let source = decode::decode(bytes, options.encoding.map(|it| it.name()), &mut findings);
        let read::Reading { part_21, origin, units } = read::read(&source, &mut findings);
        // On several threads the instances would for a while be in memory twice.
        let file = Exchange::read(part_21.into_bytes(), 1);
        compare_units(&file, &units, &mut findings);
        let mut findings = findings.finish(&source);
        locate(&source, &mut findings);
        Document {
            population: Population::new(&plib_core_ed2::SCHEMA, file),
            source,
            origin,
            findings,
        }
    }

    /// The XML, as UTF-8. The ranges of findings are in this.
    pub fn source(&self) -> &[u8] {
        self.source.as_bytes()
    }

    /// The instances. The source of their [`Population::file`] is a whole Part 21 file.
    pub fn population(&self) -> &Population {
        &self.population
    }

    /// What is wrong with the XML itself, and what has no place in the model, in the file's order.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Gives [`Self::findings`] together with those of every check and rule of the model.
    ///
    /// [`Options::max_findings`] is not applied.
    pub fn validate(&self, options: &Options) -> Report {
        let mut inner = options.clone();
        inner.ignore.push(ORDER_RULE.to_owned());
        inner.max_findings = None;
        let mut report = self.population.validate(&inner);
        report.findings.retain(|finding| !self.is_repeat(finding));
        report.findings.iter_mut().for_each(|finding| self.move_to_xml(finding));
        let is_ignored =
            |code: Code| options.ignore.iter().any(|it| it.eq_ignore_ascii_case(code.name()));
        report
            .findings
            .splice(0..0, self.findings.iter().filter(|it| !is_ignored(it.code)).cloned());
        locate(&self.source, &mut report.findings);
        report
    }

    /// The identifier of the class, property or other concept that a finding is in, as the file
    /// spells it. In a catalogue it is that of the class.
    pub fn identifier(&self, finding: &Finding) -> Option<&str> {
        let at = finding.range.as_ref().map(|range| range.start as u32);
        finding.instance.and_then(|id| self.spelling(id)).or_else(|| self.owner_at(at?))
    }

    /// The start of the element that an instance was made from.
    pub fn range_of(&self, instance: u64) -> Option<Range<usize>> {
        let file = self.population.file();
        let start = file.records()[file.find(instance)? as usize].range().start;
        Some(tag_at(&self.source, self.origin.places.in_xml(start)))
    }

    /// The identifier that a basic semantic unit was made from.
    pub(crate) fn spelling(&self, instance: u64) -> Option<&str> {
        self.origin.spellings.get(instance)
    }

    /// A class that comes before one that it refers to, since the classes refer to each other.
    pub(crate) fn early_class(&self) -> Option<&str> {
        self.spelling(self.origin.early_class?.into())
    }

    fn owner_at(&self, at: u32) -> Option<&str> {
        let owners = &self.origin.owners;
        let (range, id) = &owners[owners.partition_point(|it| it.0.start <= at).checked_sub(1)?];
        self.spelling((*id).into()).filter(|_| range.contains(&at))
    }

    /// Whether a finding of the model only says again what one on the XML does, or is about Part 21.
    fn is_repeat(&self, finding: &Finding) -> bool {
        match finding.code {
            Code::Header | Code::DanglingReference => true,
            Code::MissingValue | Code::AggregateSize => {
                finding.range.as_ref().is_some_and(|range| self.origin.places.is_fault(range.start))
            }
            Code::Inverse => {
                finding.instance.is_some_and(|id| self.origin.redefined.contains(&(id as u32)))
            }
            _ => false,
        }
    }

    /// A global rule has no place of its own, so it takes that of the first instance that it blames.
    fn move_to_xml(&self, finding: &mut Finding) {
        let own = finding
            .range
            .take()
            .map(|it| tag_at(&self.source, self.origin.places.in_xml(it.start)));
        finding.range = own.or_else(|| self.range_of(*finding.related.first()?));
        finding.message = self.reworded(&finding.message);
        finding.values.iter_mut().for_each(|(_, value)| *value = self.reworded(value));
    }

    /// Replaces each `#12 (entity)`, since the XML has no such numbers.
    fn reworded(&self, text: &str) -> String {
        let mut pieces = text.split('#');
        let mut reworded = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let mention = piece
                .split_once(" (")
                .and_then(|(id, rest)| Some((id.parse().ok()?, rest.split_once(')')?)));
            let Some((id, (entity, rest))) = mention else {
                reworded.extend(["#", piece]);
                continue;
            };
            match self.spelling(id).or_else(|| self.owner_at(self.range_of(id)?.start as u32)) {
                Some(identifier) => reworded.extend([identifier, " (", entity, ")", rest]),
                None => reworded.extend(["(", entity, ")", rest]),
            }
        }
        reworded
    }
}

/// Sorts findings by their place, and gives them lines and columns.
fn locate(source: &str, findings: &mut [Finding]) {
    findings.sort_by_key(|it| it.range.as_ref().map_or(usize::MAX, |range| range.start));
    let mut cursor = LineCursor::new(source.as_bytes());
    for finding in findings {
        let position = finding.range.as_ref().map(|range| cursor.position(range.start));
        (finding.line, finding.column) = position.map(|it| (it.line, it.column)).unzip();
    }
}

/// The model's numbers are in their property's unit, so one in another unit changes its meaning.
fn compare_units(file: &Exchange, units: &[(u32, String, u32)], findings: &mut Findings) {
    if units.is_empty() {
        return;
    }
    let instances = Instances::new(file);
    let dictionary = Dictionary::new(&instances);
    for (property, unit, at) in units {
        let Some(index) = file.find((*property).into()) else { continue };
        let known = dictionary.units_of(instances.node(index));
        if !known.contains(unit) {
            let own = known.first().map_or("no unit".to_owned(), |it| quote(it));
            let message = format!(
                "a value is in {}, but its property has {own}; the number is kept as it is",
                quote(unit)
            );
            findings.unmapped(*at, message);
        }
    }
}

/// The two halves of the media type that a file's name suggests.
fn media_type(name: &str) -> (&'static str, &'static str) {
    match name.rsplit_once('.').map(|it| it.1.to_ascii_lowercase()).as_deref() {
        Some("gif") => ("image", "gif"),
        Some("jpg" | "jpeg") => ("image", "jpeg"),
        Some("png") => ("image", "png"),
        Some("svg") => ("image", "svg+xml"),
        Some("tif" | "tiff") => ("image", "tiff"),
        Some("htm" | "html") => ("text", "html"),
        Some("txt") => ("text", "plain"),
        Some("xml") => ("text", "xml"),
        Some("pdf") => ("application", "pdf"),
        _ => ("application", "octet-stream"),
    }
}
