//! Shows that the runner can fail: each of these cases is wrong in one way.

use libtest_mimic::Failed;

use crate::runner::{Runner, Side, Verdict};
use crate::scratch::Scratch;

const START: &str = r#"
sql CREATE TABLE t (a INTEGER PRIMARY KEY, b DECIMAL(5,2))
sql INSERT INTO t VALUES (1, 2.25)
s = c.createStatement()
z = c.createStatement()
z.addBatch("INSERT INTO t VALUES (1, 0)")
p = c.prepareStatement("SELECT ?")
r = s.executeQuery("SELECT a, b FROM t")
r.next() -> true
"#;

/// A last line, and a part of the reason why it fails.
const WRONG: &[(&str, &str)] = &[
    ("r.getInt(1) -> 2", "got 1"),
    ("r.getInt(1) -> 1.0", "got 1"),
    ("r.getString(1) -> 1", "got \"1\""),
    ("r.getBigDecimal(2) -> dec\"2.250\"", "got dec\"2.25\""),
    ("r.getInt(1) -> error", "no error"),
    ("r.getInt(9)", "07009"),
    ("r.getNothing(1) -> error", "no such method"),
    ("p.setDouble(1, 5) -> error", "no such method"),
    ("s.setInt(1, 5) -> error", "no such method"),
    ("x.next() -> error", "unknown name x"),
    ("s.setFetchDirection(SIDEWAYS) -> error", "unknown name SIDEWAYS"),
    ("s.execute(\"SELEC\") -> error Data", "another kind"),
    ("s.execute(\"SELEC\") -> error Batch", "another kind"),
    ("s.execute(\"SELEC\") -> error Sintax", "unknown kind"),
    ("z.executeBatch() -> error Batch [1]", "got []"),
    ("s.getConnection() -> d", "got a Connection"),
    ("r.getStatement() -> z", "got a Statement"),
    ("r.getString(\"a) -> error", "not closed"),
    ("sql SELEC", "SQLSTATE 42"),
];

pub fn run(side: Side) -> Result<(), Failed> {
    let scratch = Scratch::new("sqlite")?;
    let runner = Runner::new(side, &scratch.url)?;
    let verdict = |lines: &str| runner.run(&format!("case x\n{lines}")).map(|case| case.1).next();
    assert_eq!(verdict(START), Some(Verdict::Pass));
    assert_eq!(verdict("only mariadb h2\nsql SELEC"), Some(Verdict::Skip));
    for (line, reason) in WRONG {
        match verdict(&format!("{START}{line}")) {
            Some(Verdict::Fail(why)) if why.starts_with(line) && why.contains(reason) => {}
            other => return Err(format!("{line} gave {other:?}, not {reason}").into()),
        }
    }
    Ok(())
}
