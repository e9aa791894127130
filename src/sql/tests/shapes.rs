use super::*;
use crate::sql::shape::ValuesInsert;

fn shape(text: &str) -> Shape {
    part(text, BACKSLASHED).shape
}

#[test]
fn kinds_follow_the_main_verb() {
    for (kind, texts) in [
        (Kind::Query, "select 1|(SELECT 1) UNION (SELECT 2)|VALUES (1)|TABLE t|SHOW a|DESC t"),
        (Kind::Query, "EXPLAIN DELETE FROM t|WITH replace AS (SELECT 1) (SELECT 2)"),
        (Kind::Query, "WITH a AS (INSERT INTO t VALUES (1) RETURNING b) SELECT * FROM a"),
        (Kind::Insert, "REPLACE t VALUES (1)|WITH a(b) AS (SELECT 1) INSERT INTO t TABLE a"),
        (Kind::Update, "WITH a AS (SELECT 1), b AS (SELECT 2) UPDATE t SET c = 1"),
        (Kind::Delete, "DELETE FROM t"),
        (Kind::Merge, "MERGE INTO t USING u ON a"),
        (Kind::Definition, "CREATE TABLE t AS SELECT 1|TRUNCATE t|GRANT a TO b"),
        (Kind::Begin, "BEGIN|BEGIN IMMEDIATE|START TRANSACTION READ ONLY"),
        (Kind::Commit, "COMMIT|commit work|END TRANSACTION"),
        (Kind::Rollback, "ROLLBACK|ROLLBACK TRANSACTION"),
        (Kind::Other, "ROLLBACK TO s|COMMIT AND CHAIN|COMMIT PREPARED 'a'|START SLAVE|PRAGMA a"),
        (Kind::Other, "SELECT 1 INTO @a|BEGIN NOT ATOMIC END|/*M!100100 EXPLAIN */ DELETE FROM t"),
    ] {
        for text in texts.split('|') {
            assert_eq!(shape(text).kind, kind, "{text}");
        }
    }
    assert_eq!(shape("/* a */ ( with a AS (SELECT 1) SELECT 2)").verb, "WITH");
}

#[test]
fn only_plain_queries_stream() {
    for text in ["SELECT t.into, 'FOR UPDATE'", "WITH a AS (SELECT (REPLACE(b, c, d))) TABLE a"] {
        assert!(shape(text).streamable, "{text}");
    }
    for text in [
        "SELECT 1 INTO a",
        "SELECT * FROM (SELECT a FROM t FOR NO KEY UPDATE) b",
        "SELECT a FROM t LOCK IN SHARE MODE",
        "WITH a AS (DELETE FROM t RETURNING b) SELECT * FROM a",
        "SHOW a",
    ] {
        assert!(!shape(text).streamable, "{text}");
    }
}

#[test]
fn only_a_top_level_returning_counts() {
    assert!(shape("DELETE FROM t RETURNING a").returning);
    assert!(!shape("WITH a AS (DELETE FROM t RETURNING b) INSERT INTO u TABLE a").returning);
    assert!(!shape("UPDATE t SET a = t.returning").returning);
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
        assert_eq!(shape(text).target.unwrap().sql, expected);
    }
    let name = |text: &str, quoted| Name { text: text.to_owned(), quoted };
    let parts = shape("DELETE FROM a . `b``.c`").target.unwrap().parts;
    assert_eq!(parts, [name("a", false), name("b`.c", true)]);
}

#[test]
fn only_one_tuple_of_bare_markers_is_a_values_insert() {
    let found = part("insert into t (a, `b`) values (:x, :y);", BACKSLASHED);
    let ValuesInsert { tuple_start, columns } = found.shape.values.unwrap();
    assert_eq!(&found.text[tuple_start..], "(?, ?)");
    assert!(columns.iter().map(|name| name.text.as_str()).eq(["a", "b"]));
    assert_eq!(shape("INSERT INTO t VALUES(?)").values.unwrap().columns, []);
    for rest in ["(?, 1)", "(? + 1)", "(?), (?)", "(?) RETURNING a", "()", "(?) /*! a */"] {
        assert_eq!(shape(&format!("INSERT INTO t VALUES {rest}")).values, None, "{rest}");
    }
    assert_eq!(shape("INSERT IGNORE INTO t VALUES (?)").values, None);
}
