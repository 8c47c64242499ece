//! A dictionary or a library in either form.

use std::fmt;

use express_part21::{Exchange, Parameter, ProblemKind, parallel};
use express_runtime::{Code, ReadOptions, Severity};

use crate::instances::{Instances, Node};
use crate::layout::FIRST_EDITION;
use crate::ontoml::{self, Document};

/// A PLIB file: OntoML, or Part 21 of either edition. It need not be valid.
///
/// ```
/// use express_runtime::ReadOptions;
/// use plib::{File, Target};
///
/// let bytes = std::fs::read("../examples/catalogue.p21")?;
/// let file = File::read(bytes, &ReadOptions::default())?;
/// assert_eq!(file.listing(None).classes()[2].name, "washer");
/// assert!(file.convert(Target::Ontoml)?.bytes.starts_with(b"<?xml"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[non_exhaustive]
pub enum File {
    /// XML.
    Ontoml(Box<Document>),
    /// An exchange file.
    Part21(Box<Exchange>),
}

/// Why a file cannot be listed or converted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// It is neither OntoML nor Part 21, or it breaks off.
    Unreadable(Remark),
    /// It is Part 21 with no PLIB in it.
    NotPlib,
    /// A type, a unit or a value contains itself, or nests so deep or so often that XML cannot hold it.
    Endless,
}

/// Something that could not be read, or was not carried over.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remark {
    /// Whether it is a fault of the file.
    pub is_error: bool,
    /// The line and the column of its first place, from 1.
    pub place: Option<(u32, u32)>,
    /// What happened. It may quote the file, control characters included.
    pub message: String,
}

impl Remark {
    pub(crate) fn counted(message: String, count: usize) -> Remark {
        let message = if count > 1 { format!("{message} ({count} times)") } else { message };
        Remark { message, ..Remark::default() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Error::Unreadable(remark) => &remark.message,
            Error::NotPlib => "the file has no supplier, class or property of PLIB",
            Error::Endless => {
                "a type, a unit or a value contains itself, or nests too deep for XML"
            }
        })
    }
}

impl std::error::Error for Error {}

impl File {
    /// Reads a file that is not in an archive. Its form is known by its contents.
    ///
    /// # Errors
    ///
    /// If it is of neither form, holds no PLIB, or cannot be read to its end.
    pub fn read(bytes: Vec<u8>, options: &ReadOptions) -> Result<File, Error> {
        if ontoml::is_ontoml(&bytes) {
            let document = Document::read(bytes, options);
            return match document.findings().iter().position(|it| it.code == Code::Syntax) {
                Some(at) => Err(Error::Unreadable(xml_remarks(&document).swap_remove(at))),
                None => Ok(File::Ontoml(Box::new(document))),
            };
        }
        let jobs = options.jobs.unwrap_or_else(parallel::default_jobs);
        let mut exchange = Exchange::read_as(bytes, jobs, options.encoding);
        exchange.expand_names(&options.short_names, &|name| {
            FIRST_EDITION.contains_key(&*name.to_lowercase())
        });
        if exchange.is_foreign() || exchange.is_cut_short() {
            let last = problems(&exchange).into_iter().rfind(|it| it.is_error);
            return Err(Error::Unreadable(last.unwrap_or_default()));
        } else if Instances::new(&exchange).all("basic_semantic_unit").is_empty() {
            return Err(Error::NotPlib);
        }
        Ok(File::Part21(Box::new(exchange)))
    }

    /// What could not be read, and so is in no listing and no conversion. No rule is run.
    pub fn remarks(&self) -> Vec<Remark> {
        let exchange = match self {
            File::Ontoml(document) => return xml_remarks(document),
            File::Part21(exchange) => exchange,
        };
        let (mut remarks, instances) = (problems(exchange), Instances::new(exchange));
        for (entity, count) in instances.unknown_entities() {
            let message =
                format!("an instance of {entity} is not read, as it fits neither built-in schema");
            remarks.push(Remark::counted(message, count));
        }
        let dangling: usize = instances.nodes().flat_map(Node::values).map(count_dangling).sum();
        if dangling > 0 {
            let message = "a reference is to an instance that is not in the file".to_owned();
            remarks.push(Remark { is_error: true, ..Remark::counted(message, dangling) });
        }
        remarks
    }

    pub(crate) fn exchange(&self) -> &Exchange {
        match self {
            File::Ontoml(document) => document.population().file(),
            File::Part21(exchange) => exchange,
        }
    }
}

fn xml_remarks(document: &Document) -> Vec<Remark> {
    let mut remarks = Vec::new();
    for finding in document.findings() {
        let is_error = finding.code.severity() == Severity::Error;
        remarks.push(Remark {
            is_error,
            place: finding.line.zip(finding.column),
            message: finding.message.clone(),
        });
    }
    remarks
}

fn problems(exchange: &Exchange) -> Vec<Remark> {
    let (mut cursor, mut remarks) = (exchange.cursor(), Vec::new());
    for problem in exchange.problems().iter().filter(|it| it.kind != ProblemKind::Header) {
        let at = cursor.position(problem.range.start);
        let is_error = problem.kind != ProblemKind::Encoding;
        remarks.push(Remark {
            is_error,
            place: Some((at.line, at.column)),
            message: problem.message.to_string(),
        });
    }
    remarks
}

fn count_dangling(value: Node<'_>) -> usize {
    match value.parameter {
        Parameter::Dangling(_) => 1,
        _ => value.elements().into_iter().map(count_dangling).sum(),
    }
}
