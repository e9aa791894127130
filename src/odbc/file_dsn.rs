//! File data sources. unixODBC 2.3.11 reads one only in its narrow call, and then hides from the
//! bridge which driver and options it holds. So the bridge reads the file.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::secrets::showable_name;
use super::{ConnectionString, environment};
use crate::error::{Result, SqlError, state};

const LONGEST_FILE: u64 = 1 << 20;

/// The settings in the `[ODBC]` section of the file that `FILEDSN=name` means.
pub(crate) fn read_file_dsn(name: &str) -> Result<ConnectionString> {
    let failure = |problem: &str| {
        let message = format!("the file data source {:?} {problem}", showable_name(name));
        SqlError::new(state::NO_SUCH_DATA_SOURCE, message)
    };
    let mut places = places(name)?.into_iter();
    let path = places.find(|path| path.is_file()).ok_or_else(|| failure("does not exist"))?;
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(LONGEST_FILE + 1).read_to_end(&mut bytes))
        .map_err(|cause| failure(&format!("cannot be read: {cause}")).with_cause(cause))?;
    if bytes.len() as u64 > LONGEST_FILE {
        return Err(failure("is longer than 1 MiB"));
    }
    // A byte order mark picks UTF-16, which Windows may have saved.
    let (text, _, is_damaged) = encoding_rs::UTF_8.decode(&bytes);
    if is_damaged {
        return Err(failure("is not UTF-8"));
    }
    let settings = parse(&text).map_err(|problem| failure(&problem))?;
    if settings.iter().next().is_none() {
        return Err(failure("has no settings in a section [ODBC]"));
    }
    Ok(settings)
}

/// Where the driver manager would look, and then the working folder.
fn places(name: &str) -> Result<Vec<PathBuf>> {
    let configured = environment::file_dsn_folder()?.map(PathBuf::from);
    let system = std::env::var_os("ODBCSYSINI").unwrap_or_else(|| "/etc".into());
    let folder = configured.unwrap_or_else(|| Path::new(&system).join("ODBCDataSources"));
    let with_ending = (!name.ends_with(".dsn")).then(|| format!("{name}.dsn"));
    let names = || with_ending.as_deref().into_iter().chain([name]);
    Ok(names().map(|name| folder.join(name)).chain(names().map(PathBuf::from)).collect())
}

fn parse(text: &str) -> Result<ConnectionString, String> {
    let (mut settings, mut in_section) = (ConnectionString::default(), false);
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        if let Some(header) = line.strip_prefix('[') {
            let section = header.split(']').next().unwrap_or(header);
            in_section = section.trim().eq_ignore_ascii_case("ODBC");
        } else if in_section && !line.is_empty() && !line.starts_with(['#', ';']) {
            let (key, value) = line
                .split_once('=')
                .filter(|(key, _)| ConnectionString::is_key(key))
                .ok_or_else(|| format!("has no key=value in line {number}"))?;
            settings.add_line(key.trim(), value.trim()).map_err(|_| "has too many settings")?;
        }
    }
    Ok(settings)
}
