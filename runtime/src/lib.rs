//! All that code generated from an EXPRESS schema links: values, built-ins, the population of a
//! Part 21 file, and the checks on it.
//!
//! A generated crate exports a [`Schema`]. With it, [`Population::read`] takes a file's bytes and
//! [`Population::validate`] returns a [`Report`] of [`Finding`]s. A [`Model`] reads and edits
//! a population as the generated types; it needs the default feature `model`.
#![cfg_attr(not(feature = "model"), allow(dead_code, reason = "only a model edits a population"))]

mod check;
mod code;
#[doc(hidden)]
pub mod declare;
mod doubt;
mod eval;
mod fluent;
mod logical;
#[cfg(feature = "model")]
mod model;
mod number;
mod population;
mod schema;
mod stop;
mod value;

pub use check::{Finding, Omitted, Options, Report, RuleCounts, RuleTime, Unfinished};
pub use code::{Code, Severity};
pub use eval::limits;
pub use express_part21 as part21;
pub use express_part21::{Encoding, ShortNames};
pub use logical::Logical;
#[cfg(feature = "model")]
pub use model::{
    AnyId, Binary, Bindings, Complex, Convert, Entity, Error, Generic, Is, Model, Number, TypeName,
};
pub use population::{Population, ReadOptions};
pub use schema::{Rule, Schema};
pub use stop::Cancel;

/// What only generated types need. It may change with any release.
#[cfg(feature = "model")]
#[doc(hidden)]
pub mod typed {
    pub use crate::model::declared::*;
    pub use crate::model::{Field, Fields, Group, Outputs, Row, Store};
}

/// What only generated code needs. It may change with any release.
#[doc(hidden)]
pub mod generated {
    pub use crate::eval::{Context, Level, Reach, Step, like, matches_stars};
    pub use crate::fluent::{Blank, ByType, Call, Elements, Lazy, Rounds, Shared, Truth};
    pub use crate::logical::Logical;
    pub use crate::number::Number;
    pub use crate::schema::tables::*;
    pub use crate::schema::{Rule, Schema};
    pub use crate::value::Value;
    pub use crate::{descend, enter};
}
