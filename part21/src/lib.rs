//! Reads and writes ISO 10303-21 exchange files, editions 1 to 3. It knows no schema.
//!
//! Reading never fails: what is wrong with a file is listed in [`Exchange::problems`], and a
//! damaged instance costs that instance only.
//!
//! ```
//! use express_part21::{Exchange, Parameter};
//!
//! let text = "ISO-10303-21; HEADER; ENDSEC; DATA; #7=POINT(1.5); ENDSEC; END-ISO-10303-21;";
//! let file = Exchange::read(text.into(), 1);
//! let point = &file.records()[0];
//! assert_eq!(point.id(), 7);
//! assert_eq!(file.parameter(point.first_cell()), Parameter::Real(1.5));
//! ```

mod anchors;
mod cause;
mod cell;
mod characters;
mod chunk;
mod code_page;
mod edit;
mod edit_header;
mod encoding;
mod exchange;
mod forms;
mod header;
mod instance;
#[doc(hidden)]
pub mod lean;
mod locate;
mod merge;
mod named;
#[doc(hidden)]
pub mod parallel;
mod problem;
mod read;
mod scan;
mod sections;
mod short_names;
mod spellings;
mod strings;
mod symbols;
mod write;
mod write_value;

pub use cell::Parameter;
pub use edit::{EditError, NewValue};
pub use edit_header::Header;
#[doc(hidden)]
pub use encoding::other_compression;
pub use exchange::{Exchange, Record, Shape, ShapeKind};
pub use locate::{LineCursor, Position};
pub use named::{Encoding, UnknownEncoding};
pub use problem::{Problem, ProblemKind};
pub use short_names::{ShortNames, ShortNamesError};
pub use symbols::Symbol;
#[doc(hidden)]
pub use write_value::{push_real, push_string};

/// How deep lists and typed values may nest in one instance.
pub const MAX_NESTING: usize = 64;

/// The largest file that is read, in bytes. Offsets are 32 bits wide, and decoding may grow text.
pub const MAX_FILE_SIZE: usize = 2 << 30;
