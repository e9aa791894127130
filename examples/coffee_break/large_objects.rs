//! Long text and bytes.

use std::io::{Read, repeat};

use odbridge::{Blob, Clob, Connection, Result};

use super::Say;

pub fn keep_a_story(connection: &Connection, say: Say<'_>) -> Result<()> {
    // The names of these types are the one thing that differs.
    let (text, bytes) = match connection.get_meta_data()?.get_database_product_name()?.as_str() {
        "PostgreSQL" => ("TEXT", "BYTEA"),
        "MariaDB" => ("LONGTEXT", "LONGBLOB"),
        _ => ("CLOB", "BLOB"),
    };
    connection.execute(&format!("CREATE TABLE stories (story {text}, photo {bytes})"), ())?;

    let mut insert = connection.prepare_statement("INSERT INTO stories VALUES (?, ?)")?;
    insert.set_character_stream(1, "Pick, roast, pour.".repeat(4_000).as_bytes())?;
    insert.set_binary_stream(2, repeat(0xc0).take(100_000))?;
    insert.execute_update()?;

    let (story, photo): (Clob, Blob) =
        connection.query_one("SELECT story, photo FROM stories", ())?;
    say(format!(
        "Large objects: a story of {} characters has \"roast\" at {}, and its photo has {} bytes.",
        story.length()?,
        story.position("roast", 1)?.unwrap_or(0),
        photo.length()?,
    ));
    Ok(())
}
