//! The program behind `expressc validate`: it opens files, validates them and prints reports.
//!
//! The validator that is built into `expressc`, those that it generates and those that users ship
//! are all this library and some [`Schema`](express_runtime::Schema)s. Every first run with a
//! schema builds it, so it has few dependencies.
//!
//! A [`Validator`] lets each file's [`Header`] choose a [`Target`], which gives a [`Verdict`].

mod baseline;
mod command;
mod conformance;
mod excerpt;
mod finding;
mod header;
mod ignore;
mod input;
mod job;
mod json;
mod load;
mod omitted;
mod one_schema;
mod options;
mod profile;
mod report;
mod settings;
mod status;
mod status_line;
mod target;
mod terminal;
mod topics;
mod validator;
mod verdict;

pub use baseline::Baseline;
pub use finding::Finding;
pub use header::Header;
pub use job::{Job, read_file};
pub use one_schema::{Scope, main, run};
pub use options::Options;
pub use profile::{Profile, Topic};
pub use settings::{Format, Settings};
pub use status::{Status, complain};
pub use status_line::StatusLine;
pub use target::Target;
pub use terminal::{printable, quoted, wants_colour};
pub use validator::Validator;
pub use verdict::{Subject, Verdict};

/// What `expressc` shares with the programs that it builds. It may change with any release.
#[doc(hidden)]
pub mod program {
    pub use crate::command::folders::data_files;
    pub use crate::command::handover::{Handover, serve};
    pub use crate::command::output::Output;
    pub use crate::command::{read_baseline, read_short_names};
    pub use crate::report::{Form, Layout};
}
