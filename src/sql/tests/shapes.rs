use super::*;
use crate::sql::shape::ValuesInsert;

fn shape(text: &str) -> Shape {
    part(text, BACKSLASHED).shape
}

fn write(text: &str) -> Write {
    part(text, BACKSLASHED).write().unwrap().clone()
}

#[test]
fn plain_shapes_follow_the_main_verb() {
    let queries = "select 1|(SELECT 1) UNION (SELECT 2)|VALUES (1)|TABLE t|\
        WITH replace AS (SELECT 1) (SELECT 2)|SELECT /*!40001 SQL_NO_CACHE */ /*+ x */ 1|\
        WITH a AS (INSERT INTO t VALUES (1) RETURNING b) SELECT * FROM a";
    for text in queries.split('|') {
        assert!(matches!(shape(text), Shape::Query(_)), "{text}");
    }
    for (kind, text) in [
        (WriteKind::Insert, "REPLACE t VALUES (1)"),
        (WriteKind::Insert, "WITH a(b) AS (SELECT 1) INSERT INTO t TABLE a"),
        (WriteKind::Update, "WITH a AS (SELECT 1), b AS (SELECT 2) UPDATE t SET c = 1"),
        (WriteKind::Delete, "DELETE FROM t"),
        (WriteKind::Merge, "MERGE INTO t USING u ON a"),
    ] {
        assert_eq!(write(text).kind, kind, "{text}");
    }
    assert_eq!(part("/* a */ ( with a AS (SELECT 1) SELECT 2)", BACKSLASHED).verb, "WITH");
}

#[test]
fn all_else_is_opaque() {
    let ending = |commit, form| Hint::Control(Control::End { commit, form });
    for (hint, texts) in [
        (Hint::Empty, "|;|-- a|\u{feff}/* a */;"),
        (Hint::Report, "SHOW a|DESC t|EXPLAIN DELETE FROM t"),
        (Hint::Definition, "CREATE TABLE t AS SELECT 1|TRUNCATE t|/*!50003 CREATE*/ VIEW v"),
        (Hint::Control(Control::Begin), "BEGIN|BEGIN IMMEDIATE|START TRANSACTION READ ONLY"),
        (ending(true, EndForm::Plain), "COMMIT|commit work|END TRANSACTION"),
        (ending(false, EndForm::Plain), "ROLLBACK|ROLLBACK TRANSACTION"),
        (ending(false, EndForm::Other), "SET STATEMENT a = 1 FOR ROLLBACK|/*!40101 ROLLBACK */"),
        (Hint::Unknown, "SET STATEMENT a = 1 FOR SELECT 1|SET STATEMENT a = 1 FOR CALL p()"),
        (ending(true, EndForm::Chained), "COMMIT AND CHAIN"),
        (Hint::Unknown, "COMMIT PREPARED 'a'|START SLAVE|PRAGMA a|EXPLAIN ANALYZE DELETE FROM t"),
        (
            Hint::Unknown,
            "SELECT 1 INTO @a|BEGIN NOT ATOMIC END|/*M!100100 EXPLAIN */ DELETE FROM t",
        ),
        (Hint::Unknown, "SELECT 1) UNION (SELECT 2|DELETE FROM t /*! RETURNING a */|SELEC 1"),
    ] {
        for text in texts.split('|') {
            assert_eq!(shape(text), Shape::Opaque(hint.clone()), "{text}");
            assert!(part(text, BACKSLASHED).plain().is_none(), "{text}");
        }
    }
}

#[test]
fn a_query_may_lock_or_modify() {
    for (text, locks, modifies) in [
        ("SELECT t.into, 'FOR UPDATE'", false, false),
        ("WITH a AS (SELECT (REPLACE(b, c, d))) TABLE a", false, false),
        ("SELECT * FROM (SELECT a FROM t FOR NO KEY UPDATE) b", true, false),
        ("SELECT a FROM t LOCK IN SHARE MODE", true, false),
        ("WITH a AS (DELETE FROM t RETURNING b) SELECT * FROM a", false, true),
    ] {
        let found = part(text, BACKSLASHED).query().map(|query| (query.locks, query.modifies));
        assert_eq!(found, Some((locks, modifies)), "{text}");
    }
}

#[test]
fn only_a_top_level_returning_counts() {
    assert_eq!(write("DELETE FROM t RETURNING a").returning, Some(14));
    let inner = "WITH a AS (DELETE FROM t RETURNING b) INSERT INTO u TABLE a";
    assert_eq!(write(inner).returning, None);
    assert_eq!(write("UPDATE t SET a = t.returning").returning, None);
}

#[test]
fn the_items_of_a_returning_end_before_a_limit() {
    let found = part("DELETE FROM t RETURNING *, f(a, b) AS c ORDER BY a, b LIMIT 1", EMBEDDED);
    let items = found.plain().unwrap().returned_items(EMBEDDED);
    assert!(items.into_iter().map(|item| &found.text[item]).eq(["*", "f(a, b) AS c"]));
}

#[test]
fn the_target_follows_the_modifiers() {
    for (text, expected) in [
        ("INSERT OR REPLACE INTO a.b(c) VALUES (1)", "a.b"),
        ("INSERT LOW_PRIORITY IGNORE t SET a = 1", "t"),
        ("UPDATE ONLY t SET a = 1", "t"),
        ("UPDATE ignore SET a = 1", "ignore"),
        ("DELETE QUICK FROM `a b`", "`a b`"),
    ] {
        assert_eq!(write(text).target.unwrap().sql, expected);
    }
    let name = |text: &str, quoted| Name { text: text.to_owned(), quoted };
    let parts = write("DELETE FROM a . `b``.c`").target.unwrap().parts;
    assert_eq!(parts, [name("a", false), name("b`.c", true)]);
}

#[test]
fn only_one_tuple_of_bare_markers_is_a_values_insert() {
    let found = part("insert into t (a, `b`) values (:x, :y);", BACKSLASHED);
    let ValuesInsert { tuple_start, columns } = found.write().unwrap().values.clone().unwrap();
    assert_eq!(&found.text[tuple_start..], "(?, ?)");
    assert!(columns.iter().map(|name| name.text.as_str()).eq(["a", "b"]));
    assert_eq!(write("INSERT INTO t VALUES(?)").values.unwrap().columns, []);
    for rest in
        ["(?, 1)", "(? + 1)", "(?), (?)", "(?) RETURNING a", "()", "(?) /*+ a */", "(?) /*! a */"]
    {
        assert_eq!(write(&format!("INSERT INTO t VALUES {rest}")).values, None, "{rest}");
    }
    assert_eq!(write("INSERT IGNORE INTO t VALUES (?)").values, None);
}

#[test]
fn each_marker_of_a_write_has_its_destination() {
    for (text, expected) in [
        ("INSERT INTO t VALUES (1, ?, f(?, ?))", "1 2 2"),
        ("INSERT INTO s.t (a, `b`) VALUES (?, (?)), (?, 1)", "a b ?"),
        ("INSERT INTO t (a) SELECT ?", "?"),
        ("UPDATE t SET a = f(?, 1), t.b = (SELECT ? FROM u WHERE c = ?) WHERE d = ?", "a b b -"),
        ("UPDATE t SET (a, b) = (?, ?) WHERE d = ?", "? ? ?"),
        ("UPDATE t SET a = ?,", "?"),
        ("DELETE FROM t WHERE a = ?", "-"),
    ] {
        let found = part(text, BACKSLASHED).plain().unwrap().destinations(BACKSLASHED);
        let shown = found.into_iter().map(|destination| match destination {
            Destination::Named(name) => name.text,
            Destination::Position(position) => position.to_string(),
            Destination::Nowhere => "-".into(),
            Destination::Unknown => "?".into(),
        });
        assert_eq!(Vec::from_iter(shown).join(" "), expected, "{text}");
    }
}
