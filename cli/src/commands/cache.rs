//! `expressc cache`

use anyhow::Result;
use express_validator::Status;

use crate::cache::upkeep::{self, DAYS_KEPT, Size};
use crate::print;

#[derive(clap::Args)]
pub struct Arguments {
    /// Remove the validators and their build files
    #[arg(long)]
    clear: bool,
    /// With --clear, remove the fetched listings too
    #[arg(long, requires = "clear")]
    listings: bool,
    /// Remove only what has long been unused, as each build does
    #[arg(long, conflicts_with = "clear")]
    prune: bool,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let cache = expressc::cache_folder()?;
    let total = |sizes: [Size; 3]| sizes.iter().map(|it| it.bytes).sum::<u64>();
    let before = total(upkeep::sizes(&cache));
    if arguments.clear && cache.exists() {
        upkeep::clear(&cache, arguments.listings)?;
    } else if arguments.prune && cache.exists() {
        upkeep::prune_now(&cache)?;
    }

    let sizes @ [validators, build, listings] = upkeep::sizes(&cache);
    let row =
        |bytes: u64, what: &str| print::line(&format!("{:>9.1} MB  {what}", bytes as f64 / 1e6));
    print::line(&cache.display().to_string())?;
    let programs = print::count(validators.files, "validator");
    row(
        validators.bytes,
        &format!("{programs}, each kept until it is unused for {DAYS_KEPT} days"),
    )?;
    row(build.bytes, "build files")?;
    row(listings.bytes, &print::count(listings.files, "listing"))?;
    row(total(sizes), "in all")?;
    match arguments.clear || arguments.prune {
        true => row(before.saturating_sub(total(sizes)), "freed")?,
        false => print::line("`expressc cache --clear` removes all but the listings")?,
    }
    Ok(Status::Clean)
}
