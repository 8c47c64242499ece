//! Faults planted in a copy of `examples/delivery`.

mod files;
mod programs;

use std::fs;
use std::path::PathBuf;

use express_part21::Exchange;
use tempfile::TempDir;

use super::{CODES, Finding, check};

const LIBRARY: &str = include_str!("../../../../examples/delivery/library.p21");
const FRONT: &str = include_str!("../../../../examples/delivery/programs/front.for");
const RIGHT: &str = include_str!("../../../../examples/delivery/programs/right.f90");

const NONE: [&str; 0] = [];

/// The delivery is in a folder of its own, so that there is an outside.
struct Delivery {
    around: TempDir,
    library: String,
}

impl Delivery {
    fn new() -> Delivery {
        let delivery = Delivery { around: TempDir::new().unwrap(), library: LIBRARY.to_owned() };
        delivery.with("programs/front.for", FRONT).with("programs/right.f90", RIGHT)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.around.path().join("delivery").join(name)
    }

    fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Delivery {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    #[track_caller]
    fn saying(mut self, old: &str, new: &str) -> Delivery {
        assert!(self.library.contains(old), "{old}");
        self.library = self.library.replace(old, new);
        self
    }

    fn findings(&self) -> Vec<Finding> {
        check(&Exchange::read(self.library.clone().into(), 1), &self.path("")).unwrap()
    }

    /// Each as its code, with `?` if it is a warning, and its `line:column` or else its instance.
    fn found(&self) -> Vec<String> {
        let shown = self.findings().into_iter().map(|it| {
            assert!(CODES.contains(&it.code), "{}", it.code);
            let place = it.place.map(|it| format!("{}:{}", it.line, it.column));
            let mark = if it.is_error { "" } else { "?" };
            format!("{}{mark} {}", it.code, place.unwrap_or(format!("#{}", it.instance)))
        });
        shown.collect()
    }
}

#[test]
fn the_example_is_sound_with_any_line_ends() {
    for line_end in ["\n", "\r\n", "\r"] {
        let delivery = Delivery::new().with("programs/front.for", FRONT.replace('\n', line_end));
        assert_eq!(
            delivery.with("programs/right.f90", RIGHT.replace('\n', line_end)).found(),
            NONE
        );
    }
}
