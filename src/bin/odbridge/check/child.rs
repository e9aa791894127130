//! The process that loads the driver, and does one job.

use std::{io, process, thread};

use odbridge::Connection;

use super::list::{CHECKS, SHORTCUTS};
use super::protocol::{Event, Job, Task};
use super::verdict::Verdict;
use super::{reading, scratch};
use crate::failure::{Failure, Result};

pub fn serve() -> Result<()> {
    let mut line = String::new();
    io::stdin().read_line(&mut line).map_err(Failure::Input)?;
    let misuse = || Failure::Other("only `odbridge check` runs this".into());
    let Job { mut source, task } = Job::decode(&line).ok_or_else(misuse)?;
    // The command holds the pipe open. If it is killed, nothing else would end a driver that hangs.
    thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        process::exit(1);
    });

    let connection = match source.connect() {
        Ok(connection) => connection,
        Err(failure) => {
            Event::Refused(failure.to_string()).send();
            return Ok(());
        }
    };
    Event::Connected.send();
    let answer = match task {
        Task::Identify => identify(&connection),
        Task::Check(name) => {
            let check = CHECKS.iter().find(|check| check.name == name).ok_or_else(misuse)?;
            (check.run)(&connection).map(Event::Verdict)
        }
        Task::Time(index) => {
            let shortcut = SHORTCUTS.get(index).ok_or_else(misuse)?;
            source.properties.extend(shortcut.keys.iter().copied());
            reading::speed_up(&connection, &source.connect()?, shortcut.column).map(Event::SpeedUp)
        }
        Task::Drop(table) => {
            scratch::drop_if_left(&connection, &table).map(|()| Event::Verdict(Verdict::Passed))
        }
    };
    answer.unwrap_or_else(|error| Event::Verdict(error.into())).send();
    Ok(())
}

fn identify(connection: &Connection) -> odbridge::Result<Event> {
    for warning in connection.get_warnings()? {
        Event::Warning(warning.message().into()).send();
    }
    let meta = connection.get_meta_data()?;
    let product = [meta.get_database_product_name()?, meta.get_database_product_version()?];
    Ok(Event::Product(product.join(" ")))
}
