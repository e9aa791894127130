//! Custom mapping, with the types of the example.

#[allow(dead_code, reason = "its main is the example's")]
#[path = "../../examples/type_mapping.rs"]
mod example;

use std::any::type_name;

use example::{FullName, Person, Rent, Residence, SCHEMA, Student, pupil, tutor};
use odbridge::*;

use crate::support::{Database, Failure};

on!([postgresql]:
    the_example_runs,
    nulls_stay_null_at_every_level,
    a_map_given_to_a_call_replaces_the_connections,
    a_map_picks_the_schema_and_reaches_elements,
    a_map_finds_distinct_types,
    user_types_go_through_calls_batches_and_updates,
    a_mismatch_names_the_type,
    the_catalog_describes_the_types,
);
on_all!(a_distinct_type_is_its_base_type_anywhere);
on!([sqlite, mariadb]: a_struct_needs_a_database_that_has_them);

fn row(connection: &Connection, sql: &str, parameters: impl Parameters) -> Result<ResultSet> {
    let mut rows = connection.query(sql, parameters)?;
    assert!(rows.next()?);
    Ok(rows)
}

fn map_of<T: SqlData + Send + 'static>() -> TypeMap {
    TypeMap::new().insert::<T>().clone()
}

fn the_example_runs(db: &Database) -> Result<()> {
    let connection = db.connect();
    let lines = example::tour(&connection)?;
    assert_eq!(lines, ["Holmes lives at 221 Baker Street.", "Finn is in year 2."]);
    let sql = "SELECT ((tutor).home).rent::text, ((pupils[1]).name).first, pupils[1]::person \
               FROM tutorials";
    let seen: (String, String, Person) = connection.query_one(sql, ())?;
    assert_eq!(seen, ("650.50".into(), pupil().person.name.first, pupil().person));
    Ok(())
}

/// A residence, read in JDBC's way.
#[derive(Debug, PartialEq)]
struct Door {
    number: (i32, bool),
    street: Option<String>,
    type_name: String,
}

impl SqlData for Door {
    const SQL_TYPE_NAME: &str = "PUBLIC.RESIDENCE";

    fn read_sql(input: &mut SqlInput<'_>) -> Result<Self> {
        let number = (input.read_int()?, input.was_null());
        let street = input.read_string()?.map(Into::into);
        input.read_big_decimal()?;
        Ok(Self { number, street, type_name: input.get_sql_type_name() })
    }

    fn write_sql(&self, output: &mut SqlOutput) -> Result<()> {
        output.write_object((!self.number.1).then_some(self.number.0))?;
        output.write_object(&self.street)?;
        output.write_null()
    }
}
sql_data!(impl Door);

fn nulls_stay_null_at_every_level(db: &Database) -> Result<()> {
    let connection = db.set_up(&SCHEMA);
    let insert = "INSERT INTO tutorials VALUES (?, ?, ?)";
    connection.execute(insert, (1, None::<Person>, vec![None, Some(pupil())]))?;
    connection.execute(insert, (2, tutor(), Vec::<Student>::new()))?;
    let mut rows = row(&connection, "SELECT tutor, pupils FROM tutorials ORDER BY id", ())?;
    assert_eq!((rows.get::<Option<Person>>(1)?, rows.was_null()?), (None, true));
    assert_eq!(rows.get::<Vec<Option<Student>>>(2)?, [None, Some(pupil())]);
    assert!(rows.get_mapped_with(1, &map_of::<Person>())?.is_null() && rows.was_null()?);
    rows.get::<Person>(1).fails_with("22002");
    rows.next()?;
    assert_eq!(rows.get::<Vec<Student>>(2)?, []);

    for (number, street) in [((0, true), None), ((0, false), Some(String::new()))] {
        let door = Door { number, street, type_name: "public.residence".into() };
        assert_eq!(connection.query_one::<Door>("SELECT ?", (&door,))?, door);
    }
    Ok(())
}

fn a_map_given_to_a_call_replaces_the_connections(db: &Database) -> Result<()> {
    let connection = db.set_up(&SCHEMA);
    let rows = row(&connection, "SELECT ?, 7", (tutor().home,))?;
    assert!(connection.get_type_map()?.is_empty());
    rows.get_mapped(1)?.downcast::<Residence>().fails_naming("no entry for public.residence");

    connection.set_type_map(map_of::<Residence>())?;
    connection.get_type_map()?.remove("residence");
    assert_eq!(Some(rows.get_mapped(1)?.downcast()?), tutor().home);
    assert_eq!(rows.get_mapped_with(1, &map_of::<Door>())?.downcast::<Door>()?.number.0, 221);
    assert!(matches!(rows.get_mapped_with(1, &TypeMap::new())?, Mapped::Value(Value::Struct(_))));
    assert!(matches!(rows.get_mapped(2)?, Mapped::Value(Value::Integer(7))));

    connection.close()?;
    connection.get_type_map().fails_with("08003");
    connection.set_type_map(TypeMap::new()).fails_with("08003");
    Ok(())
}

fn a_map_picks_the_schema_and_reaches_elements(db: &Database) -> Result<()> {
    let connection = db.set_up(&SCHEMA);
    connection.execute("CREATE SCHEMA old", ())?;
    connection.execute("CREATE TYPE old.residence AS (n INTEGER, s TEXT, r NUMERIC)", ())?;
    let sql = "SELECT '(1,a,)'::residence, '(2,b,)'::old.residence, \
               ARRAY[['(3,c,)'::old.residence, NULL]], ?";
    let rows = row(&connection, sql, (tutor(),))?;
    let mut map = map_of::<Door>();
    map.insert::<Residence>().insert::<FullName>();
    assert_eq!(rows.get_mapped_with(1, &map)?.downcast::<Door>()?.number.0, 1);
    assert_eq!(rows.get_mapped_with(2, &map)?.downcast::<Residence>()?.door, 2);
    rows.get::<Door>(2).fails_naming("old.residence");

    let Mapped::Array(outer) = rows.get_mapped_with(3, &map)? else { panic!("not mapped") };
    let [Mapped::Array(inner)] = &outer[..] else { panic!("{outer:?}") };
    assert_eq!(inner[0].downcast_ref::<Residence>().map(|it| it.door), Some(3));
    assert!(inner[1].is_null());

    let attributes = rows.get::<Struct>(4)?.get_mapped_attributes(&map)?;
    assert_eq!(attributes[0].downcast_ref(), Some(&tutor().name));
    assert!(matches!(attributes[1], Mapped::Value(Value::Real(_))));
    Ok(())
}

fn a_map_finds_distinct_types(db: &Database) -> Result<()> {
    let connection = db.set_up(&SCHEMA);
    connection.execute("CREATE TABLE t (a rent, b rent[], c residence, d NUMERIC)", ())?;
    let rent = |amount: i32| Rent(amount.into());
    let values = (rent(1), vec![rent(2), rent(3)], tutor().home, rent(4));
    connection.execute("INSERT INTO t VALUES (?, ?, ?, ?)", values)?;
    let map = map_of::<Rent>();
    let rows = row(&connection, "SELECT * FROM t", ())?;
    assert_eq!(rows.get_mapped_with(1, &map)?.downcast::<Rent>()?, rent(1));
    assert_eq!(
        rows.get::<Array>(2)?.get_mapped_array_with(2, 1, &map)?[0].downcast_ref(),
        Some(&rent(3))
    );
    let attributes = rows.get::<Struct>(3)?.get_mapped_attributes(&map)?;
    assert_eq!(attributes[2].downcast_ref(), tutor().home.and_then(|it| it.rent).as_ref());
    rows.get_mapped_with(4, &map)?.downcast::<Rent>().fails_naming("no entry");
    connection.execute("UPDATE t SET a = ?", (rent(-1),)).fails_with("23514");
    Ok(())
}

fn user_types_go_through_calls_batches_and_updates(db: &Database) -> Result<()> {
    let connection = db.set_up(&SCHEMA);
    let procedure = "CREATE PROCEDURE promote(INOUT who student) LANGUAGE plpgsql \
                     AS 'BEGIN who.year := who.year + 1; END'";
    connection.execute(procedure, ())?;
    let mut call = connection.prepare_call("{call promote(?)}")?;
    call.set_object(1, pupil())?;
    call.register_out_parameter(1, JdbcType::Struct)?;
    call.execute()?;
    let promoted = Student { year: 3, ..pupil() };
    assert_eq!(call.get::<Student>(1)?, promoted);
    connection.set_type_map(map_of::<Student>())?;
    assert_eq!(call.get_mapped("who")?.downcast::<Student>()?, promoted);
    call.get_mapped_with(1, &map_of::<Person>())?.downcast::<Student>().fails_naming("no entry");

    let mut insert = connection.prepare_statement("INSERT INTO tutorials VALUES (?, ?)")?;
    for id in 1..=100 {
        insert.set_int(1, id)?;
        insert.set_object(2, tutor())?;
        insert.add_batch()?;
    }
    assert_eq!(insert.execute_batch()?, [1; 100]);

    let options = StatementOptions::new().concurrency(Concurrency::Updatable);
    let sql = "SELECT * FROM tutorials WHERE id = 100";
    let mut rows = connection.create_statement_with(options)?.execute_query(sql)?;
    rows.next()?;
    assert_eq!(rows.get::<Person>("tutor")?, tutor());
    rows.update_object("tutor", pupil().person)?;
    rows.update_object("pupils", [&promoted])?;
    assert_eq!(rows.get::<Person>("tutor")?, pupil().person);
    rows.update_row()?;
    let stored: (i32, Person, Vec<Student>) = connection.query_one(sql, ())?;
    assert_eq!(stored, (100, pupil().person, vec![promoted]));
    Ok(())
}

#[derive(Debug)]
struct Short {
    first: String,
}
sql_data!(Short = "full_name" { first });

#[derive(Debug)]
struct Long {
    name: FullName,
    title: String,
}
sql_data!(Long = "full_name" { ..name, title });

#[derive(Debug)]
struct Numbered {
    first: String,
    last: i32,
}
sql_data!(Numbered = "full_name" { first, last });

struct Unknown {
    id: i32,
}
sql_data!(Unknown = "no_such_type" { id });

fn a_mismatch_names_the_type(db: &Database) -> Result<()> {
    let connection = db.set_up(&SCHEMA);
    let rows = row(&connection, "SELECT ?, ?", (tutor().name, pupil()))?;
    rows.get::<Short>(1).fails_naming("Short reads only 1");
    rows.get::<Long>(1).fails_naming("public.full_name has 2 attributes");
    rows.get::<Numbered>(1).fails_naming("attribute 2 (last) of public.full_name");
    rows.get::<Person>(2).fails_naming("of type public.student");

    let send = |value: &dyn ToSql| connection.query("SELECT ?", &[value]);
    send(&Short { first: "a".into() }).fails_naming("full_name");
    send(&Long { name: tutor().name, title: "Mr".into() }).fails_naming("full_name");
    send(&Unknown { id: 1 }).fails_naming("no_such_type");
    assert_eq!(connection.query_one::<FullName>("SELECT ?", (tutor().name,))?, tutor().name);
    Ok(())
}

fn the_catalog_describes_the_types(db: &Database) -> Result<()> {
    let connection = db.set_up(&SCHEMA);
    connection.set_type_map(TypeMap::new().insert::<Rent>().insert::<Student>().clone())?;
    let lines = |rows: ResultSet, labels: &[&str]| -> Result<Vec<String>> {
        let line = |row: &ResultSet| {
            let cells = labels.iter().map(|&label| Ok(row.get::<Value>(label)?.to_string()));
            Ok(cells.collect::<Result<Vec<_>>>()?.join(" "))
        };
        rows.map_rows(line).collect()
    };
    let meta = connection.get_meta_data()?;
    assert_eq!(
        lines(meta.get_udts(None, None, None, None)?, &["TYPE_NAME", "DATA_TYPE", "CLASS_NAME"])?,
        [
            format!("rent 2001 {}", type_name::<Rent>()),
            "full_name 2002 NULL".into(),
            "person 2002 NULL".into(),
            "residence 2002 NULL".into(),
            format!("student 2002 {}", type_name::<Student>()),
        ]
    );
    let attributes = meta.get_attributes(None, None, Some("student"), None)?;
    assert_eq!(
        lines(attributes, &["ATTR_NAME", "ATTR_TYPE_NAME"])?,
        ["name full_name", "height float4", "home residence", "year int2"]
    );
    let labels = ["TYPE_NAME", "SUPERTYPE_SCHEM", "SUPERTYPE_NAME"];
    let types = meta.get_super_types(None, None, Some("public.%"))?;
    assert_eq!(lines(types, &labels)?, ["student public person"]);
    assert!(!meta.get_super_types(None, None, Some("person"))?.next()?);
    let tables = meta.get_super_tables(None, None, None)?;
    assert_eq!(lines(tables, &["TABLE_NAME", "SUPERTABLE_NAME"])?, ["student person"]);
    Ok(())
}

#[derive(Debug, PartialEq)]
struct Digest(Vec<u8>);
sql_data!(Digest(Vec<u8>) = "digest");

fn a_distinct_type_is_its_base_type_anywhere(db: &Database) -> Result<()> {
    let binary = db.pick("BLOB", "BYTEA", "BLOB");
    let connection = db.set_up(&[&format!("CREATE TABLE t (a DECIMAL(8,2), b {binary})")]);
    let values = || (Rent(12.into()), Digest(vec![0, 255]));
    connection.execute("INSERT INTO t VALUES (?, ?)", values())?;
    assert_eq!(connection.query_one::<(Rent, Digest)>("SELECT * FROM t", ())?, values());
    Ok(())
}

fn a_struct_needs_a_database_that_has_them(db: &Database) -> Result<()> {
    db.connect().query("SELECT ?", (tutor(),)).fails_as(ErrorKind::FeatureNotSupported);
    Ok(())
}
