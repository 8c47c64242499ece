//! Changes one value in a PLIB file, many times over, and compares a built-in schema with ISO's.
//!
//! `MUTATION_SEED=N` gives other mutations than the usual ones.

use std::{env, fs};

use anyhow::{Context, Result};
use fastrand::Rng;

use super::mutator::Mutator;
use super::plib::{DICTIONARY, FUNCTIONAL_MODEL, GENERAL_MODEL};
use super::plib_core::{FIRST_EDITION, SECOND_EDITION};
use super::{Harness, Tally};

/// Files in `../shared`, and how often to mutate each.
const SHARED: [(&str, usize); 6] = [
    ("cases/plib/sound.p21", 600),
    ("cases/plib/sound-enumerated-integer-property.p21", 600),
    ("cases/plib/sound-list-valued-property.p21", 600),
    (GENERAL_MODEL, 600),
    (FUNCTIONAL_MODEL, 600),
    (DICTIONARY, 40),
];
/// Our own files are mutated once for this many bytes.
const BYTES_PER_MUTATION: usize = 3;
/// The files for one run of the program stay under both limits.
const BATCH_FILES: usize = 500;
const BATCH_BYTES: usize = 32 << 20;

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let seed = env::var("MUTATION_SEED").map_or(Ok(0), |it| it.parse()).context("MUTATION_SEED")?;
    let mut originals = Vec::new();
    for (path, count) in SHARED {
        originals.push((
            &FIRST_EDITION,
            path,
            fs::read(harness.shared.join(path)).context(path)?,
            count,
        ));
    }
    let first = plib_core_tests::SOUND.map(|file| (&FIRST_EDITION, file));
    let second = (&SECOND_EDITION, plib_core_tests::SOUND_ED2[0]);
    for (pair, (name, text)) in first.into_iter().chain([second]) {
        originals.push((pair, name, text.into(), text.len() / BYTES_PER_MUTATION));
    }
    for (pair, name, bytes, count) in originals {
        let batch = BATCH_FILES.min(BATCH_BYTES / bytes.len()).max(1);
        let mut mutator = Mutator::new(bytes, Rng::with_seed(seed));
        let mut valid = 0;
        for done in (0..count).step_by(batch) {
            let mutants = mutator.by_ref().take(batch.min(count - done));
            let cases: Vec<_> = mutants.map(|it| (format!("{name}, {}", it.0), it.1)).collect();
            valid += pair.compare(harness, tally, &cases)?;
        }
        // Agreement shows little if every mutant is damaged, or none is.
        let is_mixed = name == DICTIONARY || (count / 20..count / 2).contains(&valid);
        tally.check(is_mixed, format_args!("{name}: {valid} of {count} mutants are valid"));
    }
    Ok(())
}
