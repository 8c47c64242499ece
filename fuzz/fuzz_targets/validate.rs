//! Any bytes as data for one of three schemas: validation ends, and its findings are in the file.
#![no_main]

use engine_tests::{checks, language};
use express_runtime::part21::Exchange;
use express_runtime::{Options, Population};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let has = |word: &[u8]| bytes.windows(word.len()).any(|window| window == word);
    let schema = match (has(b"_BSU"), has(b"BENCH")) {
        (true, _) => &plib_core::SCHEMA,
        (_, true) => &language::SCHEMA,
        _ => &checks::SCHEMA,
    };
    let mut options = Options::default();
    (options.jobs, options.work_limit, options.show_unknown) = (Some(1), Some(20_000), true);
    let population = Population::new(schema, Exchange::read(bytes.to_vec(), 1));
    for range in population.validate(&options).findings.into_iter().filter_map(|it| it.range) {
        assert!(population.file().source().get(range).is_some());
    }
});
