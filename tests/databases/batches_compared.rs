//! Seeded batches must leave what their entries leave when a program runs them one by one.

use odbridge::{Connection, GeneratedKeys, PreparedStatement, Result, SqlError, Value};

use crate::support::{Database, Engine};

on_all!(
    inserts_equal_single_runs,
    inserts_on_special_tables_equal_single_runs,
    upserts_equal_single_runs,
    updates_and_deletes_equal_single_runs,
    texts_equal_single_runs,
);

const COLUMNS: &str = "id INTEGER PRIMARY KEY, n INTEGER NOT NULL CHECK (n >= 0), s VARCHAR(8), \
                       p INTEGER";
const INSERT: &str = "INSERT INTO t VALUES (?, ?, ?, ?)";
const TEXTS: [&str; 12] =
    ["", "NULL", "a\"b", "a\\b", "it's", "{1,2}", " x ", "é😀", "?", "a\r\nb", "\\x41", "{d 1}"];

/// SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ mixed >> 31) as usize % bound
    }
}

/// A table `t` that starts with ids 1 to 20, a table `other`, and a statement to run on them.
struct Scenario {
    schema: Vec<String>,
    sql: &'static str,
    /// One letter for each parameter: see `value`.
    parameters: &'static str,
}

fn scenario(extra: &str, more: &[&str], sql: &'static str, parameters: &'static str) -> Scenario {
    let table = format!("CREATE TABLE t ({COLUMNS}{extra}");
    let schema = [table].into_iter().chain(more.iter().map(|&sql| sql.to_owned())).collect();
    Scenario { schema, sql, parameters }
}

fn insert(extra: &str, more: &[&str]) -> Scenario {
    scenario(extra, more, INSERT, "insp")
}

/// A `faulty` value breaks a constraint, or would if its entry ran alone.
fn value(random: &mut Random, kind: char, entry: usize, mixed: bool, faulty: bool) -> Value {
    let number = |number: usize| Value::Integer(number as i64);
    match (kind, faulty) {
        // A new id, any id, and the id of a row that is there.
        ('i', false) => number(100 + entry),
        ('i', true) => number(100 + entry / 2),
        ('k', _) => number(1 + random.below(400)),
        ('o', _) => number(1 + random.below(20)),
        ('n', true) => {
            [Value::Null, Value::Integer(-1), Value::Text("x".into())][random.below(3)].clone()
        }
        ('n' | 's', false) if mixed && random.below(30) == 0 => {
            [Value::Text("007".into()), Value::Double(2.5), number(3)][random.below(3)].clone()
        }
        ('n', false) => number(random.below(1000)),
        ('s', true) => Value::Text(["much too long", "a\0b"][random.below(2)].into()),
        ('s' | 'p', false) if random.below(5) == 0 => Value::Null,
        ('s', false) => Value::Text(TEXTS[random.below(TEXTS.len())].into()),
        // A parent: one that is there, or the next entry's row.
        ('p', false) => number(1 + random.below(20)),
        ('p', true) => number(101 + entry),
        _ => unreachable!("no parameter is of kind {kind}"),
    }
}

fn entries(seed: u64, parameters: &str) -> Vec<Vec<Value>> {
    let mut random = Random(seed);
    let length = 20 + random.below(if seed.is_multiple_of(11) { 1_300 } else { 150 });
    // Seeds take the parameters in turn for their fault, and then none.
    let fault = (random.below(length - 1), (seed / 2) as usize % (parameters.len() + 1));
    let mixed = random.below(2) == 0;
    let entry = |entry| {
        let kinds = parameters.chars().enumerate();
        kinds
            .map(|(at, kind)| value(&mut random, kind, entry, mixed, fault == (entry, at)))
            .collect()
    };
    (0..length).map(entry).collect()
}

#[derive(Debug, Default, PartialEq)]
struct Effect {
    counts: Vec<i64>,
    failure: Option<String>,
    keys: Vec<Vec<Value>>,
    committed: bool,
    tables: Vec<Vec<Vec<Value>>>,
}

pub fn rows_of(mut rows: odbridge::ResultSet) -> Result<Vec<Vec<Value>>> {
    let (width, mut all) = (rows.get_meta_data()?.get_column_count(), Vec::new());
    while rows.next()? {
        all.push((1..=width).map(|column| rows.get(column)).collect::<Result<_>>()?);
    }
    Ok(all)
}

fn set(statement: &mut PreparedStatement, entry: &[Value]) -> Result<()> {
    (1..).zip(entry).try_for_each(|(index, value): (usize, _)| statement.set_object(index, value))
}

fn run_singly(statement: &mut PreparedStatement, entries: &[Vec<Value>]) -> Result<Effect> {
    let mut effect = Effect::default();
    for entry in entries {
        set(statement, entry)?;
        match statement.execute_update() {
            Ok(count) => effect.counts.push(count),
            Err(error) => return Ok(Effect { failure: Some(error.sql_state().into()), ..effect }),
        }
        effect.keys.extend(rows_of(statement.get_generated_keys()?)?);
    }
    Ok(effect)
}

/// In several batches, so that each meets what the one before has left prepared. A short one runs
/// with no look at the table.
fn run_batched(statement: &mut PreparedStatement, entries: &[Vec<Value>]) -> Result<Effect> {
    let mut effect = Effect::default();
    let (short, rest) = entries.split_at(entries.len() % 16);
    let (first, second) = rest.split_at(rest.len().min(24));
    for batch in [short, first, second] {
        for entry in batch {
            set(statement, entry)?;
            statement.add_batch()?;
        }
        let outcome = statement.execute_batch();
        effect.keys.extend(rows_of(statement.get_generated_keys()?)?);
        match outcome {
            Ok(counts) => effect.counts.extend(counts),
            Err(error) => return Ok(failed(effect, &error)),
        }
    }
    Ok(effect)
}

fn failed(mut effect: Effect, error: &SqlError) -> Effect {
    let counts = error.update_counts().expect("a failed batch has counts");
    let entry = format!("batch entry {}:", counts.len() + 1);
    assert!(error.message().contains(&entry), "expected {entry} in {error:?}");
    effect.counts.extend(counts);
    Effect { failure: Some(error.sql_state().into()), ..effect }
}

type Runner = fn(&mut PreparedStatement, &[Vec<Value>]) -> Result<Effect>;

fn effect_of(
    connection: &Connection,
    scenario: &Scenario,
    seed: u64,
    runner: Runner,
) -> Result<Effect> {
    let rows: Vec<_> =
        (1..=20).map(|id| format!("({id}, {id}, 'old', NULLIF({id} - 1, 0))")).collect();
    let fill = format!("INSERT INTO t VALUES {}", rows.join(","));
    let plain = connection.create_statement()?;
    for sql in ["UPDATE t SET p = NULL", "DELETE FROM t", &fill, "DELETE FROM other"] {
        plain.execute(sql)?;
    }
    let auto_commit = seed.is_multiple_of(2);
    let keys = match seed.is_multiple_of(3) && scenario.sql.contains("INTO t") {
        true => GeneratedKeys::Names(vec!["id".into(), "s".into()]),
        false => GeneratedKeys::None,
    };
    connection.set_auto_commit(auto_commit)?;
    let mut statement = connection.prepare_statement_with(
        scenario.sql,
        odbridge::StatementOptions::new().generated_keys(keys),
    )?;
    let mut effect = runner(&mut statement, &entries(seed, scenario.parameters))?;
    effect.committed = auto_commit || connection.commit().is_ok();
    connection.set_auto_commit(true)?;
    for query in ["SELECT * FROM t ORDER BY id", "SELECT * FROM other ORDER BY 1, 2"] {
        effect.tables.push(rows_of(plain.execute_query(query)?)?);
    }
    Ok(effect)
}

fn compare(database: &Database, scenarios: &[Scenario]) -> Result<()> {
    let first: u64 = std::env::var("ODBRIDGE_TEST_SEED").map_or(0, |seed| seed.parse().unwrap());
    let (mut failures, mut successes) = (0, 0);
    for (number, scenario) in (0..).zip(scenarios) {
        let mut schema = vec![
            "DROP VIEW IF EXISTS v",
            "DROP TABLE IF EXISTS t",
            "DROP TABLE IF EXISTS other",
            "DROP TABLE IF EXISTS parent",
            "CREATE TABLE other (id INTEGER, seen INTEGER)",
            "CREATE TABLE parent (id INTEGER PRIMARY KEY)",
            "INSERT INTO parent VALUES (1),(2),(3),(4),(5),(6),(7),(8),(9),(10),(11),(12),(13),\
             (14),(15),(16),(17),(18),(19),(20)",
        ];
        schema.extend(database.pick(Some("PRAGMA synchronous = OFF"), None, None));
        schema.extend(scenario.schema.iter().map(String::as_str));
        let connection = database.set_up(&schema);
        for seed in (first + number * 10..).take(10) {
            let expected = effect_of(&connection, scenario, seed, run_singly)?;
            let found = effect_of(&connection, scenario, seed, run_batched)?;
            assert_eq!(found, expected, "seed {seed}: {} on {:?}", scenario.sql, scenario.schema);
            *(if found.failure.is_some() { &mut failures } else { &mut successes }) += 1;
        }
    }
    assert!(failures > 0 && successes > 0, "{failures} failures, {successes} successes");
    Ok(())
}

const OWN_PARENT: &str = ", FOREIGN KEY (p) REFERENCES t (id))";
const OWN_PARENT_DEFERRED: &str =
    ", FOREIGN KEY (p) REFERENCES t (id) DEFERRABLE INITIALLY DEFERRED)";

fn inserts_equal_single_runs(database: &Database) -> Result<()> {
    let mut scenarios = vec![
        insert(")", &[]),
        insert(", FOREIGN KEY (p) REFERENCES parent (id))", &[]),
        insert(OWN_PARENT, &[]),
        scenario(")", &[], "insert into t (s, N, id) values (:s, :n, :id)", "sni"),
        scenario(")", &[], "INSERT INTO t (id, p, n) VALUES (:id, :n, :n)", "in"),
        scenario(")", &[], "INSERT INTO t VALUES (?, ? + 1, ?, 3)", "ins"),
        scenario(")", &[], "INSERT INTO t SELECT ?, COUNT(*), ?, NULL FROM t", "is"),
    ];
    if database.engine != Engine::Mariadb {
        let deferred = ", FOREIGN KEY (p) REFERENCES parent (id) DEFERRABLE INITIALLY DEFERRED)";
        scenarios.extend([insert(deferred, &[]), insert(OWN_PARENT_DEFERRED, &[])]);
    }
    compare(database, &scenarios)
}

fn inserts_on_special_tables_equal_single_runs(database: &Database) -> Result<()> {
    const VIEW: &str = "CREATE VIEW v AS SELECT * FROM t";
    let into_view =
        |more: &[&str]| scenario(")", more, "INSERT INTO v VALUES (?, ?, ?, ?)", "insp");
    let scenarios = match database.engine {
        Engine::Sqlite => vec![
            insert(
                ")",
                &["CREATE TRIGGER skip BEFORE INSERT ON t WHEN NEW.n > 900 \
                BEGIN INSERT INTO other SELECT NEW.id, COUNT(*) FROM t; SELECT RAISE(IGNORE); END"],
            ),
            insert(
                ")",
                &["CREATE TRIGGER stop BEFORE INSERT ON t WHEN NEW.n > 990 \
                BEGIN INSERT INTO other VALUES (NEW.id, 0); SELECT RAISE(FAIL, 'no'); END"],
            ),
            insert(", UNIQUE (n) ON CONFLICT IGNORE)", &[]),
            insert(", CHECK (abs(-9223372036854775807 - (n > 990)) > 0))", &[]),
            into_view(&[
                VIEW,
                "CREATE TRIGGER pass INSTEAD OF INSERT ON v \
                BEGIN INSERT INTO t VALUES (NEW.id, NEW.n, NEW.s, NEW.p); END",
            ]),
        ],
        Engine::Postgresql => vec![
            insert(
                ")",
                &[
                    "CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS \
                 'BEGIN INSERT INTO other SELECT NEW.id, COUNT(*) FROM t; RETURN NULL; END'",
                    "CREATE TRIGGER note AFTER INSERT ON t FOR EACH ROW EXECUTE FUNCTION note()",
                ],
            ),
            insert(
                ") PARTITION BY HASH (id)",
                &[
                    "CREATE TABLE t0 PARTITION OF t FOR VALUES WITH (MODULUS 1, REMAINDER 0)",
                    "CREATE TRIGGER note AFTER INSERT ON t0 FOR EACH ROW EXECUTE FUNCTION note()",
                ],
            ),
            insert(
                ")",
                &["CREATE RULE note AS ON INSERT TO t DO ALSO \
                INSERT INTO other VALUES (NEW.id, (SELECT COUNT(*) FROM t))"],
            ),
            insert(
                ")",
                &[
                    "CREATE FUNCTION size() RETURNS bigint STABLE LANGUAGE plpgsql AS \
                 'BEGIN RETURN (SELECT COUNT(*) FROM t); END'",
                    "ALTER TABLE t ADD seen BIGINT DEFAULT size()",
                ],
            ),
            insert(
                ")",
                &[
                    "CREATE CONSTRAINT TRIGGER note AFTER INSERT ON t DEFERRABLE INITIALLY DEFERRED \
                FOR EACH ROW EXECUTE FUNCTION note()",
                ],
            ),
            insert(")", &["CREATE DOMAIN short AS VARCHAR(8)", "ALTER TABLE t ALTER s TYPE short"]),
            insert(")", &["ALTER TABLE t ALTER s TYPE CHAR(8)"]),
            into_view(&[VIEW]),
        ],
        Engine::Mariadb => vec![
            insert(") ENGINE=MyISAM", &[]),
            insert(") ENGINE=Aria COMMENT '\n) ENGINE=InnoDB'", &[]),
            insert(
                ")",
                &[
                    "ALTER TABLE other ENGINE=MyISAM",
                    "CREATE TRIGGER note BEFORE INSERT ON t FOR EACH ROW \
                 INSERT INTO other VALUES (NEW.id, NEW.n)",
                ],
            ),
            insert(")", &["SET sql_mode = ''"]),
            into_view(&["ALTER TABLE t ENGINE=MyISAM", VIEW]),
        ],
    };
    compare(database, &scenarios)
}

fn upserts_equal_single_runs(database: &Database) -> Result<()> {
    const ADD: &str = "INSERT INTO t VALUES (?, ?, ?, ?) \
                       ON CONFLICT (id) DO UPDATE SET n = t.n + excluded.n, s = excluded.s";
    const SKIP: &str = "INSERT INTO t VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING";
    const RAISE: &str = "INSERT INTO t VALUES (?, ?, ?, ?) \
                         ON CONFLICT (id) DO UPDATE SET n = excluded.n WHERE t.n < excluded.n";
    const REPLACE: &str = "REPLACE INTO t VALUES (?, ?, ?, ?)";
    let statements = database.pick(
        [ADD, SKIP, REPLACE],
        [ADD, SKIP, RAISE],
        [
            "INSERT INTO t VALUES (?, ?, ?, ?) ON DUPLICATE KEY UPDATE n = n + VALUES(n)",
            "INSERT IGNORE INTO t VALUES (?, ?, ?, ?)",
            REPLACE,
        ],
    );
    let both = |sql| ["knsp", "insp"].map(|parameters| scenario(")", &[], sql, parameters));
    compare(database, statements.map(both).as_flattened())
}

fn updates_and_deletes_equal_single_runs(database: &Database) -> Result<()> {
    let mut scenarios = vec![
        scenario(")", &[], "UPDATE t SET n = ?, s = ? WHERE id = ?", "nso"),
        scenario(")", &[], "UPDATE t SET s = ?, p = ? WHERE id = ?", "spk"),
        scenario(")", &[], "UPDATE t SET n = n + ? WHERE id <= ? OR s = ?", "nos"),
        scenario(", UNIQUE (n))", &[], "UPDATE t SET n = ? WHERE id = ?", "nk"),
        scenario(OWN_PARENT, &[], "UPDATE t SET p = ? WHERE id = ?", "po"),
        scenario(")", &[], "DELETE FROM t WHERE id = ?", "k"),
        scenario(")", &[], "DELETE FROM t WHERE n > ? OR s = ?", "ks"),
        scenario(OWN_PARENT, &[], "DELETE FROM t WHERE id = ?", "k"),
    ];
    if database.engine != Engine::Mariadb {
        scenarios.push(scenario(OWN_PARENT_DEFERRED, &[], "UPDATE t SET p = ? WHERE id = ?", "po"));
    }
    compare(database, &scenarios)
}

/// Plain writes, with now and then one that fails or must go by itself.
fn texts(db: &Database, seed: u64) -> Vec<String> {
    let mut random = Random(seed);
    let length = 2 + random.below(if seed.is_multiple_of(7) { 1_300 } else { 40 });
    let text = |id: usize| match random.below(length.max(25) * 2) {
        0 => format!("INSERT INTO t VALUES ({}, 0, NULL, NULL)", id / 2),
        1 => "INSERT INTO t VALUES (".to_owned(),
        2 => "UPDATE t SET n = = 1".to_owned(),
        3 => "SELECT 1".to_owned(),
        4 => db.pick("PRAGMA user_version = 1", "SET lock_timeout = 0", "SET @x = 1").to_owned(),
        5 => "DELETE FROM t WHERE id = 1; DELETE FROM t WHERE id = 2".to_owned(),
        kind => match kind % 4 {
            0 => format!("UPDATE t SET n = n + 1 WHERE id > {} -- 'so far'", id.saturating_sub(3)),
            1 => format!("/* tag; */ DELETE FROM t WHERE id = {}", random.below(id + 1)),
            _ => format!("INSERT INTO t VALUES ({id}, {{fn ABS(-1)}}, ';?''\\\\', NULL)"),
        },
    };
    (0..length).map(text).collect()
}

fn texts_equal_single_runs(database: &Database) -> Result<()> {
    let mut failures = 0;
    for seed in 0..42 {
        let engine = database.pick("", "", if seed % 3 == 1 { "ENGINE=MyISAM" } else { "" });
        let table = format!("CREATE TABLE t ({COLUMNS}) {engine}");
        let quick = database.pick("PRAGMA synchronous = OFF", "SELECT 1", "SELECT 1");
        let effects = [true, false].map(|rewrite| {
            database.set_up(&["DROP TABLE IF EXISTS t", &table]);
            let connection = database.url.with("odbridge.rewrite_batches", rewrite).connect()?;
            let statement = connection.create_statement()?;
            statement.execute(quick)?;
            connection.set_auto_commit(seed % 2 == 0)?;
            texts(database, seed).iter().try_for_each(|text| statement.add_batch(text))?;
            let mut effect = match statement.execute_batch() {
                Ok(counts) => Effect { counts, ..Effect::default() },
                Err(error) => failed(Effect::default(), &error),
            };
            connection.set_auto_commit(true)?;
            effect
                .tables
                .push(rows_of(database.connect().query("SELECT * FROM t ORDER BY id", ())?)?);
            Ok::<_, SqlError>(effect)
        });
        let [together, singly] = effects.map(Result::unwrap);
        assert_eq!(together, singly, "seed {seed}");
        failures += usize::from(together.failure.is_some());
    }
    assert!((1..42).contains(&failures), "{failures} failures");
    Ok(())
}
