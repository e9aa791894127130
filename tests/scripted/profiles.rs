//! A driver's profile and a database's dialect are chosen apart.

use odbridge::{BigDecimal, Result};

use crate::checks::Failure;
use crate::support::Script;

fn price(script: &Script) -> Result<BigDecimal> {
    let connection = script.connect()?;
    connection.execute("CREATE TABLE t (a DECIMAL_TEXT(9, 3))", ())?;
    connection.execute("INSERT INTO t VALUES ('1,234')", ())?;
    connection.query_one("SELECT a FROM t", ())
}

#[test]
fn a_comma_is_a_decimal_point_only_for_a_driver_that_writes_it_so() -> Result<()> {
    price(&Script::new("")).fails_naming("1,234");
    for keys in ["driver_name=libsqora.so.21.1", "odbridge.decimal_comma=true"] {
        assert_eq!(price(&Script::new(keys))?.to_string(), "1.234", "{keys}");
    }
    Ok(())
}

#[test]
fn the_database_is_what_the_server_says_that_it_is() -> Result<()> {
    let limit = |keys: &str| {
        let keys = format!(
            "dbms_name=PostgreSQL;{keys};rewrite2={{SHOW standard_conforming_strings=>SELECT 1}};rewrite3={{set_config('TimeZone', 'UTC', false)=>1}}"
        );
        let script = Script::new(&keys);
        script.connect()?.native_sql("SELECT 1 {limit 2}")
    };
    let answering = |version| format!("rewrite1={{pg_catalog.version()=>'{version}'}}");
    assert!(limit(&answering("PostgreSQL 17.2 on x86_64"))?.contains("LIMIT"));
    for other in ["CockroachDB CCL v23.1.11", "PostgreSQL 8.0.2 on i686, Redshift 1.0.77467"] {
        assert!(limit(&answering(other))?.contains("FETCH NEXT"), "{other}");
    }
    // It understands neither question.
    assert!(limit("rewrite1={nothing=>nothing}")?.contains("FETCH NEXT"));
    Ok(())
}
