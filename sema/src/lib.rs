//! Resolves parsed EXPRESS schemas into a typed [`model::Model`].

pub mod model;
