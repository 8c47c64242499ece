//! Which conformance classes of ISO 13584-25 a file keeps.
