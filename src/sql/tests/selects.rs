use super::*;

#[test]
fn a_select_from_one_table_is_taken_apart() {
    let text = "SELECT x.*, \"a b\" AS c, x.d e, d + 1, max(d, 1), (SELECT count(*) FROM u), \
                d IS DISTINCT FROM 1, NULL FROM s.t x WHERE d IN (SELECT 1 UNION SELECT 2) ORDER BY 1, 2";
    let select = table_select(text, Lexis::STANDARD).unwrap();
    let column = |text: &str, quoted| SelectItem::Column(Name { text: text.into(), quoted });
    assert_eq!(select.items[..3], [SelectItem::All, column("a b", true), column("d", false)]);
    assert!(select.items[3..].iter().all(|item| *item == SelectItem::Expression));
    assert_eq!(
        (select.items.len(), &*select.table.sql, select.alias.as_deref()),
        (8, "s.t", Some("x"))
    );
    assert!(text[..select.items_end].ends_with("NULL"));
}

#[test]
fn other_queries_give_their_reason() {
    for (reason, texts) in [
        (
            "joins",
            "SELECT a FROM t, u|SELECT a FROM t x JOIN u ON b|SELECT a FROM t NATURAL JOIN u",
        ),
        ("aggregate", "SELECT 1 + max(a) FROM t|SELECT rank() OVER () FROM t"),
        ("DISTINCT", "SELECT DISTINCT a FROM t"),
        ("groups", "SELECT a FROM t GROUP BY a|SELECT 1 FROM t HAVING a"),
        ("set operation", "SELECT a FROM t WHERE b UNION SELECT 1"),
        ("not a plain", "SELECT 1|VALUES (1)|SELECT a FROM f(1)|SELECT a FROM (SELECT 1) x|SELECT"),
        (
            "not a plain",
            "WITH t AS (SELECT 1) SELECT * FROM t|SELECT b FROM t x(b)|SELECT , FROM t",
        ),
    ] {
        for text in texts.split('|') {
            assert!(table_select(text, Lexis::STANDARD).unwrap_err().contains(reason), "{text}");
        }
    }
}

#[test]
fn for_update_loses_its_columns_but_not_its_tables() {
    assert_eq!(
        part("SELECT a FROM t FOR UPDATE OF a, t.b", Lexis::STANDARD).text,
        "SELECT a FROM t FOR UPDATE"
    );
    let join = "SELECT a FROM t, u FOR UPDATE OF t";
    assert_eq!(part(join, Lexis::STANDARD).text, join);
}

#[test]
fn current_of_is_found_only_after_the_outer_where() {
    let text = "UPDATE t SET a = (SELECT 1 WHERE b) WHERE CURRENT OF \"c d\" RETURNING a";
    let clause = part(text, Lexis::STANDARD).write().unwrap().current_of.clone().unwrap();
    assert_eq!((&*clause.cursor.text, &text[clause.range]), ("c d", "CURRENT OF \"c d\""));
    assert_eq!(
        part("DELETE FROM t WHERE current = 1", Lexis::STANDARD)
            .write()
            .unwrap()
            .current_of
            .clone(),
        None
    );
}
