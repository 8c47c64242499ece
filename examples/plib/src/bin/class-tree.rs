//! Prints a dictionary's classes as a tree, each with its own and inherited properties and units.

use plib_core::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = Model::open(std::env::args_os().nth(1).ok_or("usage: class-tree FILE")?)?;
    let mut classes = Vec::new();
    for entry in model.iter::<Class>() {
        let class = entry?.1;
        let mut path = class.identified_by.lineage(&model)?.unwrap_or_default();
        path.reverse();
        classes.push((path, class));
    }
    // In the order of their paths from the root, subclasses follow their superclass.
    classes.sort_by(|a, b| a.0.cmp(&b.0));
    for (path, class) in &classes {
        let (indent, bsu) = ("  ".repeat(path.len() - 1), model.get(class.identified_by)?);
        println!("{indent}{:?} {:?}", *bsu.code, name(&model, class.names)?);
        for property in functions::applicable_to(&model, class.identified_by)?.unwrap_or_default() {
            let Some(definition) = property.its_property(&model)? else { continue };
            let name = name(&model, model.get(definition)?.names)?;
            println!("{indent}  - {name:?}{}", unit(&model, property)?.unwrap_or_default());
        }
    }
    println!("{} classes", classes.len());
    Ok(())
}

fn name(model: &Model, names: Id<ItemNames>) -> Result<String, Error> {
    Ok(match model.get(names)?.preferred_name.0 {
        TranslatableLabel::Label(label) => label.0,
        TranslatableLabel::TranslatedLabel(id) => {
            model.get(id)?.labels.into_iter().next().unwrap_or_default().0
        }
    })
}

fn unit(model: &Model, property: Id<PropertyBsu>) -> Result<Option<String>, Error> {
    let Some(ty) = property.its_type(model)? else { return Ok(None) };
    let Some(measure) = model.downcast::<RealMeasureType>(ty) else { return Ok(None) };
    let unit = model.get(model.get(measure)?.unit)?;
    if let Unit::NamedUnit(named) = unit.structured_representation
        && let Some(si) = model.downcast::<SiUnit>(named)
    {
        let SiUnit { prefix, name } = model.get(si)?;
        return Ok(Some(format!(" in {}{name}", prefix.map_or("", SiPrefix::as_str))));
    }
    let Some(symbol) = unit.string_representation else { return Ok(None) };
    Ok(Some(format!(" in {:?}", *model.get(symbol)?.text_representation)))
}
