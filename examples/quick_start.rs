//! The README's Rust program.

fn main() -> odbridge::Result<()> {
    let url = "jdbc:odbc:Driver=SQLite3;Database=:memory:";
    let connection = odbridge::DriverManager::get_connection(url)?;
    connection.execute("CREATE TABLE coffees (name VARCHAR(32), bags INTEGER)", ())?;
    connection.execute("INSERT INTO coffees VALUES (?, ?)", ("Espresso", 60))?;

    let mut rows = connection.query("SELECT {fn UCASE(name)}, bags FROM coffees", ())?;
    while rows.next()? {
        println!("{}: {}", rows.get::<&str>(1)?, rows.get_int("bags")?);
    }
    Ok(())
}
