//! The bindings under test.
//!
//! An id of the right entity compiles, as does an upcast:
//!
//! ```
//! use bindings_tests::workshop::*;
//! fn hold(bolt: Id<Bolt>, _: Id<Bin>) -> Stock {
//!     Stock { part: bolt.upcast(), bin: None, count: 1 }
//! }
//! ```
//!
//! An id of another entity does not:
//!
//! ```compile_fail,E0308
//! use bindings_tests::workshop::*;
//! fn hold(_: Id<Bolt>, bin: Id<Bin>) -> Stock {
//!     Stock { part: bin, bin: None, count: 1 }
//! }
//! ```
//!
//! Nor does an upcast to what is no supertype:
//!
//! ```compile_fail,E0277
//! use bindings_tests::workshop::*;
//! fn hold(_: Id<Bolt>, bin: Id<Bin>) -> Stock {
//!     Stock { part: bin.upcast(), bin: None, count: 1 }
//! }
//! ```

/// One of each construct.
pub mod workshop {
    include!(concat!(env!("OUT_DIR"), "/workshop.rs"));
}

/// Names that mean something else in Rust.
pub mod awkward {
    include!(concat!(env!("OUT_DIR"), "/awkward.rs"));
}

/// Inherited methods, procedures, and names that rules use too.
pub mod family {
    include!(concat!(env!("OUT_DIR"), "/family.rs"));
}

/// Split into several modules.
pub mod large {
    include!(concat!(env!("OUT_DIR"), "/large.rs"));
}

/// Generated without its rules.
pub mod ruleless {
    include!(concat!(env!("OUT_DIR"), "/ruleless.rs"));
}
