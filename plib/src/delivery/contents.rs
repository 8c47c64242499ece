//! What a Part 21 file says of its external files. Every library schema lays these entities out
//! alike, so none is needed to read them.

use std::collections::{BTreeMap, HashMap};

use express_part21::{Exchange, Parameter, Record, ShapeKind};

/// One EXTERNAL_FILE_UNIT.
pub(super) struct Unit {
    pub id: u64,
    pub name: String,
    /// `7bit`, `base64` and so on.
    pub transfer: Option<String>,
    /// The character set of the content that it is part of.
    pub characters: Option<String>,
    /// By its MIME type, if it has one.
    pub is_text: Option<bool>,
    /// Empty unless its protocol is that of ISO 13584-101.
    pub programs: Vec<Program>,
}

/// One use of a file as a program, or as part of one.
pub(super) struct Program {
    /// The name by which it is called. Only the main file of a PROGRAM_REFERENCE has one.
    pub name: Option<String>,
    /// The codes of the library's supplier and then of its class's, as far as they are known.
    pub suppliers: Vec<String>,
    pub is_source: bool,
}

/// An attribute: the entity that declares it, its place there, and its place in a simple instance.
#[derive(Clone, Copy)]
struct Slot(&'static str, usize, usize);

const FILE: Slot = Slot("EXTERNAL_FILE_UNIT", 0, 0);
const CONTENT_ENCODING: Slot = Slot("EXTERNAL_FILE_UNIT", 1, 1);
const MIME: Slot = Slot("HTTP_FILE", 0, 2);
const CONTENT_FILES: Slot = Slot("LANGUAGE_SPECIFIC_CONTENT", 0, 0);
const MAIN_FILE: Slot = Slot("LANGUAGE_SPECIFIC_CONTENT", 1, 1);
const CHARACTER_ENCODING: Slot = Slot("LANGUAGE_SPECIFIC_CONTENT", 2, 2);
const CONSISTS_OF: Slot = Slot("EXTERNAL_CONTENT", 0, 0);
const SYNTACTICAL_NAME: Slot = Slot("PROGRAM_REFERENCE", 0, 3);
const PROTOCOL_NAME: Slot = Slot("EXTERNAL_FILE_PROTOCOL", 2, 2);
const BASE_PROTOCOL: Slot = Slot("EXTERNAL_FILE_PROTOCOL", 6, 6);
const LANGUAGE: Slot = Slot("SIMPLE_PROGRAM_PROTOCOL", 0, 7);
const STATUS: Slot = Slot("SIMPLE_PROGRAM_PROTOCOL", 1, 8);
const SPECIFICATION: Slot = Slot("DATA_EXCHANGE_SPECIFICATION_IDENTIFICATION", 2, 2);
const APPLICATION: Slot = Slot("DATA_EXCHANGE_SPECIFICATION_IDENTIFICATION", 4, 4);
const PROTOCOLS: Slot = Slot("DATA_EXCHANGE_SPECIFICATION_IDENTIFICATION", 6, 6);
const RESPONSIBLE_SUPPLIER: Slot = Slot("DICTIONARY", 5, 5);
const DICTIONARY_DEFINITION: Slot = Slot("CONTENT_ITEM", 0, 0);
const EXTERNAL_ITEMS: Slot = Slot("MODEL_CLASS_EXTENSION", 0, 1);
const DEFINED_BY: Slot = Slot("CLASS_BSU", 0, 2);
const CODE: Slot = Slot("BASIC_SEMANTIC_UNIT", 0, 0);

/// The entities that are programs, with the place of `used_protocol`. `content` comes next.
const PROGRAMS: [(&str, usize); 2] = [("PROGRAM_REFERENCE", 0), ("PROGRAM_LIBRARY_CONTENT", 1)];
const DICTIONARIES: [&str; 4] =
    ["DICTIONARY", "DICTIONARY_IN_STANDARD_FORMAT", "LIBRARY", "LIBRARY_IN_STANDARD_FORMAT"];

pub(super) fn units(file: &Exchange) -> Vec<Unit> {
    let mut units = BTreeMap::new();
    for it in instances(file, &|name| matches!(name, "EXTERNAL_FILE_UNIT" | "HTTP_FILE")) {
        let Some(name) = it.text(FILE) else { continue };
        let unit = Unit {
            id: it.id(),
            name: name.to_owned(),
            transfer: it.text(CONTENT_ENCODING).map(str::to_ascii_lowercase),
            characters: None,
            is_text: it.text(MIME).map(|it| it.eq_ignore_ascii_case("text")),
            programs: Vec::new(),
        };
        units.insert(it.id(), unit);
    }
    for content in instances(file, &|name| name == "LANGUAGE_SPECIFIC_CONTENT") {
        for member in content.references(CONTENT_FILES) {
            if let Some(unit) = units.get_mut(&member.id()) {
                unit.characters = content.text(CHARACTER_ENCODING).map(str::to_owned);
            }
        }
    }
    add_programs(file, &mut units);
    units.into_values().collect()
}

fn add_programs(file: &Exchange, units: &mut BTreeMap<u64, Unit>) {
    let libraries = instances(file, &|name| DICTIONARIES.contains(&name));
    let of_library = libraries.iter().filter_map(|it| it.follow(RESPONSIBLE_SUPPLIER)?.text(CODE));
    let of_library: Vec<&str> = of_library.collect();
    let mut of_class = HashMap::new();
    for extension in instances(file, &|name| name.ends_with("_CLASS_EXTENSION")) {
        let supplier = extension.follow(DICTIONARY_DEFINITION).and_then(|it| it.follow(DEFINED_BY));
        let code = supplier.and_then(|it| it.text(CODE));
        of_class.extend(extension.references(EXTERNAL_ITEMS).iter().map(|it| (it.id(), code)));
    }
    let claims = instances(file, &|name| name == "VIEW_EXCHANGE_PROTOCOL_IDENTIFICATION");

    for (entity, first) in PROGRAMS {
        for item in instances(file, &|name| name == entity) {
            let protocol = item.follow(Slot("EXTERNAL_ITEM", 0, first));
            let protocol = protocol.map(|it| it.follow(BASE_PROTOCOL).unwrap_or(it));
            let Some(protocol) = protocol.filter(|&it| asks_for_part_101(it, &claims)) else {
                continue;
            };
            let is_source = protocol.item(STATUS) != Some("COMPILED");
            let name = item.text(SYNTACTICAL_NAME).filter(|_| entity == "PROGRAM_REFERENCE");
            let suppliers =
                of_library.iter().copied().chain(of_class.get(&item.id()).copied().flatten());
            let suppliers: Vec<String> = suppliers.map(str::to_owned).collect();
            let content = item.follow(Slot("EXTERNAL_ITEM", 1, first + 1));
            for version in content.iter().flat_map(|it| it.references(CONSISTS_OF)) {
                let main = version.follow(MAIN_FILE).map(Instance::id);
                for id in version.references(CONTENT_FILES).into_iter().map(Instance::id) {
                    let name = name.filter(|_| main == Some(id)).map(str::to_owned);
                    if let Some(unit) = units.get_mut(&id) {
                        unit.programs.push(Program {
                            name,
                            suppliers: suppliers.clone(),
                            is_source,
                        });
                    }
                }
            }
        }
    }
}

/// Classes 1E to 3E leave the format to an agreement. ISO's own examples spell the names of the
/// two parts in several ways, so only their ends are compared.
fn asks_for_part_101(protocol: Instance<'_>, claims: &[Instance<'_>]) -> bool {
    let names =
        |it: Instance<'_>, slot, part| it.text(slot).is_some_and(|name| name.ends_with(part));
    let claim = claims.iter().find(|&&claim| {
        names(claim, SPECIFICATION, "13584_101")
            && claim.references(PROTOCOLS).iter().any(|it| it.id() == protocol.id())
    });
    let is_standard = match claim {
        Some(claim) => !claim.text(APPLICATION).is_some_and(|it| it.ends_with('E')),
        None => names(protocol, PROTOCOL_NAME, "13584_31"),
    };
    is_standard && protocol.text(LANGUAGE).is_some_and(|it| it.eq_ignore_ascii_case("FORTRAN"))
}

fn instances<'f>(file: &'f Exchange, is_wanted: &dyn Fn(&str) -> bool) -> Vec<Instance<'f>> {
    let shapes = file.shapes().iter().map(|shape| {
        matches!(shape.kind, ShapeKind::Simple | ShapeKind::Complex)
            && shape.parts.iter().any(|part| is_wanted(file.name(part.0)))
    });
    let shapes: Vec<bool> = shapes.collect();
    let records = file.records().iter().filter(|it| shapes[it.shape()]);
    records.map(|record| Instance { file, record }).collect()
}

#[derive(Clone, Copy)]
struct Instance<'f> {
    file: &'f Exchange,
    record: &'f Record,
}

impl<'f> Instance<'f> {
    fn id(self) -> u64 {
        self.record.id()
    }

    fn cell(self, Slot(entity, own, simple): Slot) -> Option<u32> {
        let shape = &self.file.shapes()[self.record.shape()];
        let mut cells = self.file.parameters(self.record);
        match shape.kind {
            ShapeKind::Simple => cells.nth(simple),
            ShapeKind::Complex => {
                let at = shape.parts.iter().position(|part| self.file.name(part.0) == entity)?;
                let before: usize = shape.parts[..at].iter().map(|part| part.1 as usize).sum();
                cells.nth(before + own).filter(|_| own < shape.parts[at].1 as usize)
            }
            _ => None,
        }
    }

    fn text(self, slot: Slot) -> Option<&'f str> {
        let mut value = self.file.parameter(self.cell(slot)?);
        while let Parameter::Typed(_, inner) = value {
            value = self.file.parameter(inner);
        }
        if let Parameter::Text(text) = value { Some(self.file.text(text)) } else { None }
    }

    fn item(self, slot: Slot) -> Option<&'f str> {
        let value = self.file.parameter(self.cell(slot)?);
        if let Parameter::Item(item) = value { Some(self.file.name(item)) } else { None }
    }

    fn references(self, slot: Slot) -> Vec<Instance<'f>> {
        let mut found = Vec::new();
        if let Some(cell) = self.cell(slot) {
            self.file.for_each_reference(cell, &mut |at| {
                found.push(Instance { record: &self.file.records()[at as usize], ..self });
            });
        }
        found
    }

    fn follow(self, slot: Slot) -> Option<Instance<'f>> {
        self.references(slot).pop()
    }
}
