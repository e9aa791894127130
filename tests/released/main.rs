//! Holds the Rust API and the URL's keys to what was released.
//!
//! If this does not compile, a released item was removed or changed.

use std::collections::BTreeSet;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::{env, fs};

use odbridge::{
    Driver, DriverManager, FromSql, OdbcDriver, Properties, Result, SqlData, SqlError, SqlInput,
    SqlOutput, ToSql, TypeMap, ValueRef, from_sql_via, named, sql_data,
};

#[allow(warnings, clippy::all, reason = "generated, and compiled but never run")]
mod items {
    include!("../stored/rust_api.rs");
}

/// Rustdoc does not tell the auto traits of a returned `impl Trait`.
const _: fn(&Properties, &TypeMap, &SqlError) = |properties, map, error| {
    fn crosses_threads(_: impl Send + Sync + Unpin) {}
    fn crosses_panics(_: impl UnwindSafe + RefUnwindSafe) {}
    crosses_threads((properties.iter(), map.iter(), error.chain()));
    crosses_panics(properties.iter());
};

#[test]
fn each_released_form_of_a_macro_is_taken() -> Result<()> {
    struct Cups(i32);
    struct Bags(i32);
    from_sql_via!(Cups: i32 => |count| Ok(Cups(count)));
    from_sql_via!(Bags: i32 => |count| Ok(Bags(count)),);
    assert_eq!(Cups::from_sql(ValueRef::Text("2"))?.0 + Bags::from_sql(ValueRef::Text("3"))?.0, 5);

    let pairs: [&[(&str, &dyn ToSql)]; 2] = [named! { cups: 2 }, named! { cups: 2, size: "L", }];
    assert_eq!(pairs.map(|pairs| pairs[pairs.len() - 1].0), ["cups", "size"]);

    struct Cents(i32);
    struct Drink {
        price: Cents,
        size: i32,
    }
    struct Tea {
        drink: Drink,
    }
    struct Coffee {
        drink: Drink,
        shots: i32,
    }
    struct Own<const DISTINCT: bool>(i32);
    impl<const DISTINCT: bool> SqlData for Own<DISTINCT> {
        const SQL_TYPE_NAME: &'static str = "own";
        const IS_DISTINCT: bool = DISTINCT;

        fn read_sql(input: &mut SqlInput<'_>) -> Result<Self> {
            input.read_object().map(Self)
        }

        fn write_sql(&self, output: &mut SqlOutput) -> Result<()> {
            output.write_object(self.0)
        }
    }
    sql_data!(Cents(i32) = "cents");
    sql_data!(Drink = "drink" { price, size, });
    sql_data!(Tea = "tea" { ..drink });
    sql_data!(Coffee = "coffee" { ..drink, shots, });
    sql_data!(impl Own<false>);
    sql_data!(impl Own<true> as i32);

    fn text(value: impl ToSql + for<'a> FromSql<'a>) -> Result<String> {
        Ok(value.to_sql()?.value().to_string())
    }
    let drink = || Drink { price: Cents(350), size: 1 };
    assert_eq!(text(Tea { drink: drink() })?, "(350,1)");
    assert_eq!(text(Coffee { drink: drink(), shots: 2 })?, "(350,1,2)");
    assert_eq!([text(Own::<false>(7))?, text(Own::<true>(7))?], ["(7)", "7"]);
    Ok(())
}

const NO_DRIVER: &str = "jdbc:odbc:Driver=None installed;Database=none";

/// A line for each key, and `key=choice` for each of its choices.
fn offered() -> BTreeSet<String> {
    let keys = OdbcDriver.get_property_info(NO_DRIVER, &Properties::new()).unwrap();
    let mut lines = BTreeSet::new();
    for key in keys.into_iter().filter(|key| key.name.starts_with("odbridge.")) {
        lines.extend(key.choices.iter().map(|choice| format!("{}={choice}", key.name)));
        lines.insert(key.name);
    }
    lines
}

fn is_kept(line: &str, offered: &BTreeSet<String>) -> bool {
    let Some((key, _)) = line.split_once('=') else { return offered.contains(line) };
    let has_choices = offered.iter().any(|it| it.starts_with(&format!("{key}=")));
    // The driver is looked for only once the settings have been accepted.
    let error = DriverManager::get_connection(&format!("{NO_DRIVER};{line}")).unwrap_err();
    error.sql_state() == "IM002" && (offered.contains(line) || !has_choices)
}

#[test]
fn each_released_key_and_choice_is_accepted() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/url_keys.txt");
    let (stored, offered) = (fs::read_to_string(&path).unwrap(), offered());
    let mut released = BTreeSet::from_iter(stored.lines());
    // Recording only adds lines, so it cannot hide a change.
    if env::var_os("ODBRIDGE_RECORD_RELEASE").is_some() {
        released.extend(offered.iter().map(String::as_str));
        fs::write(&path, String::from_iter(released.iter().flat_map(|line| [line, "\n"]))).unwrap();
    }
    assert!(released.contains("odbridge.dialect=generic"));
    released.retain(|line| !is_kept(line, &offered));
    assert_eq!(released, BTreeSet::new());
}

#[test]
fn a_lost_key_or_value_is_noticed() {
    let offered = offered();
    for line in
        ["odbridge.lost", "odbridge.lost=1", "odbridge.recovery=lost", "odbridge.charset=lost"]
    {
        assert!(!is_kept(line, &offered), "{line}");
    }
}
