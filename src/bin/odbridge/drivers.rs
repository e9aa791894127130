//! `odbridge drivers`.

use std::io::{self, Write};

use odbridge::{DriverManager, ErrorKind};

use crate::failure::Result;
use crate::output::print_table;

fn state(driver: &str) -> String {
    match DriverManager::check_odbc_driver(driver) {
        Ok(path) => format!("loads: {}", path.display()),
        Err(error) if error.kind() == ErrorKind::FeatureNotSupported => "not checked".into(),
        Err(error) => format!("BROKEN: {}", error.message()),
    }
}

pub fn run() -> Result<()> {
    let drivers = DriverManager::get_odbc_drivers()?.into_iter();
    let drivers = Vec::from_iter(drivers.map(|it| [it.name.clone(), state(&it.name)]));
    if drivers.is_empty() {
        writeln!(
            io::stdout(),
            "No driver is installed. `odbcinst -j` shows which files list them."
        )?;
    } else {
        print_table(["Driver", "Library"], drivers)?;
    }
    writeln!(io::stdout())?;
    let sources = DriverManager::get_odbc_data_sources()?.into_iter();
    let sources = Vec::from_iter(sources.map(|it| [it.name, it.driver.clone(), state(&it.driver)]));
    if sources.is_empty() {
        return Ok(writeln!(io::stdout(), "There is no DSN.")?);
    }
    print_table(["DSN", "Driver", "Library"], sources)
}
