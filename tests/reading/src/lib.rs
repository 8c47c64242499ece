//! `yard.exp`, compiled.

include!(concat!(env!("OUT_DIR"), "/yard.rs"));
