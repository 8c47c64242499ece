//! The lints flag the faults that ISO's listings are known to have.

use anyhow::Result;

use super::listings::{PART_24_INITIAL, PART_25, PART_25_ROOT, short_forms};
use super::{Harness, Tally};

/// Each declaration, with the code of its warning.
const IN_PART_25: [(&str, &str); 4] = [
    ("visible_documents", "countdown-loop"),
    ("compatible_type_and_value", "unassigned-local"),
    ("supplier_associated_items_rule", "impossible-type-test"),
    ("representation_properties_for_model_and_view_rule", "impossible-type-test"),
];

/// The two faults of its release notes. The wrong parameter type shows where the function is called.
const IN_PART_24: [(&str, &str); 2] = [
    ("dic_f_view_instance", "incompatible-type"),
    ("compatible_type_and_value", "incompatible-type"),
];

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let part_24 = short_forms(PART_24_INITIAL, PART_25_ROOT);
    for (arguments, faults) in [(&[PART_25][..], &IN_PART_25[..]), (&part_24, &IN_PART_24)] {
        let warnings = harness.check(arguments)?;
        for &(declaration, code) in faults {
            let mut own =
                warnings.iter().filter(|it| it.declaration.as_deref() == Some(declaration));
            tally.check(own.any(|it| it.code == code), format_args!("{declaration} has no {code}"));
        }
    }
    Ok(())
}
