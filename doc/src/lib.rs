//! A static site with EXPRESS-G diagrams for an EXPRESS schema.
//!
//! ```no_run
//! let inputs = express_codegen::Builder::new().schema("schemas/shop.exp").read()?;
//! express_doc::site(&inputs)?.write("site")?;
//! # Ok::<(), express_codegen::Error>(())
//! ```

mod amendments;
mod code;
mod diagram;
mod html;
mod links;
mod pages;
mod site;

use express_codegen::{Compiled, Error, Inputs, Output};
use express_parser::with_deep_stack;

use crate::diagram::Neighbours;
use crate::site::Site;

/// A page for each schema and declaration, with what they need to work from disk.
///
/// # Errors
///
/// As for [`Inputs::compile`].
pub fn site(inputs: &Inputs) -> Result<Output, Error> {
    let compiled = inputs.compile()?;
    Ok(with_deep_stack(|| {
        let (schemas, index) = site::index(&compiled, inputs.root());
        pages::all(&Site::new(inputs, compiled.sources(), &schemas, &index))
    }))
}

/// The diagram of the entity or type `name`, as an SVG file with its own style and no links.
pub fn diagram(compiled: &Compiled, name: &str) -> Option<String> {
    let model = compiled.model();
    let mut types = model.types_with_ids();
    let (id, ty) = types.find(|(_, it)| it.header.name.key.eq_ignore_ascii_case(name))?;
    let neighbours = Neighbours::new(model, compiled.sources());
    Some(neighbours.star(id).lay_out().standalone(&ty.header.name.text))
}
