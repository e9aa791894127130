//! The bridge and the server give each code the same character, in each code page that is allowed.

use odbridge::{Connection, ErrorKind, Result};

use crate::support::Database;

on!([postgresql]: single_byte_code_pages_agree, double_byte_code_pages_agree);

const DECODE: &str = "CREATE FUNCTION decoded(code integer, page name) RETURNS text AS $$ BEGIN \
       RETURN convert_from(decode(to_hex(code), 'hex'), page); \
     EXCEPTION WHEN data_exception THEN RETURN NULL; END $$ LANGUAGE plpgsql";

fn single_byte_code_pages_agree(db: &Database) -> Result<()> {
    let iso = [1, 2, 3, 4, 5, 6, 7, 8, 10, 13, 14, 15, 16].map(|part| format!("iso-8859-{part}"));
    let windows = (1250..=1258).chain([874]).map(|page| format!("windows-{page}"));
    let charsets = iso.into_iter().chain(windows).chain(["ibm866".into(), "koi8-r".into()]);
    compare(db, charsets, "generate_series(128, 255) code")
}

fn double_byte_code_pages_agree(db: &Database) -> Result<()> {
    let charsets = ["shift_jis", "euc-jp", "euc-kr", "euc-cn", "gbk"].map(String::from);
    let codes = "generate_series(128, 65278) code \
         WHERE code < 256 OR code / 256 > 128 AND code % 256 BETWEEN 64 AND 254";
    compare(db, charsets, codes)
}

fn compare(db: &Database, charsets: impl IntoIterator<Item = String>, codes: &str) -> Result<()> {
    let plain = db.set_up(&[DECODE, "CREATE TABLE t (a TEXT)"]);
    let mut differences = Vec::new();
    for charset in charsets {
        let keyed = db.url.with("odbridge.charset", &charset).connect()?;
        let page: String = keyed.query_one("SHOW client_encoding", ())?;
        plain.execute("TRUNCATE t", ())?;
        plain.execute(&format!("INSERT INTO t SELECT decoded(code, '{page}') FROM {codes}"), ())?;
        let query = "SELECT DISTINCT a, ascii(a) FROM t WHERE length(a) = 1 ORDER BY 2";
        let (mut rows, mut readable) = (keyed.query(query, ())?, Vec::new());
        while rows.next()? {
            let meant = char::from_u32(rows.get_int(2)? as u32).unwrap();
            match rows.get::<String>(1) {
                Ok(read) if read == meant.to_string() => readable.push(meant),
                Ok(read) => differences.push(format!("{charset}: {meant:?} is read as {read:?}")),
                Err(error) => assert_eq!(error.kind(), ErrorKind::Data, "{error:?}"),
            }
        }
        assert!(readable.len() > 80, "{charset}");
        let changed = changed_by_writing(&keyed, &readable)?;
        differences
            .extend(changed.iter().map(|meant| format!("{charset}: {meant:?} is miswritten")));
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    Ok(())
}

/// A character may be refused, which halving finds, but it must not turn into another.
fn changed_by_writing(connection: &Connection, characters: &[char]) -> Result<Vec<char>> {
    let text = String::from_iter(characters);
    match connection.query_one::<Vec<u8>>("SELECT convert_to(?, 'UTF8')", (&text,)) {
        Ok(arrived) if arrived == text.as_bytes() => Ok(Vec::new()),
        Err(error) if error.kind() != ErrorKind::Data => Err(error),
        outcome if characters.len() == 1 => Ok(outcome.map_or(Vec::new(), |_| characters.into())),
        _ => {
            let (first, second) = characters.split_at(characters.len() / 2);
            Ok([changed_by_writing(connection, first)?, changed_by_writing(connection, second)?]
                .concat())
        }
    }
}
