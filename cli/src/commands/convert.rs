//! `expressc convert`, and the reading that it shares with `list`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use express_runtime::{Encoding, ReadOptions, ShortNames};
use express_validator::Status;
use plib::{Error, File, Remark, Target};

use crate::{files, print};

/// The short names that Part 25 gives its entities.
const SHORT_NAMES: &str = "short_names/part25.csv";
const PART_21_ENDINGS: [&str; 4] = ["p21", "spf", "step", "stp"];

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The file to write; `-` is standard output
    out: PathBuf,
    /// What to write [default: by OUT's ending, or else the form that FILE is not in]
    #[arg(long, value_name = "TARGET")]
    to: Option<To>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum To {
    /// XML, as ISO 13584-32 publishes it
    Ontoml,
    /// Part 21 for the built-in schema of the second edition
    #[value(name = "plib_core_ed2")]
    PlibCoreEd2,
    /// Part 21 with only what ISO's listing of the second edition has
    DictionaryEd2,
}

// A PLIB file on the command line.
#[derive(clap::Args)]
pub struct Input {
    /// An OntoML or Part 21 file, plain or in gzip or zip; `-` is standard input
    file: PathBuf,
    /// The code page of a file that is not Unicode, such as windows-1251, gbk or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let Arguments { input, out, to } = arguments;
    let is_same = fs::canonicalize(out)
        .is_ok_and(|out| fs::canonicalize(&input.file).is_ok_and(|it| it == out));
    ensure!(!is_same, "{} is the file to convert; write to another", out.display());
    let ending = out.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    ensure!(
        !matches!(&*ending, "gz" | "zip"),
        "`convert` writes no archives; give {} another name",
        out.display()
    );
    let Some((file, status)) = input.read()? else { return Ok(Status::Errors) };
    let target = match to {
        Some(To::Ontoml) => Target::Ontoml,
        Some(To::PlibCoreEd2) => Target::Part21,
        Some(To::DictionaryEd2) => Target::DictionaryEd2,
        None if ending == "xml" => Target::Ontoml,
        None if PART_21_ENDINGS.contains(&&*ending) || matches!(file, File::Ontoml(_)) => {
            Target::Part21
        }
        None => Target::Ontoml,
    };
    let conversion = match file.convert(target) {
        Ok(conversion) => conversion,
        Err(error) => return input.refuse(error).map(|()| Status::Errors),
    };
    conversion.losses.iter().for_each(|loss| input.remark(loss));
    match out == Path::new(files::STDIN) {
        true => print::bytes(&conversion.bytes)?,
        false => files::write(out, &conversion.bytes)?,
    }
    Ok(status)
}

impl Input {
    /// The file, once what could not be read in it is printed; `None` if that is all of it.
    pub fn read(&self) -> Result<Option<(File, Status)>> {
        let bytes = express_validator::read_file(&self.file).map_err(|why| anyhow!(why))?;
        let table = expressc::bundled_file(SHORT_NAMES).context(SHORT_NAMES)?;
        let mut options = ReadOptions::default();
        options.encoding = self.encoding;
        options.short_names = ShortNames::parse(table.as_bytes())?;
        let file = match File::read(bytes, &options) {
            Ok(file) => file,
            Err(error) => return self.refuse(error).map(|()| None),
        };
        let remarks = file.remarks();
        remarks.iter().for_each(|remark| self.remark(remark));
        let status =
            if remarks.iter().any(|it| it.is_error) { Status::Errors } else { Status::Clean };
        Ok(Some((file, status)))
    }

    /// Prints a fault of the file. A file that is not PLIB has none, and the command cannot run.
    fn refuse(&self, error: Error) -> Result<()> {
        match error {
            Error::Unreadable(remark) => self.remark(&remark),
            Error::Endless => print::aside(&format!("error: {}: {error}", self.file.display())),
            _ => bail!("{}: {error}", self.file.display()),
        }
        Ok(())
    }

    fn remark(&self, remark: &Remark) {
        let severity = if remark.is_error { "error" } else { "warning" };
        let place =
            remark.place.map(|(line, column)| format!(":{line}:{column}")).unwrap_or_default();
        print::aside(&format!("{severity}: {}{place}: {}", self.file.display(), remark.message));
    }
}
