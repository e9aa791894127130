//! Text arrives whole or not at all, in each place where it can travel.

use odbridge::{Clob, Connection, ErrorKind, Result};

use crate::support::{Database, Engine, Failure, Url};

on!([postgresql]:
    a_windows_1251_database,
    a_latin1_database,
    an_euc_cn_database,
    a_shift_jis_client,
    a_value_that_stays_on_disk_is_decoded_across_its_pages,
    an_unconverted_database_is_read_in_the_named_code_page,
    stored_text_that_the_code_page_lacks_is_an_error,
    a_code_page_that_the_server_cannot_serve_is_refused,
    sql_cannot_change_the_client_encoding,
    the_users_own_commands_at_login_still_run,
);
on!([mariadb]: columns_in_code_pages_need_no_key, a_code_page_is_refused_by_name, sql_cannot_change_the_character_set);
on!([sqlite]: a_file_in_a_code_page_is_read_with_the_key);
on_servers!(a_unicode_key_needs_no_driver_option);

/// The second bytes in Shift_JIS are `\`, `{`, `}`, `[`, `]`, a backtick, `|` and `\` again.
const TRICKY_JAPANESE: &str = "ソボマーゾチポ表";

/// Makes the test's database anew, in `encoding`.
fn recreate(db: &Database, encoding: &str) -> Result<()> {
    let (server, name) = (db.server.as_ref().unwrap().connect()?, &db.name);
    server.execute(&format!("DROP DATABASE {name} WITH (FORCE)"), ())?;
    let options = format!("TEMPLATE template0 ENCODING '{encoding}' LOCALE 'C'");
    server.execute(&format!("CREATE DATABASE {name} {options}"), ()).map(drop)
}

fn keyed(db: &Database, charset: &str) -> Url {
    db.url.with("odbridge.charset", charset)
}

/// What the server holds in table `t`, seen without the connection's encoding.
fn stored(db: &Database, word: &str) -> Result<Vec<String>> {
    let in_utf8 = db.pick("", "convert_to(#, 'UTF8')", "CAST(CONVERT(# USING utf8mb4) AS BINARY)");
    let column = in_utf8.replace('#', &db.pick("", "\"#\"", "`#`").replace('#', word));
    let all: Vec<Vec<u8>> =
        db.connect().query_all(&format!("SELECT {column} FROM t ORDER BY n"), ())?;
    Ok(all.into_iter().map(|bytes| String::from_utf8(bytes).unwrap()).collect())
}

/// Sends `word` in every way, and then `lacking`, which the database or the client cannot hold.
fn travel(db: &Database, url: &Url, word: &str, lacking: &str, column_type: &str) -> Result<()> {
    let connection = url.connect()?;
    let run = |sql: &str| connection.create_statement()?.execute_update(sql);
    let name = db.pick("\"#\"", "\"#\"", "`#`").replace('#', word);
    run("DROP TABLE IF EXISTS t")?;
    run(&format!("CREATE TABLE t (n INTEGER PRIMARY KEY, {name} {column_type})"))?;

    // The odd length puts characters across the ends of buffers and pages.
    let long = format!("{word}.").repeat(8_001);
    let huge = [&long, &"x".repeat(300_000)[..], &long].concat();
    let mut expected = vec![word.to_owned(), format!("{word}?{word}"), word.to_owned()];
    run(&format!("INSERT INTO t VALUES (0, '{word}')"))?;
    connection.execute(&format!("INSERT INTO t (n, {name}) VALUES (?, '{word}?{word}')"), (1,))?;
    let mut insert =
        connection.prepare_statement(&format!("INSERT INTO t (n, {name}) VALUES (?, ?)"))?;
    insert.set_parameters((2, word))?;
    insert.execute_update()?;
    insert.set_parameters((3, &long))?;
    insert.execute_update()?;
    insert.set_parameters((4, Clob::from_reader(huge.as_bytes(), None)?))?;
    insert.execute_update()?;
    expected.extend([long, huge.clone()]);
    for number in 5..45 {
        expected.push(format!("{word}\\\"{{{number}}},{word}"));
        insert.set_parameters((number, expected.last().unwrap()))?;
        insert.add_batch()?;
    }
    assert_eq!(insert.execute_batch()?, [1; 40]);

    run(&format!("INSERT INTO t VALUES (50, '{lacking}')")).fails_as(ErrorKind::Data);
    let spoiled = format!("{huge}{lacking}");
    insert.set_parameters((51, Clob::from_reader(spoiled.as_bytes(), None)?))?;
    insert.execute_update().fails_as(ErrorKind::Data);
    insert.set_parameters((52, lacking))?;
    insert.execute_update().fails_as(ErrorKind::Data);
    for number in 60..100 {
        insert.set_parameters((number, if number == 90 { lacking } else { word }))?;
        insert.add_batch()?;
    }
    let error = insert.execute_batch().fails_as(ErrorKind::Data);
    assert_eq!(error.update_counts(), Some(&[1; 30][..]));
    expected.extend(vec![word.to_owned(); 30]);

    // Not assert_eq, which would print megabytes.
    let query = format!("SELECT {name} FROM t ORDER BY n");
    assert!(connection.query_all::<String>(&query, ())? == expected);
    assert!(db.engine == Engine::Sqlite || stored(db, word)? == expected);
    assert_names_arrive(&connection, &name, word)
}

fn assert_names_arrive(connection: &Connection, quoted: &str, word: &str) -> Result<()> {
    let rows = connection.query(&format!("SELECT {quoted} FROM t WHERE n = 0"), ())?;
    assert_eq!(rows.get_meta_data()?.get_column_label(1)?, word);
    let mut columns = connection.get_meta_data()?.get_columns(None, None, Some("t"), Some(word))?;
    assert!(columns.next()?);
    assert_eq!(columns.get::<String>("COLUMN_NAME")?, word);
    connection.query(&format!("SELECT * FROM {quoted}"), ()).fails_naming(word);
    Ok(())
}

fn with_and_without_key(db: &Database, encoding: &str, word: &str, lacking: &str) -> Result<()> {
    recreate(db, encoding)?;
    travel(db, &db.url, word, lacking, "TEXT")?;
    travel(db, &keyed(db, encoding), word, lacking, "TEXT")
}

fn a_windows_1251_database(db: &Database) -> Result<()> {
    with_and_without_key(db, "WIN1251", "чайЁя€", "é")
}

fn a_latin1_database(db: &Database) -> Result<()> {
    // The euro sign is in windows-1252, which the web calls Latin-1.
    with_and_without_key(db, "LATIN1", "caféÿß", "€")
}

fn an_euc_cn_database(db: &Database) -> Result<()> {
    // GBK has the small numeral at a code that the server would store unchecked.
    with_and_without_key(db, "EUC_CN", "绿茶\u{30FB}\u{2015}", "ⅰ")
}

fn a_shift_jis_client(db: &Database) -> Result<()> {
    let url = keyed(db, "shift_jis");
    travel(db, &url, TRICKY_JAPANESE, "¥", "TEXT")?;
    let connection = url.connect()?;
    let sql = "SELECT E'表' || ? || {fn UCASE('ボ')} || 'マ' AS ボ表, ? AS マ";
    let both: (String, String) = connection.query_one(sql, ("ソ", "表"))?;
    assert_eq!(both, ("表ソボマ".into(), "表".into()));
    let words = vec![TRICKY_JAPANESE.to_owned(), "ソ\"".to_owned()];
    assert_eq!(connection.query_one::<Vec<String>>("SELECT CAST(? AS text[])", (&words,))?, words);
    drop(connection);
    recreate(db, "EUC_JP")?;
    travel(db, &url, TRICKY_JAPANESE, "é", "TEXT")
}

fn a_value_that_stays_on_disk_is_decoded_across_its_pages(db: &Database) -> Result<()> {
    let expected = "表ソ.".repeat(60_000) + &"x".repeat(4_500_000);
    let sql = "SELECT repeat('表ソ.', 60000) || repeat('x', 4500000)";
    for charset in ["shift_jis", "euc-cn"] {
        assert!(keyed(db, charset).connect()?.query_one::<String>(sql, ())? == expected);
    }
    Ok(())
}

fn an_unconverted_database_is_read_in_the_named_code_page(db: &Database) -> Result<()> {
    recreate(db, "SQL_ASCII")?;
    let connection = keyed(db, "windows-1251").connect()?;
    connection.execute("CREATE TABLE t (a TEXT)", ())?;
    connection.execute("INSERT INTO t VALUES (?)", ("чай",))?;
    let bytes: Vec<u8> = connection.query_one("SELECT convert_to(a, 'SQL_ASCII') FROM t", ())?;
    assert_eq!(bytes, b"\xf7\xe0\xe9");
    assert_eq!(connection.query_one::<String>("SELECT a FROM t", ())?, "чай");
    db.connect().query_one::<String>("SELECT a FROM t", ()).fails_as(ErrorKind::Data);
    Ok(())
}

fn stored_text_that_the_code_page_lacks_is_an_error(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (a TEXT, \"茶😀\" TEXT)", "INSERT INTO t VALUES ('茶😀', '')"]);
    for charset in ["windows-1251", "latin1", "euc-cn", "shift_jis"] {
        let connection = keyed(db, charset).connect()?;
        connection.query_one::<String>("SELECT a FROM t", ()).fails_as(ErrorKind::Data);
        connection.query("SELECT * FROM t WHERE a IS NULL", ()).fails_as(ErrorKind::Data);
    }
    Ok(())
}

fn a_code_page_that_the_server_cannot_serve_is_refused(db: &Database) -> Result<()> {
    for charset in ["macintosh", "Big5"] {
        keyed(db, charset).connect().fails_naming(&format!("odbridge.charset cannot be {charset}"));
    }
    recreate(db, "EUC_CN")?;
    let refusal = keyed(db, "gbk").connect().fails_naming("GBK");
    assert_eq!(refusal.kind(), ErrorKind::NonTransientConnection, "{refusal:?}");
    Ok(())
}

fn sql_cannot_change_the_client_encoding(db: &Database) -> Result<()> {
    recreate(db, "WIN1251")?;
    for url in [db.url.clone(), keyed(db, "koi8-r")] {
        let connection = url.connect()?;
        for sql in
            ["SET client_encoding = 'WIN866'", "SET NAMES 'WIN1251'", "RESET ALL", "DISCARD ALL"]
        {
            connection.create_statement()?.execute(sql)?;
            let both: (Vec<u8>, String) =
                connection.query_one("SELECT convert_to('чай', 'UTF8'), chr(255)", ())?;
            assert_eq!(both, ("чай".into(), "я".into()), "{sql}");
        }
    }
    Ok(())
}

fn the_users_own_commands_at_login_still_run(db: &Database) -> Result<()> {
    let commands =
        ["{SET my.word TO 'чай';SET client_encoding TO 'LATIN1'}", "SET+my.word+TO+%27чай%27"];
    for url in [db.url.clone(), keyed(db, "windows-1251")] {
        for commands in commands {
            let url = url.with("ConnSettings", commands).with("pqopt", "{application_name=shop}");
            let sql = "SELECT current_setting('my.word'), current_setting('application_name')";
            let both: (String, String) = url.connect()?.query_one(sql, ())?;
            assert_eq!(both, ("чай".into(), "shop".into()));
        }
    }
    Ok(())
}

fn columns_in_code_pages_need_no_key(db: &Database) -> Result<()> {
    for (charset, word, lacking) in [
        ("cp1251", "чайЁя", "é"),
        ("latin1", "caféÿß", "я"),
        ("gb2312", "绿茶", "們"),
        ("sjis", TRICKY_JAPANESE, "é"),
    ] {
        travel(db, &db.url, word, lacking, &format!("LONGTEXT CHARACTER SET {charset}"))?;
    }
    Ok(())
}

fn a_code_page_is_refused_by_name(db: &Database) -> Result<()> {
    for charset in ["windows-1251", "ISO-8859-1", "EUC-CN", "Shift_JIS"] {
        keyed(db, charset).connect().fails_naming(&format!("odbridge.charset cannot be {charset}"));
    }
    Ok(())
}

fn sql_cannot_change_the_character_set(db: &Database) -> Result<()> {
    let connection = db.connect();
    for sql in [
        "SET CHARACTER SET latin1",
        "SET character_set_client = latin1",
        "SET character_set_results = cp1251",
    ] {
        connection.execute(sql, ())?;
        let both: (i32, String) = connection.query_one("SELECT CHAR_LENGTH('чай'), '茶'", ())?;
        assert_eq!(both, (3, "茶".into()), "{sql}");
    }
    Ok(())
}

fn a_unicode_key_needs_no_driver_option(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (n INTEGER, a $TEXT)"]);
    for charset in ["utf-8", "utf-16"] {
        connection.execute("DELETE FROM t", ())?;
        let connection = keyed(db, charset).connect()?;
        connection.execute("INSERT INTO t VALUES (1, 'é茶😀'), (2, ?)", ("я😀",))?;
        assert_eq!(stored(db, "a")?, ["é茶😀", "я😀"], "{charset}");
        let read: Vec<String> = connection.query_all("SELECT a FROM t ORDER BY n", ())?;
        assert_eq!(read, ["é茶😀", "я😀"], "{charset}");
    }
    Ok(())
}

fn a_file_in_a_code_page_is_read_with_the_key(db: &Database) -> Result<()> {
    travel(db, &keyed(db, "shift_jis"), TRICKY_JAPANESE, "é", "TEXT")?;
    travel(db, &keyed(db, "windows-1251"), "чай", "é", "TEXT")?;
    keyed(db, "windows-1251").connect()?.execute("CREATE VIEW v AS SELECT чай AS a FROM t", ())?;
    for sql in ["SELECT * FROM t", "SELECT n, a FROM t, v"] {
        db.connect()
            .query_one::<(i32, String)>(&format!("{sql} LIMIT 1"), ())
            .fails_naming("odbridge.charset");
    }
    Ok(())
}
