//! Each of the five row sets.

use odbridge::{
    CachedRowSet, Connection, ErrorKind, FilteredRowSet, JdbcRowSet, JoinRowSet, Result, ResultSet,
    WebRowSet,
};

use super::Say;

const MENU: &str = "SELECT name, supplier, price FROM coffees ORDER BY name";

fn names(rows: &mut ResultSet) -> Result<String> {
    let mut names = Vec::new();
    while rows.next()? {
        names.push(rows.get::<String>("name")?);
    }
    Ok(names.join(", "))
}

/// It scrolls, and each change goes straight to the table.
pub fn connected(url: &str, say: Say<'_>) -> Result<()> {
    let mut menu = JdbcRowSet::new();
    menu.set_url(url);
    menu.set_command(MENU);
    menu.execute()?;
    menu.last()?;
    menu.update_double("price", 9.99)?;
    menu.update_row()?;
    let (name, price): (&str, String) = (menu.get("name")?, menu.get("price")?);
    say(format!("JdbcRowSet: {name}, last of {}, now costs {price}.", menu.get_row()?));
    Ok(())
}

/// The shop counts its stock with no connection, and settles a conflict with the office.
pub fn cached(url: &str, office: &Connection, say: Say<'_>) -> Result<()> {
    let mut shelf = CachedRowSet::new();
    shelf.set_url(url);
    shelf.set_command("SELECT name, stock FROM coffees WHERE name = ?");
    shelf.set_string(1, "Antigua")?;
    shelf.execute()?;
    shelf.first()?;
    let (expected, counted) = (shelf.get_int("stock")?, 40);
    shelf.update_int("stock", counted)?;
    shelf.update_row()?;

    office.execute("UPDATE coffees SET stock = stock - 5 WHERE name = 'Antigua'", ())?;

    while let Err(error) = shelf.accept_changes() {
        let conflicts =
            shelf.get_sync_resolver().filter(|_| error.kind() == ErrorKind::SyncConflict);
        let mut conflicts = conflicts.ok_or(error)?;
        while conflicts.next_conflict() {
            let Some(theirs) = conflicts.get_conflict_row()? else {
                conflicts.keep_theirs()?;
                continue;
            };
            let sold = expected - theirs.get_int("stock")?;
            say(format!(
                "CachedRowSet: the shop counted {counted} bags of Antigua, while the office sold {sold}."
            ));
            conflicts.set_resolved_value("stock", counted - sold)?;
        }
    }
    let stock: i32 = office.query_one("SELECT stock FROM coffees WHERE name = 'Antigua'", ())?;
    say(format!("CachedRowSet: {stock} are in stock."));
    Ok(())
}

/// The two sides could as well come from different databases.
pub fn joined(connection: &Connection, say: Say<'_>) -> Result<()> {
    let (mut coffees, mut suppliers) = (CachedRowSet::new(), CachedRowSet::new());
    coffees.populate(&mut connection.query(MENU, ())?)?;
    suppliers
        .populate(&mut connection.query("SELECT * FROM suppliers WHERE city = 'Hamburg'", ())?)?;
    let mut both = JoinRowSet::new();
    both.add_row_set_on(&coffees, &["supplier"])?;
    both.add_row_set_on(&suppliers, &["id"])?;
    say(format!("JoinRowSet: from Hamburg come {}.", names(&mut both)?));
    Ok(())
}

pub fn filtered(connection: &Connection, say: Say<'_>) -> Result<()> {
    let mut bargains = FilteredRowSet::new();
    bargains.populate(&mut connection.query(MENU, ())?)?;
    bargains.set_filter(|row| Ok(row.get_double("price")? < 8.0))?;
    let cheap = names(&mut bargains)?;
    bargains.first()?;
    bargains.update_int("price", 12)?;
    if let Err(error) = bargains.update_row() {
        say(format!(
            "FilteredRowSet: under 8 are {cheap}; a dearer one is refused with {}.",
            error.sql_state()
        ));
    }
    Ok(())
}

/// The price list goes to a branch as XML, and comes back with a change in it.
pub fn web(connection: &Connection, say: Say<'_>) -> Result<()> {
    let (mut office, mut branch) = (WebRowSet::new(), WebRowSet::new());
    let (mut letter, mut reply) = (Vec::new(), Vec::new());
    office.write_xml_of(&mut connection.query(MENU, ())?, &mut letter)?;

    branch.read_xml(&letter[..])?;
    branch.move_to_insert_row()?;
    branch.update_string("name", "Kona")?;
    branch.update_int("price", 14)?;
    branch.insert_row()?;
    branch.write_xml(&mut reply)?;

    office.read_xml(&reply[..])?;
    office.accept_changes_with(connection)?;
    office.last()?;
    let count: i32 = connection.query_one("SELECT COUNT(*) FROM coffees", ())?;
    let name: &str = office.get("name")?;
    say(format!(
        "WebRowSet: the price list came back with {name}, and the menu has {count} coffees."
    ));
    Ok(())
}
