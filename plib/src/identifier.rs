//! OntoML's identifiers, and the supplier codes of ISO 13584-26 that they stand for.

/// What an identifier names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Concept {
    Supplier,
    Class,
    Property,
    DataType,
    Document,
    Dictionary,
}

/// How one kind of concept is named.
pub(crate) struct Names {
    pub element: &'static str,
    /// The XML attribute that refers to one.
    pub reference: &'static str,
    /// What precedes the code in the published form of identifier.
    pub code_space: &'static str,
    pub entity: &'static str,
}

impl Concept {
    pub const ALL: [Concept; 6] = [
        Concept::Supplier,
        Concept::Class,
        Concept::Property,
        Concept::DataType,
        Concept::Document,
        Concept::Dictionary,
    ];

    pub fn names(self) -> Names {
        let (element, reference, code_space, entity) = match self {
            Concept::Supplier => ("supplier", "supplier_ref", "", "supplier_bsu"),
            Concept::Class => ("class", "class_ref", "01-", "class_bsu"),
            Concept::Property => ("property", "property_ref", "02-", "property_bsu"),
            Concept::DataType => ("datatype", "datatype_ref", "09-", "data_type_bsu"),
            Concept::Document => ("document", "document_ref", "10-", "document_bsu"),
            Concept::Dictionary => {
                ("dictionary", "dictionary_ref", "11-", "dictionary_identification")
            }
        };
        Names { element, reference, code_space, entity }
    }

    /// Whether each belongs to a class.
    pub fn has_scope(self) -> bool {
        matches!(self, Concept::Property | Concept::DataType | Concept::Document)
    }
}

/// The code of a supplier or a class that the model needs and the file does not name.
pub(crate) const UNKNOWN: &str = "UNKNOWN";
/// Goes before a supplier code that names no register. ISO 6523 keeps 9999 for local use.
const LOCAL: &str = "9999-LOCAL-";

/// The parts of `RAI#02-CODE#VI` or `RAI#CLASS*CODE#VI`.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Parts<'a> {
    pub authority: &'a str,
    pub class: Option<&'a str>,
    pub code: &'a str,
    pub version: &'a str,
}

/// Any text has parts, so that a file with identifiers of its own making is still read.
pub(crate) fn split(identifier: &str, concept: Concept) -> Parts<'_> {
    let (authority, rest) = identifier.split_once('#').unwrap_or((UNKNOWN, identifier));
    let (code, version) = rest.rsplit_once('#').unwrap_or((rest, "1"));
    let (class, code) = match code.split_once('*') {
        Some((class, code)) if concept.has_scope() => (Some(class), code),
        _ => (None, code.strip_prefix(concept.names().code_space).unwrap_or(code)),
    };
    Parts { authority, class, code, version }
}

/// Whether an identifier has the form of the published schema.
pub(crate) fn is_published(identifier: &str, concept: Concept) -> bool {
    if concept == Concept::Supplier {
        return is_authority(identifier);
    }
    let mut parts = identifier.splitn(3, '#');
    let (Some(authority), Some(code), Some(version)) = (parts.next(), parts.next(), parts.next())
    else {
        return false;
    };
    let code = code.strip_prefix(concept.names().code_space);
    is_authority(authority) && code.is_some_and(|it| is_code(it, 71)) && is_number(version, 9)
}

/// Whether an identifier has the form of the 2007 draft.
pub(crate) fn is_draft(identifier: &str, concept: Concept) -> bool {
    let is_word = |it: &str| !it.is_empty() && it.chars().all(|c| c.is_alphanumeric() || c == '_');
    let Parts { authority, class, code, version } = split(identifier, concept);
    match concept {
        Concept::Supplier => is_authority(&published_authority(identifier).to_ascii_uppercase()),
        _ => {
            identifier.matches('#').count() == 2
                && is_draft(authority, Concept::Supplier)
                && class.map_or(!concept.has_scope(), is_word)
                && !identifier[authority.len()..].contains('-')
                && is_word(code)
                && is_word(version)
        }
    }
}

fn is_code_character(character: char) -> bool {
    matches!(character, 'A'..='Z' | '0'..='9' | ':' | '_' | '.')
}

fn is_code(text: &str, most: usize) -> bool {
    (1..=most).contains(&text.len()) && text.chars().all(is_code_character)
}

fn is_number(text: &str, most: usize) -> bool {
    (1..=most).contains(&text.len()) && text.bytes().all(|it| it.is_ascii_digit())
}

/// `ICD-OI-OPI-OPIS-NUMBER_PART_EDITION`, which may end after the second field or any later one.
fn is_authority(authority: &str) -> bool {
    let fields: Vec<_> = authority.split('-').collect();
    let is_source = |it: &str| matches!(it, "0" | "1" | "9");
    let [register, organisation, ref rest @ ..] = fields[..] else { return false };
    let is_rest_sound = match *rest {
        [] => true,
        [part] => is_code(part, 35),
        [part, source] => is_code(part, 35) && is_source(source),
        ["", "", standard] => is_standard(standard),
        [part, source, standard] => {
            is_code(part, 35) && (source.is_empty() || is_source(source)) && is_standard(standard)
        }
        _ => false,
    };
    register.len() == 4 && is_number(register, 4) && is_code(organisation, 35) && is_rest_sound
}

fn is_standard(standard: &str) -> bool {
    let is_word = |it: &str| is_code(it, 10) && !it.contains([':', '.']);
    let fields: Vec<_> = standard.split('_').collect();
    matches!(fields[..], [number, part, edition]
        if is_word(number) && (part.is_empty() || is_word(part)) && is_number(edition, 5))
}

/// Respells the draft's `ICD-OI[OPI-OPIS]-STD:..`, and gives the register its four digits.
fn published_authority(authority: &str) -> String {
    let (body, standard) = match authority.split_once("-STD:") {
        Some((body, standard)) => (body, Some(standard)),
        None => (authority, None),
    };
    let mut published = body.replace('[', "-").replace(']', "");
    if let Some(standard) = standard {
        published += &"-".repeat(4usize.saturating_sub(published.matches('-').count()));
        published += standard;
    }
    match published.split_once('-') {
        Some((register, rest)) if is_number(register, 3) => format!("{register:0>4}-{rest}"),
        _ => published,
    }
}

/// The supplier code for the first part of an identifier.
pub(crate) fn supplier_code(authority: &str) -> String {
    without_filling(&published_authority(authority)).replace('-', "/")
}

/// The first part of an identifier, for a supplier code. The published schema needs a register and
/// a standard's edition, so what is lacking is filled in a way that [`supplier_code`] undoes.
pub(crate) fn authority(code: &str) -> String {
    let mut authority = published_authority(code.replace('/', "-").trim_end_matches('-'));
    if let Some(standard) = authority.split('-').nth(4) {
        authority += ["__0", "_0"].get(standard.matches('_').count()).unwrap_or(&"");
    }
    if is_authority(&authority) {
        return authority;
    }
    let spelled = code.chars().map(|it| it.to_ascii_uppercase());
    let spelled = spelled.map(|it| if is_code_character(it) { it } else { ':' });
    LOCAL.chars().chain(spelled.take(35)).collect()
}

fn without_filling(authority: &str) -> String {
    let is_standard = authority.split('-').nth(4).is_some_and(is_standard);
    match (authority.strip_prefix(LOCAL), authority.strip_suffix("_0")) {
        (Some(local), _) => local.replace(':', "-"),
        (None, Some(rest)) if is_standard => rest.trim_end_matches('_').to_owned(),
        _ => authority.to_owned(),
    }
}

/// An identifier without what [`authority`] filled in.
pub(crate) fn shown(identifier: &str) -> String {
    let (authority, rest) = identifier.split_at(identifier.find('#').unwrap_or(identifier.len()));
    without_filling(authority) + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn supplier_codes_come_back_from_sound_identifiers() {
        for (code, written) in [
            ("0112/1///4711__2", "0112-1---4711__2"),
            ("0112/1///4711", "0112-1---4711__0"),
            ("0112/1///4711_3", "0112-1---4711_3_0"),
            ("0060/123/PLANT/1", "0060-123-PLANT-1"),
            ("112/3///_00", "9999-LOCAL-112:3:::_00"),
            ("ACME", "9999-LOCAL-ACME"),
        ] {
            assert_eq!(authority(code), written);
            assert!(is_published(written, Concept::Supplier), "{written}");
            assert_eq!(supplier_code(written), code);
        }
    }

    #[test]
    fn the_drafts_suppliers_have_the_same_codes() {
        assert_eq!(supplier_code("112-1-STD:4711_3_1"), "0112/1///4711_3_1");
        assert_eq!(supplier_code("0060-123[PLANT-1]"), "0060/123/PLANT/1");
        assert_eq!(supplier_code("0060-123[PLANT]-STD:7__1"), "0060/123/PLANT//7__1");
    }

    #[test]
    fn any_text_is_an_identifier() {
        let parts = |authority, class, code, version| Parts { authority, class, code, version };
        for (text, wanted, is_sound) in [
            ("0060-1#02-D#3", parts("0060-1", None, "D", "3"), true),
            ("0060-1#PIN*D#3", parts("0060-1", Some("PIN"), "D", "3"), true),
            ("0060-1#01-D#3", parts("0060-1", None, "01-D", "3"), false),
            ("acme#02-d", parts("acme", None, "d", "1"), false),
            ("größe", parts(UNKNOWN, None, "größe", "1"), false),
        ] {
            let concept = Concept::Property;
            assert_eq!(split(text, concept), wanted);
            assert_eq!(is_published(text, concept) || is_draft(text, concept), is_sound, "{text}");
        }
    }
}
