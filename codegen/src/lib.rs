//! Generates Rust from EXPRESS (ISO 10303-11) schemas.
//!
//! [`Builder`] is the one entry point. In `build.rs`:
//!
//! ```no_run
//! fn main() -> Result<(), express_codegen::Error> {
//!     express_codegen::Builder::new().schema("schemas/shop.exp").build()
//! }
//! ```
//!
//! Then, in a crate that depends on `express-runtime`, include the file named after the root schema:
//!
//! ```text
//! pub mod shop {
//!     include!(concat!(env!("OUT_DIR"), "/shop.rs"));
//! }
//! ```
//!
//! To write a whole crate instead:
//!
//! ```no_run
//! use express_codegen::{Builder, Package};
//!
//! let compiled = Builder::new().schema("schemas").amendment("mends.toml").compile()?;
//! compiled.to_crate(&Package::new("shop", "../runtime")?).write("shop")?;
//! # Ok::<(), express_codegen::Error>(())
//! ```

mod builder;
mod emit;
mod error;
mod input;
mod ir;
mod lower;
mod optimise;
mod output;
mod package;
mod pipeline;
mod severity;

pub use builder::Builder;
#[doc(hidden)]
pub use emit::RustNames;
pub use error::Error;
pub use input::{Source, schema_files};
pub use output::{Change, Output};
pub use package::Package;
pub use pipeline::{Checked, Compiled, Inputs};
pub use severity::warning_codes;
