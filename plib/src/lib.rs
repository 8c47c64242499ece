//! What is particular to the parts-library standards: OntoML, listings and deliveries.
//!
//! A [`File`] is a dictionary or a library in either form, to list or to convert.
//! [`ontoml::Document`] validates one in XML.

mod convert;
pub mod delivery;
mod dictionary;
mod file;
mod identifier;
mod instances;
mod layout;
pub mod list;
pub mod ontoml;

pub use convert::{Conversion, Target};
pub use file::{Error, File, Remark};
