//! Tests of dictionaries.
