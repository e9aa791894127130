//! Each ODBC call of the workload fails in turn.

use std::collections::BTreeSet;

use odbridge::{Connection, JdbcType, Result};

use crate::support::Script;
use crate::workload::{self, Item, STEPS, Step, is_scripted, twice};

/// Returns the functions that failed. `lasting` holds the keys that make a failure last.
pub fn fail_each_call(
    keys: &str,
    lasting: Option<&str>,
    steps: &[(&str, Step)],
) -> Result<BTreeSet<String>> {
    let items = workload::items(22);
    let original = Script::new("");
    workload::create_tables(&original, &items)?;
    let mut failed = BTreeSet::new();
    for (name, step) in steps {
        for call in 1.. {
            let keys = format!("{keys};fail=*:{call}{}", lasting.unwrap_or_default());
            let script = original.copy(&keys);
            let outcome = script.connect().map(|it| step(&it, &items));
            let Some(function) = script.logged("fail").into_iter().next() else {
                outcome??;
                break;
            };
            match outcome {
                Ok(Ok(())) => {}
                Ok(Err(error)) if lasting.is_none() => {
                    panic!("{name} {keys} {function}: {error:?}")
                }
                Err(error) | Ok(Err(error)) => {
                    assert!(is_scripted(&error), "{name} {keys} {function}: {error:?}");
                    let lost = error.sql_state().starts_with("08");
                    assert!(lost || !keys.contains("08S01"), "{name} {keys} {function}: {error:?}");
                }
            }
            failed.insert(function.trim_end_matches('W').to_owned());
        }
    }
    Ok(failed)
}

#[test]
fn work_goes_on_after_any_call_has_failed_once() -> Result<()> {
    let failed = fail_each_call("getdata=9", None, &STEPS)?;
    let functions = "AllocHandle BindCol BindParameter ColAttribute DescribeCol DescribeParam \
        Disconnect DriverConnect EndTran ExecDirect Execute Fetch FreeHandle FreeStmt GetData \
        GetInfo MoreResults NumResultCols ParamData Prepare PrimaryKeys PutData RowCount \
        SetConnectAttr";
    for function in functions.split(' ') {
        assert!(failed.contains(&format!("SQL{function}")), "{function} is not in {failed:?}");
    }
    Ok(())
}

#[test]
fn so_it_does_among_the_probes_and_the_savepoints_that_they_find() -> Result<()> {
    let failed = fail_each_call("odbridge.probes=true;getdata=0", None, &STEPS[3..4])?;
    assert!(failed.contains("SQLEndTran"));
    Ok(())
}

#[test]
fn so_it_does_on_a_driver_with_one_active_result() -> Result<()> {
    assert!(fail_each_call("active=1;cursors=0", None, &STEPS[1..4])?.contains("SQLEndTran"));
    Ok(())
}

#[test]
fn a_connection_that_is_lost_in_any_call_gives_a_connection_error() -> Result<()> {
    assert!(fail_each_call("getdata=9", Some(";state=08S01"), &STEPS)?.contains("SQLFetch"));
    Ok(())
}

/// The driver gives the results of one text, and fills output parameters.
fn call(connection: &Connection, _: &[Item]) -> Result<()> {
    let statement = twice(|| connection.create_statement())?;
    twice(|| {
        assert!(statement.execute("SELECT 1 AND MORE")?);
        assert!(statement.get_more_results()?);
        let mut rows = statement.get_result_set()?.unwrap();
        assert!(rows.next()? && rows.get_int(1)? == 2);
        Ok(())
    })?;
    let mut call = twice(|| connection.prepare_call("{call echo(?, ?, ?)}"))?;
    call.set_string(1, "Ж")?;
    call.register_out_parameter(2, JdbcType::VarChar)?;
    call.register_out_parameter(3, JdbcType::BigInt)?;
    twice(|| call.execute())?;
    assert_eq!((call.get(2)?, call.get(3)?), (String::from("Ж"), None::<i64>));
    Ok(())
}

#[test]
fn so_it_does_with_later_results_and_output_parameters() -> Result<()> {
    let keys = "rewrite1={ AND MORE=>; SELECT 2};rewrite2={{ call echo(?, ?, ?) }}=>\
        REPLACE INTO copies (k, s) VALUES (0, ?) RETURNING s, n INTO ?, ?}";
    for width in ["len32=0", "len32=1"] {
        let failed = fail_each_call(&format!("{keys};{width}"), None, &[("call", call)])?;
        assert!(failed.contains("SQLMoreResults"));
    }
    Ok(())
}

#[test]
fn an_error_in_a_later_result_is_not_missed() -> Result<()> {
    let script = Script::new("rewrite={RUN=>SELECT 1; SELECT 2; SELECT * FROM nowhere}");
    let statement = script.connect()?.create_statement()?;
    assert_eq!(statement.execute("RUN").unwrap_err().sql_state(), "42S02");
    assert!(statement.execute("SELECT 1")?);
    Ok(())
}
