//! Any bytes as a Part 21 file: each problem and each value has a place in it, and what has no
//! syntax error is written with none.
#![no_main]

use express_runtime::part21::{Exchange, ProblemKind};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut file = Exchange::read(bytes.to_vec(), 1);
    for problem in file.problems() {
        assert!(file.source().get(problem.range.clone()).is_some(), "{problem:?}");
    }
    for record in file.header().iter().chain(file.records()) {
        for (position, cell) in (0..).zip(file.parameters(record)) {
            file.for_each_reference(cell, &mut |to| assert!((to as usize) < file.records().len()));
            assert!(file.source().get(file.locate(record, &[position, 0])).is_some());
        }
    }
    let is_sound =
        |file: &Exchange| file.problems().iter().all(|it| it.kind != ProblemKind::Syntax);
    let (was_sound, mut written) = (is_sound(&file), Vec::new());
    file.respell();
    file.write(&mut written).expect("a Vec takes any bytes");
    let again = Exchange::read(written, 1);
    assert!(!was_sound || (is_sound(&again) && again.records().len() == file.records().len()));
});
