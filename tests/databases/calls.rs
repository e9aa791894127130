//! Calls of procedures and functions, where the bridge does more than the conformance cases show.

use odbridge::{
    BigDecimal, CallableStatement, Connection, CurrentResult, ErrorKind, Holdability, JdbcType,
    ParameterMode, PreparedStatement, Result, StatementOptions, Value,
};

use crate::support::{Database, Failure};

on_all!(a_result_has_its_registered_type);
on_servers!(
    the_generic_dialect_guesses_no_names,
    parameters_have_names_and_modes,
    mistakes_are_named,
    a_replaced_routine_is_seen,
    a_batch_refuses_out_parameters,
    quoted_and_qualified_names_work,
    out_values_outlive_results_and_limits,
    a_failed_call_leaves_no_values_and_keeps_the_transaction,
    numbers_reach_narrower_parameters,
);
on!([postgresql]:
    overloads_are_told_apart,
    defaults_and_named_arguments_work,
    other_statements_call_functions_and_procedures,
    a_result_is_one_row,
    ref_cursors_work_in_auto_commit,
    a_procedure_can_commit,
    the_generic_dialect_binds_outputs,
);
on!([mariadb]: results_come_before_the_out_values);

/// Creates a procedure whose body makes these assignments, written `name := value;`.
fn procedure(db: &Database, head: &str, body: &str) -> Connection {
    let standard = format!("CREATE PROCEDURE {head} LANGUAGE plpgsql AS $$ BEGIN {body} END $$");
    let statements = body.split_inclusive(';').map(|statement| format!("SET {statement}"));
    let own = format!("CREATE PROCEDURE {head} BEGIN {} END", statements.collect::<String>());
    db.set_up(&[db.pick("", &standard, &own)])
}

fn scaling(db: &Database) -> Result<CallableStatement> {
    let head = "p(IN factor INTEGER, INOUT amount DECIMAL(10,2), OUT note VARCHAR(20))";
    procedure(db, head, "amount := amount * factor; note := 'done';")
        .prepare_call("{call p(?, ?, ?)}")
}

fn returning(connection: &Connection, sql: &str, jdbc_type: JdbcType) -> Result<CallableStatement> {
    let mut call = connection.prepare_call(sql)?;
    call.register_out_parameter(1, jdbc_type)?;
    call.execute().map(|_| call)
}

fn a_result_has_its_registered_type(db: &Database) -> Result<()> {
    let connection = db.connect();
    let object = |sql, jdbc_type| returning(&connection, sql, jdbc_type)?.get_object(1);
    assert_eq!(object("{? = call abs(-3)}", JdbcType::VarChar)?, Value::Text("3".into()));
    assert_eq!(object("{? = call abs(-3)}", JdbcType::Double)?, Value::Double(3.0));
    assert_eq!(object("{? = call coalesce(NULL, 1)}", JdbcType::Boolean)?, Value::Boolean(true));
    object("{? = call abs(-3.5)}", JdbcType::Integer).fails_with("22003");
    let mut plain = connection.prepare_statement("{? = call abs(?)}")?;
    plain.set_int(2, -4)?;
    assert_eq!(plain.execute_query()?.into_rows().collect::<Result<Vec<i32>>>()?, [4]);
    Ok(())
}

fn parameters_have_names_and_modes(db: &Database) -> Result<()> {
    let mut call = scaling(db)?;
    let described = call.get_parameter_meta_data()?;
    let modes = [1, 2, 3].map(|index| described.get_parameter_mode(index).unwrap());
    assert_eq!(modes, [ParameterMode::In, ParameterMode::InOut, ParameterMode::Out]);
    assert_eq!(described.get_parameter_type(3)?, JdbcType::VarChar);

    call.register_out_parameter("AMOUNT", JdbcType::Decimal)?;
    call.register_out_parameter("note", JdbcType::VarChar)?;
    for (factor, expected) in [(3, "3.75"), (4, "5.00")] {
        let prepared: &mut PreparedStatement = &mut call;
        let amount: BigDecimal = "1.25".parse().unwrap();
        prepared.set_parameters(odbridge::named! { factor: factor, amount: amount })?;
        prepared.execute_update()?;
        assert_eq!(call.get::<String>("amount")?, expected);
        assert_eq!(call.get::<&str>(3)?, "done");
    }

    let mut call = call.get_connection()?.prepare_call("CALL p(2, :x, :y)")?;
    call.set_int("x", 4)?;
    call.register_out_parameter("amount", JdbcType::Integer)?;
    call.register_out_parameter(":y", JdbcType::VarChar)?;
    assert!(!call.execute()?);
    assert_eq!((call.get_int("x")?, call.get::<&str>("note")?), (8, "done"));
    Ok(())
}

fn mistakes_are_named(db: &Database) -> Result<()> {
    let mut call = scaling(db)?;
    let connection = call.get_connection()?;
    call.set_int("price", 1).fails_naming("factor, amount, note");
    call.register_out_parameter(4, JdbcType::Integer).fails_with("07009");
    call.set_int(1, 1)?;
    call.set_int(2, 1)?;
    call.execute().fails_naming("parameter 3 is neither set nor registered");
    call.register_out_parameter(3, JdbcType::VarChar)?;
    call.get_string(3).fails_naming("execute the call");
    call.execute()?;
    call.get_int(2).fails_naming("parameter 2 was not registered");
    call.get_int("price").fails_naming("no parameter named");
    call.get_int(3).fails_as(ErrorKind::Data);
    call.get_cursor(3).fails_with("07006");
    call.register_out_parameter(1, JdbcType::Integer)?;
    call.execute().fails_naming("is an IN parameter");
    call.close()?;
    call.get_string(3).fails_naming("closed");

    returning(&connection, "{call q(?)}", JdbcType::Integer).fails_naming("no procedure q");
    returning(&connection, "{call p(?)}", JdbcType::Integer).fails_naming("does not match");
    returning(&connection, "{? = call q()}", JdbcType::Integer).fails_as(ErrorKind::Syntax);
    returning(&connection, "SELECT ?", JdbcType::Integer).fails_naming("one call");
    connection.prepare_call("{? = call abs(1)}")?.execute().fails_naming("not registered");
    Ok(())
}

fn a_replaced_routine_is_seen(db: &Database) -> Result<()> {
    procedure(db, "p(IN a INTEGER, IN b INTEGER, OUT c INTEGER)", "c := a - b;");
    let mut call = db.connect().prepare_call("{call p(?, ?, ?)}")?;
    let run = |call: &mut CallableStatement| {
        call.set_int("a", 5)?;
        call.set_int("b", 3)?;
        call.register_out_parameter("c", JdbcType::VarChar)?;
        call.execute()?;
        call.get::<String>("c")
    };
    assert_eq!(run(&mut call)?, "2");
    db.set_up(&["DROP PROCEDURE p"]);
    procedure(db, "p(IN b INTEGER, IN a INTEGER, OUT c TEXT)", "c := CONCAT(a, '-', b);");
    // The values that were set by name are in the wrong places now.
    call.execute().fails_naming("not its name");
    assert_eq!(run(&mut call)?, "5-3");
    db.set_up(&["DROP PROCEDURE p"]);
    call.execute().fails_with("42883");
    Ok(())
}

fn a_batch_refuses_out_parameters(db: &Database) -> Result<()> {
    let mut call = scaling(db)?;
    for registered in [false, true] {
        call.set_parameters((1, 1, None::<&str>))?;
        if registered {
            call.register_out_parameter(3, JdbcType::VarChar)?;
        }
        call.add_batch()?;
        let error = call.execute_batch().fails_naming("cannot have OUT parameters");
        assert_eq!(error.update_counts(), Some(&[][..]));
    }
    Ok(())
}

fn quoted_and_qualified_names_work(db: &Database) -> Result<()> {
    let (schema, name) = db.pick(("", ""), ("PUBLIC", r#""Счёт ""1'""#), (&db.name, "`Счёт \"1'`"));
    let connection = procedure(db, &format!("{name}(OUT итог INTEGER)"), "итог := 7;");
    for routine in [name.to_owned(), format!("{schema}.{name}")] {
        let call = returning(&connection, &format!("{{call {routine}(?)}}"), JdbcType::Integer)?;
        assert_eq!(call.get_int("ИТОГ")?, 7);
    }
    returning(&connection, &format!("{{call other.{name}(?)}}"), JdbcType::Integer)
        .fails_with("42883");
    Ok(())
}

fn out_values_outlive_results_and_limits(db: &Database) -> Result<()> {
    let connection = procedure(db, "p(OUT a TEXT)", "a := REPEAT('é', 30000);");
    connection.set_auto_commit(false)?;
    let options = StatementOptions::new().holdability(Holdability::CloseCursorsAtCommit);
    let mut call = connection.prepare_call_with("{call p(?)}", options)?;
    call.set_max_field_size(5)?;
    call.register_out_parameter(1, JdbcType::VarChar)?;
    call.execute()?;
    call.get_more_results_with(CurrentResult::CloseAll)?;
    connection.commit()?;
    assert!(call.get::<&str>(1)? == "é".repeat(30_000));
    Ok(())
}

fn a_failed_call_leaves_no_values_and_keeps_the_transaction(db: &Database) -> Result<()> {
    procedure(db, "p(INOUT a INTEGER)", "a := a * 100000;");
    let connection = db.with_numbers([]);
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    let mut call = connection.prepare_call("{call p(?)}")?;
    call.register_out_parameter(1, JdbcType::Integer)?;
    for number in [1, 100_000, 2] {
        call.set_int(1, number)?;
        if let Some(product) = number.checked_mul(100_000) {
            call.execute()?;
            assert_eq!(call.get_int(1)?, product);
        } else {
            call.execute().fails_with("22003");
            call.get_int(1).fails_with("HY010");
        }
    }
    connection.commit()?;
    assert_eq!(db.committed(), [1]);
    Ok(())
}

fn numbers_reach_narrower_parameters(db: &Database) -> Result<()> {
    let head = "p(OUT c DECIMAL(9,1), IN a SMALLINT, IN b DECIMAL(9,1))";
    let mut call = procedure(db, head, "c := a + b;").prepare_call("{call p(?, ?, ?)}")?;
    call.register_out_parameter(1, JdbcType::Decimal)?;
    call.set_long(2, 2)?;
    call.set_double(3, 0.5)?;
    call.execute()?;
    assert_eq!(call.get::<String>(1)?, "2.5");
    call.set_long(2, 70_000)?;
    call.execute().fails_with("22003");
    Ok(())
}

fn overloads_are_told_apart(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE FUNCTION f(a INTEGER) RETURNS TEXT LANGUAGE sql AS $$ SELECT 'integer' $$",
        "CREATE FUNCTION f(a DATE) RETURNS INTEGER LANGUAGE sql AS 'SELECT 1'",
        "CREATE FUNCTION f(a BOOLEAN, OUT b TEXT) LANGUAGE sql AS $$ SELECT 'out' $$",
        "CREATE PROCEDURE f(a INTEGER, INOUT b TEXT) LANGUAGE sql AS $$ SELECT b || a $$",
    ]);
    let mut call = connection.prepare_call("{? = call f(?)}")?;
    call.register_out_parameter(1, JdbcType::VarChar)?;
    for (value, expected) in
        [(Value::from(1), "integer"), (odbridge::Date::MAX.into(), "1"), (true.into(), "out")]
    {
        call.set_object("a", value)?;
        call.execute()?;
        assert_eq!(call.get::<String>(1)?, expected);
    }
    let mut call = connection.prepare_call("{call f(?, ?)}")?;
    call.register_out_parameter(2, JdbcType::VarChar)?;
    call.set_boolean(1, true)?;
    call.execute()?;
    assert_eq!(call.get::<&str>("b")?, "out");
    call.set_parameters((1, "in"))?;
    call.execute()?;
    assert_eq!(call.get::<&str>("b")?, "in1");
    Ok(())
}

fn defaults_and_named_arguments_work(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE FUNCTION f(a INTEGER, b INTEGER = 20, c INTEGER = 300) RETURNS INTEGER \
         LANGUAGE sql AS 'SELECT a + b + c'",
        "CREATE PROCEDURE p(INOUT a INTEGER = 1, INOUT b INTEGER = 2) LANGUAGE sql AS 'SELECT a, a + b'",
    ]);
    let result = |sql| returning(&connection, sql, JdbcType::Integer)?.get_int(1);
    assert_eq!(result("{? = call f(1)}")?, 321);
    assert_eq!(result("{? = call f(1, c := 0)}")?, 21);
    assert_eq!(result("{? = call num_nulls(1, NULL, NULL)}")?, 2);
    let mut call = connection.prepare_call("{call p(b => ?)}")?;
    call.set_int("b", 10)?;
    call.register_out_parameter("b", JdbcType::Integer)?;
    call.execute()?;
    assert_eq!(call.get_int(1)?, 11);
    Ok(())
}

fn other_statements_call_functions_and_procedures(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    db.set_up(&[
        "CREATE FUNCTION f(a INTEGER) RETURNS void LANGUAGE sql AS 'INSERT INTO t VALUES (a)'",
        "CREATE FUNCTION g(a INTEGER, OUT b INTEGER, OUT c INTEGER) LANGUAGE sql AS 'SELECT a, -a'",
        "CREATE PROCEDURE p(a INTEGER) LANGUAGE sql AS 'INSERT INTO t VALUES (a)'",
    ]);
    let statement = connection.create_statement()?;
    assert!(!statement.execute("{call f(1)}; {call p(2)}")?);
    statement.add_batch("{call f(3)}")?;
    statement.add_batch("{call p(4)}")?;
    assert_eq!(statement.execute_batch()?, [0, 0]);
    assert_eq!(connection.execute("{call f(?)}", (5,))?, 0);
    assert_eq!(connection.execute("{call p(?)}", (6,))?, 0);
    assert_eq!(connection.query_one::<(i32, i32)>("{call g(?)}", (7,))?, (7, -7));
    connection.execute("{call generate_series(1, 2)}", ()).fails_with("07003");
    assert_eq!(db.committed(), [1, 2, 3, 4, 5, 6]);
    Ok(())
}

fn a_result_is_one_row(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TYPE pair AS (a INTEGER, b TEXT)",
        "CREATE FUNCTION f() RETURNS pair LANGUAGE sql AS $$ SELECT 1, 'x' $$",
    ]);
    let result = |sql| returning(&connection, sql, JdbcType::VarChar)?.get::<Option<String>>(1);
    assert_eq!(result("{? = call f}")?.as_deref(), Some("(1,x)"));
    assert_eq!(result("{? = call generate_series(1, 0)}")?, None);
    result("{? = call generate_series(1, 2)}").fails_with("21000");
    Ok(())
}

fn ref_cursors_work_in_auto_commit(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let body = "INSERT INTO t VALUES (n); c := 'my \"rows?'; \
                OPEN c FOR SELECT i + 0 / (i - 20000) FROM generate_series(1, n) i;";
    procedure(db, "p(OUT c refcursor, n INTEGER)", body);
    let mut call = connection.prepare_call("{call p(?, ?)}")?;
    call.register_out_parameter("c", JdbcType::RefCursor)?;
    for count in [10_000, 0] {
        call.set_int(2, count)?;
        call.execute()?;
        let rows = call.get_cursor("c")?.unwrap().into_rows().collect::<Result<Vec<i32>>>()?;
        assert!(rows.into_iter().eq(1..=count));
    }
    let earlier = call.get_cursor(1)?.unwrap();
    call.set_int(2, 20_000)?;
    call.execute().fails_with("22012");
    assert!(earlier.is_closed() && connection.get_auto_commit()?);
    assert_eq!(db.committed(), [0, 10_000]);

    connection.set_auto_commit(false)?;
    for count in [1, 2] {
        call.set_int(2, count)?;
        call.execute()?;
    }
    assert_eq!(
        connection.query_one::<i32>("SELECT COUNT(*) FROM pg_cursors WHERE name <> ''", ())?,
        0
    );
    Ok(())
}

fn a_procedure_can_commit(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let body = "INSERT INTO t VALUES (1); COMMIT; INSERT INTO t VALUES (2); ROLLBACK; a := 3;";
    procedure(db, "p(OUT a INTEGER)", body);
    assert_eq!(returning(&connection, "{call p(?)}", JdbcType::Integer)?.get_int(1)?, 3);
    assert_eq!(db.committed(), [1]);
    Ok(())
}

fn results_come_before_the_out_values(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1, 2]);
    db.set_up(&[
        "CREATE PROCEDURE p(OUT a TEXT, INOUT b INTEGER) \
         BEGIN SELECT 'abcdef' AS c; SET a = 'abcdef', b = b + 1; DELETE FROM t; END",
        "CREATE FUNCTION p() RETURNS INTEGER DETERMINISTIC RETURN 9",
    ]);
    connection.execute("SET @b = 1", ())?;
    let mut call = connection.prepare_call("{call p(?, @b)}")?;
    call.register_out_parameter(1, JdbcType::VarChar)?;
    call.set_max_field_size(2)?;
    let mut rows = call.execute_query()?;
    assert_eq!(call.get::<&str>("a")?, "abcdef");
    assert!(rows.next()?);
    assert_eq!(rows.get::<&str>(1)?, "ab");
    assert_eq!((call.get_more_results()?, call.get_update_count()?), (false, Some(2)));
    assert_eq!((call.get_more_results()?, call.get_update_count()?), (false, None));
    assert_eq!(connection.query_one::<i32>("SELECT @b", ())?, 2);
    assert_eq!(returning(&connection, "{? = call p}", JdbcType::Integer)?.get_int(1)?, 9);
    call.register_out_parameter(1, JdbcType::RefCursor).fails_with("0A000");
    Ok(())
}

fn the_generic_dialect_guesses_no_names(db: &Database) -> Result<()> {
    let connection = db.url.with("odbridge.dialect", "generic").connect()?;
    connection.prepare_call("{call p(?)}")?.set_int("a", 1).fails_with("0A000");
    connection.prepare_call("{call p(:a)}")?.set_int("a", 1)
}

fn the_generic_dialect_binds_outputs(db: &Database) -> Result<()> {
    db.set_up(&[
        "CREATE FUNCTION f(n INTEGER, INOUT a NUMERIC, OUT b TEXT, OUT c BIGINT, OUT d DATE) \
         LANGUAGE sql AS $$ SELECT a * 3, repeat('é', n), 5000000123, NULL::date $$",
    ]);
    let connection = db.url.with("odbridge.dialect", "generic").connect()?;
    let mut call = connection.prepare_call("{call f(?, ?, ?, ?, ?)}")?;
    let types = [JdbcType::Decimal, JdbcType::VarChar, JdbcType::BigInt, JdbcType::Date];
    for (index, jdbc_type) in (2_usize..).zip(types) {
        call.register_out_parameter(index, jdbc_type)?;
    }
    call.set_int(1, 3)?;
    call.set_big_decimal(2, &"1.25".parse().unwrap())?;
    call.execute()?;
    assert_eq!((call.get::<String>(2)?, call.get::<&str>(3)?), ("3.75".into(), "ééé"));
    assert_eq!((call.get_long(4)?, call.get_date(5)?), (5_000_000_123, None));

    call.set_int(1, 100_000)?;
    call.execute().fails_with("22001");
    call.register_out_parameter(3, JdbcType::LongVarChar)?;
    call.execute()?;
    assert!(call.get::<&str>(3)? == "é".repeat(100_000));
    Ok(())
}
