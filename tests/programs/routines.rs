//! The bodies of the stored procedures and anonymous blocks.

use crate::route::Dialect;
use crate::step::Id;

use Action::{Autocommit, Begin, Commit, Fail, Rollback, Write};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    /// Writes the routine's first id plus this.
    Write(Id),
    /// A duplicate key. It is always the body's last action.
    Fail,
    Begin,
    Commit,
    Rollback,
    Autocommit(bool),
}

pub struct Routine {
    body: &'static [Action],
    /// Runs after the failure, and is followed by `RESIGNAL`.
    handler: &'static [Action],
}

pub const IDS_PER_ROUTINE: Id = 2;

const fn routine(body: &'static [Action], handler: &'static [Action]) -> Routine {
    Routine { body, handler }
}

pub const ROUTINES: &[Routine] = &[
    routine(&[Write(0), Write(1)], &[]),
    routine(&[Write(0), Fail], &[]),
    routine(&[Commit], &[]),
    routine(&[Write(0), Commit, Write(1)], &[]),
    routine(&[Write(0), Commit, Write(1), Fail], &[]),
    routine(&[Rollback], &[]),
    routine(&[Write(0), Rollback, Write(1)], &[]),
    routine(&[Write(0), Commit, Write(1), Rollback], &[]),
    routine(&[Rollback, Write(0), Commit], &[]),
    // The rest are MariaDB's alone.
    routine(&[Write(0), Fail], &[Rollback]),
    routine(&[Write(0), Fail], &[Rollback, Write(1)]),
    routine(&[Begin, Write(0)], &[]),
    routine(&[Begin, Write(0), Commit], &[]),
    routine(&[Begin, Write(0), Rollback], &[]),
    routine(&[Write(0), Begin, Write(1), Fail], &[]),
    routine(&[Begin, Write(0), Fail], &[Rollback]),
    routine(&[Autocommit(false)], &[]),
    routine(&[Autocommit(false), Write(0)], &[]),
    routine(&[Autocommit(false), Write(0), Fail], &[]),
    routine(&[Write(0), Autocommit(true), Write(1)], &[]),
];

pub fn routines_of(dialect: Dialect) -> &'static [Routine] {
    match dialect {
        Dialect::Sqlite | Dialect::Portable => &[],
        Dialect::Postgresql => &ROUTINES[..9],
        Dialect::Mariadb => ROUTINES,
    }
}

impl Routine {
    /// In the order in which they run.
    pub fn actions(&self) -> impl Iterator<Item = Action> {
        self.body.iter().chain(self.handler).copied()
    }

    pub fn fails(&self) -> bool {
        self.body.contains(&Fail)
    }

    /// What stands between `BEGIN` and `END`. `first` is an expression for the first id.
    pub fn text(&self, first: &str) -> String {
        let statement = |action: &Action| match action {
            Write(offset) => format!("INSERT INTO t (id) VALUES ({first} + {offset}); "),
            Fail => "INSERT INTO t (id) VALUES (0); ".to_owned(),
            Begin => "START TRANSACTION; ".to_owned(),
            Commit => "COMMIT; ".to_owned(),
            Rollback => "ROLLBACK; ".to_owned(),
            Autocommit(on) => format!("SET autocommit = {}; ", u8::from(*on)),
        };
        let [body, handler] =
            [self.body, self.handler].map(|part| part.iter().map(statement).collect::<String>());
        if handler.is_empty() {
            return body;
        }
        format!("DECLARE EXIT HANDLER FOR SQLEXCEPTION BEGIN {handler}RESIGNAL; END; {body}")
    }
}
