//! A stored procedure with IN, OUT and INOUT parameters.

use odbridge::{Connection, JdbcType, Result};

use super::Say;

const HEAD: &str =
    "CREATE PROCEDURE restock(IN coffee VARCHAR(32), INOUT bags INTEGER, OUT sender VARCHAR(40))";
const BODY: &str = "BEGIN
    UPDATE coffees SET stock = stock + bags WHERE name = coffee;
    SELECT stock, company INTO bags, sender FROM coffees JOIN suppliers ON id = supplier
    WHERE name = coffee;
END";

pub fn restock(connection: &Connection, say: Say<'_>) -> Result<()> {
    let database = connection.get_meta_data()?;
    if !database.supports_stored_procedures()? {
        say("Procedure: this database has none.".into());
        return Ok(());
    }
    connection.create_statement()?.execute(
        &match database.get_database_product_name()?.as_str() {
            "PostgreSQL" => format!("{HEAD} LANGUAGE plpgsql AS $$ {BODY} $$"),
            _ => format!("{HEAD} {BODY}"),
        },
    )?;

    let mut call = connection.prepare_call("{call restock(?, ?, ?)}")?;
    call.set_string("coffee", "Mocha")?;
    call.set_int("bags", 3)?;
    call.register_out_parameter("bags", JdbcType::Integer)?;
    call.register_out_parameter("sender", JdbcType::VarChar)?;
    call.execute()?;
    let (sender, stock): (&str, i32) = (call.get("sender")?, call.get("bags")?);
    say(format!("Procedure: Mocha comes from {sender}, and 3 more bags make {stock}."));
    connection.execute("DROP PROCEDURE restock", ()).map(drop)
}
