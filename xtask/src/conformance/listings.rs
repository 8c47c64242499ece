//! `check` accepts every published listing, and finds the one error that is really there.

use anyhow::Result;

use super::{Harness, Tally};

pub const PART_25: &str =
    "listings/iso/PLIB/Part25/Part25-IS/Released-Part25-IS/LongForm25IsoIec.exp";
pub const PART_25_INITIAL: &str =
    "listings/iso/PLIB/Part25/Part25-IS/Part25-IS-initial/LongForm25IsoIec.exp";
pub const PART_24: &str = "listings/iso/PLIB/Part24/Part24-IS/Released-Part24-IS/N542_P24.exp";
pub const PART_24_INITIAL: &str =
    "listings/iso/PLIB/Part24/Part24-IS/Part24-IS-initial/N542_P24.exp";
pub const PART_25_ROOT: &str = "ISO13584_25_IEC61360_5_liim_schema";

const RESOURCES: &str = "listings/iso/IRs";
const PART_42: &str = "listings/iso/PLIB/Part42/Part42-IS-TC1/Part42-TC1-initial/N624_p42.exp";
const DRAFT: &str = "listings/iso/PLIB/Part25/Part25-DIS/ISO13584_25_library_implicit_schema.exp";
const PART_24_ROOTS: [&str; 3] =
    ["ISO13584_g_m_iim_schema", "ISO13584_f_m_iim_schema", "ISO13584_f_v_iim_schema"];

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let errors = |arguments: &[&str]| -> Result<Vec<String>> {
        let errors = harness.check(arguments)?.into_iter().filter(|it| it.is_error());
        Ok(errors.map(|error| error.message).collect())
    };
    for file in long_forms(harness)? {
        tally.same(&file, errors(&[&file])?, []);
    }
    let found = errors(&[DRAFT])?;
    let is_right =
        matches!(&found[..], [only] if only.contains("data_type_non_quantitative_code_type"));
    tally.check(is_right, format_args!("the draft calls one undeclared function: {found:?}"));

    for root in PART_24_ROOTS.into_iter().chain([PART_25_ROOT]) {
        tally.same(root, errors(&short_forms(PART_24, root))?, []);
    }
    let part_42 = [PART_42, RESOURCES, "--root", "ISO13584_IEC61360_dictionary_schema"];
    tally.same("Part 42 alone", errors(&part_42)?, []);

    for target in expressc::Manifest::bundled()?.targets {
        tally.same(&target.name, errors(&[&target.name])?, []);
        tally.same(&target.name, errors(&[&target.name, "--no-amendments"])?, []);
    }
    Ok(())
}

/// Every listing that is one schema with no imports, but for the faulty draft.
pub fn long_forms(harness: &Harness) -> Result<Vec<String>> {
    let mut long_forms = Vec::new();
    for file in harness.files("listings", &[".exp"])? {
        let mut sources = express_parser::Sources::default();
        let id = sources.add(&file, harness.text(&file)?);
        let schemas = express_parser::parse(&sources, id).schemas;
        if file != DRAFT && schemas.len() <= 1 && schemas.iter().all(|it| it.interfaces.is_empty())
        {
            long_forms.push(file);
        }
    }
    Ok(long_forms)
}

/// The arguments for the short forms of Parts 20, 24, 25, 42 and 101, with the STEP resources.
pub fn short_forms<'a>(part_24: &'a str, root: &'a str) -> [&'a str; 8] {
    [
        "listings/iso/PLIB/Part20/P20/Part20-IS/Released-Part20-IS/Released_P20is.exp",
        part_24,
        "listings/iso/PLIB/Part25/Part25-IS/Part25-IS-initial/N589_IS_13584_28_2003_MASTER.exp",
        PART_42,
        "listings/iso/PLIB/Part101/Part101-IS/Part101-IS/P101is_express.exp",
        RESOURCES,
        "--root",
        root,
    ]
}
