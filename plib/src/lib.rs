//! What is particular to the parts-library standards: OntoML, listings and deliveries.

pub mod conformance;
pub mod delivery;
