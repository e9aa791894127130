//! Drivers with only the narrow or only the wide calls.

use odbridge::Result;

use crate::checks::Failure;
use crate::support::{Calls, Script};
use crate::workload;

#[test]
fn a_narrow_driver_is_noticed() -> Result<()> {
    workload::run(&Script::with_calls(Calls::Narrow, "lacks=wchar"), 12)?;
    workload::run(&Script::with_calls(Calls::Narrow, "lacks=wchar,SQLNativeSql"), 12)
}

#[test]
fn a_charset_of_the_width_that_the_driver_lacks_is_refused() {
    for (calls, charset) in [(Calls::Narrow, "utf-16"), (Calls::Wide, "utf-8")] {
        let script = Script::with_calls(calls, &format!("odbridge.charset={charset}"));
        script.connect().fails_naming("odbridge.charset");
    }
}

#[test]
fn a_code_page_carries_sql_labels_values_and_messages() -> Result<()> {
    for (page, charset, word) in [("CP1251", "windows-1251", "чай"), ("CP932", "shift_jis", "表ソ")]
    {
        let keys = format!("codepage={page};odbridge.charset={charset};whole_characters=1");
        let script = Script::with_calls(Calls::Narrow, &keys);
        let (connection, long) = (script.connect()?, format!("a{}", word.repeat(300)));
        let mut rows =
            connection.query(&format!("SELECT ? || '{word}' AS \"{word}\""), (&long,))?;
        assert!(rows.next()?);
        assert_eq!(rows.get::<String>(word)?, long + word);
        connection.query(&format!("SELECT * FROM {word}"), ()).fails_naming(word);
        connection.query("SELECT ?", ("😀",)).fails_naming("lacks");
    }
    Ok(())
}

#[test]
fn a_label_or_a_value_in_another_encoding_is_an_error() -> Result<()> {
    let script = Script::with_calls(Calls::Narrow, "codepage=CP1251;odbridge.charset=utf-8");
    let plain = script.connect_plainly()?;
    plain.execute("CREATE VIEW labelled AS SELECT 1 AS чай", ())?;
    plain.execute("CREATE VIEW valued AS SELECT 'чай' AS a", ())?;
    let connection = script.connect()?;
    connection.query("SELECT * FROM labelled", ()).fails_naming(r#""\xf7\xe0\xe9" is not in"#);
    connection.query_one::<String>("SELECT * FROM valued", ()).fails_with("22");
    Ok(())
}

#[test]
fn a_long_label_is_whole_or_shows_its_cut() -> Result<()> {
    for calls in [Calls::Narrow, Calls::Wide] {
        let script = Script::with_calls(calls, "");
        let connection = script.connect()?;
        let query = |label: &str| connection.query(&format!("SELECT 1 AS {label}"), ());
        for label in (120..132).chain([5000]).map(|length| "Ж".repeat(length)) {
            assert_eq!(query(&label)?.get_meta_data()?.get_column_label(1)?, label);
        }
        for (start, letter) in [("a", "Ж"), ("ab", "Ж"), ("a", "😀"), ("ab", "😀")] {
            let label = format!("{start}{}", letter.repeat(20_000));
            let read = query(&label)?.get_meta_data()?.get_column_label(1)?.to_string();
            assert!(read.len() > 30_000 && label.starts_with(read.strip_suffix('…').unwrap()));
        }
    }
    Ok(())
}
