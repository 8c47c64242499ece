//! Uses the types that `build.rs` generates from `garden.exp`.

mod garden {
    include!(concat!(env!("OUT_DIR"), "/garden.rs"));
}

use garden::{Bed, Model, Plant};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut model = Model::new();
    let bed = model.insert(Bed { width: 1.0, depth: 1.5 })?;
    for name in ["leek", "kale"] {
        model.insert(Plant { name: name.to_owned(), grows_in: bed })?;
    }
    for error in model.validate().errors() {
        println!("{}", error.message);
    }

    model.modify(bed, |bed| bed.width = 2.0)?;
    let (plants, is_valid) = (bed.plants(&model)?, model.validate().is_valid());
    println!("{} plants in a wider bed; valid: {is_valid}", plants.len());
    Ok(model.write(std::io::stdout())?)
}
