//! `JoinRowSet`, beside the database's own joins.

use odbridge::*;

use super::{MENU, cached, delete, shop, shown, stored, update};
use crate::support::{Database, Failure};

on_all!(random_joins_are_the_databases, three_row_sets_are_joined_as_they_were_added);
on!([postgresql]: special_values_match_as_on_the_server);

const KINDS: [(JoinType, &str); 5] = [
    (JoinType::Inner, "JOIN"),
    (JoinType::LeftOuter, "LEFT JOIN"),
    (JoinType::RightOuter, "RIGHT JOIN"),
    (JoinType::Full, "FULL JOIN"),
    (JoinType::Cross, "CROSS JOIN"),
];

/// Compares the pairs of ids that joining `l` and `r` on `keys` gives.
fn compare(connection: &Connection, keys: &[&str], what: &str) -> Result<()> {
    let mut both = JoinRowSet::new();
    for table in ["l", "r"] {
        both.add_row_set_on(&cached(connection, &format!("SELECT * FROM {table}"))?, keys)?;
    }
    let condition =
        Vec::from_iter(keys.iter().map(|key| format!("l.{key} = r.{key}"))).join(" AND ");
    let query = |words| format!("SELECT l_id, r_id FROM l {words} r ON {condition}");
    for (kind, words) in KINDS {
        let sql = match kind {
            JoinType::Cross => "SELECT l_id, r_id FROM l CROSS JOIN r".into(),
            // MariaDB has none.
            JoinType::Full => format!("{} UNION {}", query("LEFT JOIN"), query("RIGHT JOIN")),
            _ => query(words),
        };
        let mut expected: Vec<(Option<i32>, Option<i32>)> = connection.query_all(&sql, ())?;
        both.set_join_type(kind)?;
        let pairs = both.to_result_set()?.map_rows(|row| Ok((row.get("l_id")?, row.get("r_id")?)));
        let mut found = pairs.collect::<Result<Vec<_>>>()?;
        found.sort_unstable();
        expected.sort_unstable();
        assert_eq!(found, expected, "{what}: {words}");
    }
    Ok(())
}

fn random_joins_are_the_databases(db: &Database) -> Result<()> {
    const WHOLE: &[&str] = &["0", "1", "2", "-1", "NULL"];
    const PARTS: &[&str] = &["0", "1", "2.00", "0.5", "0.1", "-1", "NULL"];
    let numbers = [
        ("INTEGER", WHOLE),
        ("BIGINT", WHOLE),
        ("DECIMAL(9, 2)", PARTS),
        ("DOUBLE PRECISION", PARTS),
    ];
    let text = db.pick("VARCHAR(9)", "VARCHAR(9)", "VARCHAR(9) COLLATE utf8mb4_nopad_bin");
    let words = [(text, &["''", "'a'", "'A'", "'a '", "'é'", "NULL"][..])];
    let days = [("DATE", &["'2031-03-03'", "'2031-03-04'", "NULL"][..])];
    let connection = db.connect();
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let families =
            [(); 2].map(|()| random.choice([&numbers[..], &numbers, &words, &days]).unwrap());
        let transaction = connection.transaction()?;
        for table in ["l", "r"] {
            let [a, b] = families.map(|family| *random.choice(family).unwrap());
            connection.execute(&format!("DROP TABLE IF EXISTS {table}"), ())?;
            let columns = format!("a {}, {table}_id INTEGER, b {}", a.0, b.0);
            connection.execute(&format!("CREATE TABLE {table} ({columns})"), ())?;
            for id in 0..random.usize(..25) {
                let [a, b] = [a, b].map(|(_, values)| random.choice(values).unwrap());
                connection.execute(&format!("INSERT INTO {table} VALUES ({a}, {id}, {b})"), ())?;
            }
        }
        transaction.commit()?;
        compare(&connection, &["a", "b"][..random.usize(1..=2)], &format!("seed {seed}"))?;
    }
    Ok(())
}

fn special_values_match_as_on_the_server(db: &Database) -> Result<()> {
    for [(left, ours), (right, theirs)] in [
        [("float8", "'NaN', '-0', 'Infinity'"), ("real", "'NaN', 0, 'Infinity'")],
        [("real", "0.1, 0.5"), ("float8", "0.1, 0.5")],
        [("bigint", "9007199254740993"), ("numeric", "9007199254740992, 9007199254740993.0")],
        [("bigint", "9007199254740993"), ("float8", "9007199254740992")],
        [("numeric", "1e30, 1.50"), ("numeric", "1000000000000000000000000000000.0, 1.5")],
        [("char(4)", "'a'"), ("varchar", "'a', 'a ', ' a'")],
        [("date", "'2031-03-03'"), ("timestamp", "'2031-03-03', '2031-03-03 00:00:01'")],
    ] {
        let table = |name, declared, values| {
            format!(
                "CREATE TABLE {name} AS SELECT * FROM unnest(CAST(ARRAY[{values}] AS {declared}[])) \
                 WITH ORDINALITY AS it (a, {name}_id)"
            )
        };
        let tables =
            ["DROP TABLE IF EXISTS l, r", &table("l", left, ours), &table("r", right, theirs)];
        compare(&db.set_up(&tables), &["a"], ours)?;
    }
    Ok(())
}

fn three_row_sets_are_joined_as_they_were_added(db: &Database) -> Result<()> {
    let (connection, mut all) = (shop(db), JoinRowSet::new());
    db.with_numbers([2, 3, 4]);
    let (mut coffees, mut numbers) = (
        cached(&connection, MENU)?,
        cached(&connection, "SELECT a, a * 2 AS b FROM t ORDER BY a")?,
    );
    all.add_row_set(&coffees).fails_naming("needs match columns");
    coffees.set_match_column(&["id", "name"])?;
    coffees.unset_match_column("name")?;
    assert_eq!(coffees.get_match_column_names()?, ["id"]);
    update(&mut coffees, 2, "name", "Kona")?;
    delete(&mut coffees, 3)?;
    all.add_row_set(&coffees)?;
    all.add_row_set_on(&coffees, &["name"]).fails_naming("cannot match");
    all.add_row_set_on(&numbers, &[1, 2]).fails_naming("as many");
    all.add_row_set_on(&numbers, &[1])?;
    all.add_row_set_on(&numbers, &["b"])?;
    numbers.release()?;
    assert_eq!(all.size()?, 0);
    all.set_join_type(JoinType::Full)?;
    let mut copy = all.to_cached_row_set()?;
    assert_eq!(
        shown(&mut copy),
        "1,Mocha,10,NULL,NULL 2,Kona,20,4,NULL 3,NULL,NULL,6,NULL 4,NULL,NULL,8,2 \
         6,NULL,NULL,NULL,3 8,NULL,NULL,NULL,4"
    );
    assert_eq!(all.get_row_set_names(), ["coffees", "t", "t"]);
    assert_eq!(all.get_where_clause()?, "WHERE coffees.id = t.a AND coffees.id = t.b");

    update(&mut all, 1, "bags", 0)?;
    all.set_table_name("coffees");
    all.accept_changes_with(&connection)?;
    assert!(stored(&connection, MENU).starts_with("1,Mocha,0 2,Java"));
    Ok(())
}
