//! Conversions keep what `list` shows, stay valid, and name what they leave out.

use plib::Error;

use super::*;

fn losses(text: &str, target: Target) -> Vec<String> {
    open(text).convert(target).unwrap().losses.into_iter().map(|it| it.message).collect()
}

#[test]
fn ontoml_goes_to_part_21_and_back_with_no_loss() {
    let part_21 = convert(LAMPS, Target::Part21);
    assert_eq!(errors(&part_21), [""; 0]);
    assert_eq!(losses(&part_21, Target::Ontoml), [""; 0]);
    let xml = convert(&part_21, Target::Ontoml);
    assert_finds(&*xml, "the attribute `id`");
    assert_eq!(listed(part_21), listed(LAMPS));
    assert_eq!(listed(&*xml), listed(LAMPS));
    for kept in
        ["<version>7</version>", "Light &amp; &lt;heat&gt;", "<dir_name>lamps<", "<width>90<"]
    {
        assert!(xml.contains(kept), "{kept}");
    }
}

#[test]
fn the_first_edition_goes_to_ontoml_and_to_the_second() {
    let (xml, part_21) = (convert(CATALOGUE, Target::Ontoml), convert(CATALOGUE, Target::Part21));
    assert_sound(&*xml);
    assert_eq!(errors(&part_21), [""; 0]);
    assert!(part_21.contains("SUPPLIER_BSU('EXAMPLE',*)"));
    assert_eq!(listed(xml), listed(CATALOGUE));
    assert_eq!(listed(part_21), listed(CATALOGUE));
}

#[test]
fn what_ontoml_cannot_hold_is_named() {
    let symbol = "#44=DIC_UNIT(#45,#46);#46=MATHEMATICAL_STRING('m\\X\\01m','<mi>');#47=DATE(1);";
    let found =
        losses(&changed(CATALOGUE, "#44=DIC_UNIT(#45,$);", symbol), Target::Ontoml).join("\n");
    for wanted in [
        "component_class is written as ITEM_CLASS (3 times)",
        "the supplier code `EXAMPLE` is written as `9999-LOCAL-EXAMPLE`",
        "mathematical_string.mathml_representation is left out",
        "an instance of date is left out",
        "a character that XML does not allow is replaced",
    ] {
        assert!(found.contains(wanted), "{wanted} in {found}");
    }
}

#[test]
fn isos_listing_gets_only_what_it_has() {
    let part_21 = convert(LAMPS, Target::DictionaryEd2);
    assert!(part_21.contains("FILE_SCHEMA(('ISO13584_42_2_LONG_FORM_SCHEMA'))"));
    assert_eq!(errors(&part_21), [""; 0]);
    let found = losses(LAMPS, Target::DictionaryEd2);
    for entity in ["library_in_standard_format", "document_element", "fm_class_view_of"] {
        assert!(!part_21.contains(&entity.to_uppercase()), "{entity}");
        assert!(found.contains(&format!("an instance of {entity} is left out")), "{found:#?}");
    }
    assert_eq!(open(part_21).listing(None).items().len(), 2);
}

#[test]
fn a_value_that_contains_itself_is_listed_but_not_converted() {
    let file = open(changed(CATALOGUE, "(REAL_VALUE(20.0),REAL_VALUE(30.0))", "(#114,#114)"));
    assert_eq!(file.convert(Target::Ontoml).err(), Some(Error::Endless));
    assert!(file.listing(None).items()[0].values[2].value.to_string().contains("..."));
}

#[test]
fn what_cannot_be_read_is_said() {
    let damaged =
        changed(&changed(CATALOGUE, "#32=ITEM_NAMES", "#32=OTHER"), "#10,(#60)", "#10,(#99)");
    let remarks: Vec<_> =
        open(damaged).remarks().into_iter().map(|it| (it.is_error, it.message)).collect();
    assert!(
        matches!(&remarks[..], [(false, one), (true, other)] if one.contains("other is not read") && other.contains("not in the file")),
        "{remarks:?}"
    );
    for text in [&CATALOGUE[..900], &DRAFT[..900], "plain text"] {
        assert!(matches!(
            File::read(text.into(), &ReadOptions::default()),
            Err(Error::Unreadable(_))
        ));
    }
}
