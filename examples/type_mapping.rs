//! Rust structs as PostgreSQL's composite types: nested, inherited and DISTINCT.
//!
//! `cargo run --example type_mapping URL` makes its types in a transaction that it rolls back.

use odbridge::{BigDecimal, Connection, DriverManager, Result, TypeMap, sql_data};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rent(pub BigDecimal);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Residence {
    pub door: i32,
    pub street: String,
    pub rent: Option<Rent>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FullName {
    pub first: String,
    pub last: String,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Person {
    pub name: FullName,
    pub height: f32,
    pub home: Option<Residence>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Student {
    pub person: Person,
    pub year: i16,
}

sql_data!(Rent(BigDecimal) = "rent");
sql_data!(Residence = "residence" { door, street, rent });
sql_data!(FullName = "full_name" { first, last });
sql_data!(Person = "person" { name, height, home });
sql_data!(Student = "student" { ..person, year });

/// Only a table's row type can inherit, so `person` and `student` are made as tables.
pub(crate) const SCHEMA: [&str; 6] = [
    "CREATE DOMAIN rent AS NUMERIC(8,2) CHECK (VALUE > 0)",
    "CREATE TYPE residence AS (door INTEGER, street VARCHAR(100), rent rent)",
    "CREATE TYPE full_name AS (first VARCHAR(50), last VARCHAR(50))",
    "CREATE TABLE person (name full_name, height REAL, home residence)",
    "CREATE TABLE student (year SMALLINT) INHERITS (person)",
    "CREATE TABLE tutorials (id INTEGER PRIMARY KEY, tutor person, pupils student[])",
];

pub(crate) fn tutor() -> Person {
    let rent = Some(Rent(BigDecimal::new(65050.into(), 2)));
    Person {
        name: FullName { first: "Sherlock".into(), last: "Holmes".into() },
        height: 1.83,
        home: Some(Residence { door: 221, street: "Baker Street".into(), rent }),
    }
}

pub(crate) fn pupil() -> Student {
    let name = FullName { first: "Huckleberry \"Huck\"".into(), last: "Finn".into() };
    Student { person: Person { name, height: 1.55, home: None }, year: 2 }
}

pub(crate) fn tour(connection: &Connection) -> Result<Vec<String>> {
    for sql in SCHEMA {
        connection.execute(sql, ())?;
    }
    connection.execute("INSERT INTO tutorials VALUES (1, ?, ?)", (tutor(), vec![pupil()]))?;

    // Code that knows the types needs no map.
    let stored: (Person, Vec<Student>) =
        connection.query_one("SELECT tutor, pupils FROM tutorials", ())?;
    assert_eq!(stored, (tutor(), vec![pupil()]));

    // With a map, each value's SQL type picks the Rust type.
    let mut map = TypeMap::new();
    map.insert::<Person>().insert::<Student>();
    connection.set_type_map(map)?;
    let mut rows = connection.query("SELECT tutor, pupils[1] FROM tutorials", ())?;
    let mut lines = Vec::new();
    while rows.next()? {
        for column in 1..=2 {
            let someone = rows.get_mapped(column)?;
            if let Some(Student { person, year }) = someone.downcast_ref() {
                lines.push(format!("{} is in year {year}.", person.name.last));
            } else if let Person { name, home: Some(home), .. } = someone.downcast()? {
                lines.push(format!("{} lives at {} {}.", name.last, home.door, home.street));
            }
        }
    }
    Ok(lines)
}

fn main() -> Result<()> {
    let Some(url) = std::env::args().nth(1) else {
        eprintln!("usage: type_mapping POSTGRESQL_URL");
        std::process::exit(2);
    };
    let connection = DriverManager::get_connection(&url)?;
    connection.set_auto_commit(false)?;
    println!("{}", tour(&connection)?.join("\n"));
    connection.rollback()
}
