//! Builds a catalogue of washers in code, validates it and saves it.

use plib_core::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: build-catalogue FILE")?;
    let mut model = Model::new();
    let supplier = supplier(&mut model)?;
    let class = model.insert(ClassBsu {
        code: "WASHER".into(),
        version: "001".into(),
        defined_by: supplier,
    })?;
    let bore = bore(&mut model, class)?;
    define_class(&mut model, class, bore)?;
    list_items(&mut model, class, bore, &[3.2, 4.3, 5.3])?;
    library(&mut model, supplier, class)?;

    let report = model.validate();
    if let Some(error) = report.errors().next() {
        return Err(error.message.clone().into());
    }
    model.save(path)?;
    let id = class.absolute_id(&model)?.unwrap_or_default();
    println!("saved {id}: {} instances, {} rules passed", report.instances, report.rules.passed);
    Ok(())
}

fn supplier(model: &mut Model) -> Result<Id<SupplierBsu>, Error> {
    let identified_by = model.insert(SupplierBsu { code: "EXAMPLE".into() })?;
    let org = model.insert(Organization { id: None, name: "Example".into(), description: None })?;
    let addr = model.insert(Address { country: Some("Norway".into()), ..Address::default() })?;
    let revision = "001".into();
    model.insert(SupplierElement { identified_by, time_stamps: None, revision, org, addr })?;
    model.insert(GlobalLanguageAssignment { language: "en".into() })?;
    Ok(identified_by)
}

fn bore(model: &mut Model, name_scope: Id<ClassBsu>) -> Result<Id<PropertyBsu>, Error> {
    let bsu =
        model.insert(PropertyBsu { code: "BORE".into(), version: "001".into(), name_scope })?;
    // A complex instance. `length_unit` has no value of its own to give.
    let si_unit = SiUnit { prefix: Some(SiPrefix::Milli), name: SiUnitName::Metre };
    let millimetre = model.insert_complex(Complex::new(si_unit).also::<LengthUnit>())?;
    let unit = model.insert(DicUnit {
        structured_representation: Unit::NamedUnit(millimetre.upcast()),
        string_representation: None,
    })?;
    let domain = model.insert(RealMeasureType { value_format: "NR2..3.1".into(), unit })?;
    let names = names(model, "bore")?;
    model.insert(NonDependentPDet {
        identified_by: bsu,
        time_stamps: None,
        revision: "001".into(),
        names,
        definition: DefinitionType(Text::from("The diameter of the hole").into()),
        source_doc_of_definition: None,
        note: None,
        remark: None,
        preferred_symbol: None,
        synonymous_symbols: vec![],
        figure: None,
        det_classification: Some("T03".into()),
        domain: domain.upcast(),
        formula: None,
    })?;
    Ok(bsu)
}

fn define_class(model: &mut Model, bsu: Id<ClassBsu>, bore: Id<PropertyBsu>) -> Result<(), Error> {
    let names = names(model, "washer")?;
    model.insert(ComponentClass {
        identified_by: bsu,
        time_stamps: None,
        revision: "001".into(),
        names,
        definition: DefinitionType(Text::from("A ring that spreads a load").into()),
        source_doc_of_definition: None,
        note: None,
        remark: None,
        its_superclass: None,
        described_by: vec![bore],
        defined_types: vec![],
        simplified_drawing: None,
        sub_class_properties: vec![],
        class_constant_values: vec![],
        coded_name: None,
    })?;
    Ok(())
}

fn list_items(
    model: &mut Model,
    class: Id<ClassBsu>,
    bore: Id<PropertyBsu>,
    sizes: &[f64],
) -> Result<(), Error> {
    let mut population = Vec::new();
    for &size in sizes {
        let value = PropertyValue { its_value: Some(RealValue(size).into()), prop_def: bore };
        let properties = vec![model.insert(value)?];
        let item = model.insert(LibComponentInstance {
            class_def: class,
            properties,
            case_of: vec![],
            supplier_identification: Some(format!("W-{size}")),
            supplier_designation: None,
            user_identification: None,
            user_designation: None,
            is_global_id: true,
            source_class_content: None,
        })?;
        population.push(item.upcast());
    }
    model.insert(ExplicitItemClassExtension {
        dictionary_definition: class,
        referenced_external_items: vec![],
        used_protocols: vec![],
        referenced_view_exchange_protocol: vec![],
        content_version: Some("001".into()),
        content_revision: Some("001".into()),
        recommended_presentation: vec![],
        classification: vec![],
        instance_identification: vec![bore],
        population,
        table_like: true,
        access_icon: None,
        content_msg: None,
        create_icon: vec![],
        create_msg: None,
        class_presentation_on_paper: vec![],
        class_presentation_on_screen: vec![],
    })?;
    Ok(())
}

fn library(model: &mut Model, supplier: Id<SupplierBsu>, class: Id<ClassBsu>) -> Result<(), Error> {
    let library_structure = model.insert(LibraryIimIdentification {
        source_document_identifier: None,
        status: "IS".into(),
        name: "ISO13584_25_IEC61360_5".into(),
        date: 2003.into(),
        application: Some("6".into()),
        level: None,
        external_file_protocols: vec![],
    })?;
    let names = names(model, "washers")?;
    model.insert(LibraryInStandardFormat {
        identified_by: None,
        is_complete: None,
        updates: None,
        update_agreement: None,
        referenced_dictionaries: vec![],
        responsible_supplier: supplier,
        library_structure,
        base_protocols: vec![],
        supported_vep: vec![],
        referred_suppliers: vec![supplier],
        contained_classes: vec![class],
        a_posteriori_semantic_relationships: vec![],
        names,
        note: None,
        remark: None,
        linked_interfaces: vec![],
    })?;
    Ok(())
}

fn names(model: &mut Model, name: &str) -> Result<Id<ItemNames>, Error> {
    model.insert(ItemNames {
        preferred_name: PrefNameType(Label::from(name).into()),
        synonymous_names: vec![],
        short_name: None,
        languages: None,
        icon: None,
    })
}
