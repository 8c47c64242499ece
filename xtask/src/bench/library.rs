//! A valid Part 25 library: a tree of classes, each with three properties and a catalogue of parts.

use super::data::{Data, Id, add, list};

const SUBCLASSES: usize = 4;
const OWN_PROPERTIES: usize = 3;

struct Class {
    bsu: Id,
    /// Inherited ones first.
    properties: Vec<Id>,
}

/// A library of `parts` parts, spread evenly over `classes` classes.
pub fn library(classes: usize, parts: usize, seed: u64) -> String {
    let mut data = Data::new("ISO13584_25_IEC61360_5_LIBRARY_IMPLICIT_SCHEMA", seed);
    let supplier = add!(data, "SUPPLIER_BSU('BENCH',*)");
    add!(data, "GLOBAL_LANGUAGE_ASSIGNMENT('en')");
    let unit = add!(data, "SI_UNIT(*,.MILLI.,.METRE.)");
    let unit = add!(data, "DIC_UNIT({unit},$)");
    let domain = add!(data, "REAL_MEASURE_TYPE('NR2..4.2',{unit})");
    let mut tree: Vec<Class> = Vec::new();
    for number in 0..classes {
        let parent = number.checked_sub(1).map(|before| &tree[before / SUBCLASSES]);
        let class = class(&mut data, number, parent, supplier, domain);
        catalogue(&mut data, &class, parts / classes);
        tree.push(class);
    }
    let all = list(&tree.iter().map(|class| class.bsu).collect::<Vec<_>>());
    let model =
        add!(data, "LIBRARY_IIM_IDENTIFICATION($,'IS','ISO13584_25_IEC61360_5',2003,'5',$,())");
    let name = names(&mut data, "benchmark");
    add!(
        data,
        "LIBRARY_IN_STANDARD_FORMAT($,$,$,$,(),{supplier},{model},(),(),({supplier}),{all},(),{name},$,$,())"
    );
    data.finish()
}

fn names(data: &mut Data, name: &str) -> Id {
    add!(data, "ITEM_NAMES(LABEL('{name}'),(),$,$,$)")
}

fn class(
    data: &mut Data,
    number: usize,
    parent: Option<&Class>,
    supplier: Id,
    domain: Id,
) -> Class {
    let bsu = add!(data, "CLASS_BSU('C{number}','001',{supplier})");
    let define = |at| {
        let property = add!(data, "PROPERTY_BSU('P{number}_{at}','001',{bsu})");
        let name = names(data, &format!("length {number} {at}"));
        add!(
            data,
            "NON_DEPENDENT_P_DET({property},$,'001',{name},TEXT('a length'),$,$,$,$,(),$,'T03',{domain},$)"
        );
        property
    };
    let own: Vec<Id> = (0..OWN_PROPERTIES).map(define).collect();
    let (name, described_by) = (names(data, &format!("class {number}")), list(&own));
    let superclass = parent.map_or("$".to_owned(), |parent| parent.bsu.to_string());
    add!(
        data,
        "COMPONENT_CLASS({bsu},$,'001',{name},TEXT('a class'),$,$,$,{superclass},{described_by},(),$,(),(),$)"
    );
    let inherited = parent.map_or(&[][..], |parent| &parent.properties);
    Class { bsu, properties: [inherited, &own].concat() }
}

fn catalogue(data: &mut Data, Class { bsu, properties }: &Class, count: usize) {
    let part = |_| {
        let value = |property: &Id| {
            let length = data.real(1000, 1);
            add!(data, "PROPERTY_VALUE(REAL_VALUE({length}),{property})")
        };
        let values = list(&properties.iter().map(value).collect::<Vec<_>>());
        add!(data, "LIB_COMPONENT_INSTANCE({bsu},{values},(),$,$,$,$,.T.,$)")
    };
    let parts = list(&(0..count).map(part).collect::<Vec<_>>());
    let key = properties[properties.len() - 1];
    add!(
        data,
        "EXPLICIT_ITEM_CLASS_EXTENSION({bsu},(),(),(),'001','001',(),(),({key}),{parts},.T.,$,$,(),$,(),())"
    );
}
