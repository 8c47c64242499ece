//! The real CAD files in `../shared`, each with the listing that its header names.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

/// Both paths are below `../shared`.
pub struct CadFile {
    pub file: String,
    pub target: String,
    pub listing: String,
}

pub fn cad_files(shared: &Path) -> Result<Vec<CadFile>> {
    let columns = |name: &str| -> Result<Vec<(String, String)>> {
        let text = fs::read_to_string(shared.join(name)).context(name.to_owned())?;
        let rows = text.lines().skip(1).map(|row| row.split('\t').map(str::to_owned));
        Ok(rows.filter_map(|mut cells| cells.next().zip(cells.next())).collect())
    };
    let listings = columns("protocols/sources.tsv")?;
    let with_listing = |(file, target): (String, String)| {
        let listing = listings.iter().find(|it| it.0 == target).context(target.clone())?.1.clone();
        Ok(CadFile { file: format!("cad/{file}"), target, listing })
    };
    columns("cad/files.tsv")?.into_iter().map(with_listing).collect()
}
