//! Draws steps at random.

use std::ops::Range;
use std::sync::Arc;

use fastrand::Rng;

use crate::model::Model;
use crate::route::{Dialect, Target};
use crate::routines::{IDS_PER_ROUTINE, routines_of};
use crate::schema::SLOTS;
use crate::step::{Catalog, Form, Id, Invocation, Name, Row, Sql, Step};

/// More than any program uses.
const IDS_PER_PROGRAM: Id = 100_000;

pub struct Generator {
    pub rng: Rng,
    dialect: Dialect,
    target: Arc<Target>,
    /// The ids given out so far.
    pub ids: Range<Id>,
    slots_used: i64,
}

impl Generator {
    pub fn new(target: Arc<Target>, seed: u32) -> Self {
        let first = Id::from(seed) * IDS_PER_PROGRAM + 1;
        let (rng, dialect) = (Rng::with_seed(seed.into()), target.route.dialect);
        Self { rng, dialect, target, ids: first..first, slots_used: 0 }
    }

    pub fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.u32(..choices.len() as u32) as usize].clone()
    }

    fn take_ids(&mut self, count: Id) -> Id {
        self.ids.end += count;
        self.ids.end - count
    }

    /// Leans towards the steps that matter in the model's state, but may give any.
    pub fn step(&mut self, model: &Model) -> Step {
        if model.is_streaming() && self.chance(30) {
            return Step::DrainStream;
        }
        if !model.is_sound() && self.chance(35) {
            return if self.chance(25) { self.savepoint(model) } else { self.ending(model) };
        }
        if !model.in_transaction() && self.chance(30) {
            let begin = self.sent(Sql::Begin);
            return self.pick(&[begin, Step::SetAutoCommit(false), Step::OpenGuard]);
        }
        match self.rng.u8(..100) {
            // These take the place of what is not portable.
            70..75 if self.target.is_portable() => self.sent(Sql::FailingSelect),
            75..87 if self.target.is_portable() => self.portable_batch(),
            87.. if self.target.is_portable() => self.write(),
            0..25 => self.write(),
            25..35 => {
                let row = self.bad_row();
                self.insert(row)
            }
            35..38 => self.sent(Sql::Select),
            38..41 => Step::OpenStream,
            41..49 => self.ending(model),
            49..63 if model.in_transaction() || self.chance(20) => self.savepoint(model),
            63..66 => Step::OpenGuard,
            66..68 => Step::SetAutoCommit(self.rng.bool()),
            68..70 => Step::GetAutoCommit,
            70..75 => self.other_sql(),
            75..82 => Step::Script(self.texts(true), self.pick(&[Form::Plain, Form::Prepared])),
            82..87 => self.batch(),
            87 if self.slots_used < SLOTS => {
                self.slots_used += 1;
                Step::UpdateRow { slot: self.slots_used, id: self.take_ids(1) }
            }
            88 => {
                use Catalog::{Columns, Isolation, PrimaryKeys, Tables};
                Step::Metadata(self.pick(&[Tables, Columns, PrimaryKeys, Isolation]))
            }
            89.. => self.routine(),
            _ => self.write(),
        }
    }

    /// A statement in any of the forms that suit all SQL.
    pub fn sent(&mut self, sql: Sql) -> Step {
        Step::Execute(sql, self.pick(&[Form::Plain, Form::Plain, Form::Prepared, Form::Short]))
    }

    pub fn write(&mut self) -> Step {
        self.insert(Row::Valid)
    }

    fn insert(&mut self, row: Row) -> Step {
        use Form::{GeneratedKeys, Plain, Prepared, Returning, Reused, Short};
        // Generated keys cost a look at the catalog, so they are the rarest.
        let form = self.pick(&[Short, Plain, Prepared, Reused, Reused, Returning]);
        let form = match if self.chance(7) { GeneratedKeys } else { form } {
            Reused | GeneratedKeys | Returning if row == Row::BadSyntax => Plain,
            Reused if row == Row::OrRollback => Prepared,
            form => form,
        };
        Step::Execute(Sql::Insert(self.take_ids(1), row), form)
    }

    fn bad_row(&mut self) -> Row {
        let own = match self.dialect {
            Dialect::Sqlite => [Row::Orphan, Row::OrRollback, Row::OrRollback],
            Dialect::Postgresql => [Row::Orphan, Row::Orphan, Row::Duplicate],
            Dialect::Mariadb => [Row::Truncated, Row::Truncated, Row::Duplicate],
            Dialect::Portable => return self.pick(&self.target.bad_rows.clone()),
        };
        self.pick(&[[Row::Duplicate, Row::BadSyntax, Row::BadValue], own].concat())
    }

    /// A commit or a rollback, of the innermost guard or of the whole transaction.
    pub fn ending(&mut self, model: &Model) -> Step {
        let commit = self.chance(70);
        match self.rng.u8(..10) {
            0..8 if model.guard_count() > 0 && commit => Step::CommitGuard,
            0..8 if model.guard_count() > 0 => Step::DropGuard,
            0 if commit => Step::SetAutoCommit(self.rng.bool()),
            even if even % 2 == 0 && commit => Step::Commit,
            even if even % 2 == 0 => Step::Rollback,
            _ => self.sent(if commit { Sql::Commit } else { Sql::Rollback }),
        }
    }

    fn name(&mut self) -> Name {
        self.pick(&["one", "one", "two"])
    }

    fn savepoint(&mut self, model: &Model) -> Step {
        let name = self.name();
        // The latest handles are the likeliest to be alive.
        let handle = model.handle_count().checked_sub(self.pick(&[1, 1, 2, 3]));
        match (self.rng.u8(..12), handle) {
            (0..2, Some(handle)) => Step::RollbackTo(handle),
            (2, Some(handle)) => Step::Release(handle),
            (0 | 3, _) => Step::SetSavepoint(None),
            (1 | 2 | 4 | 5, _) => Step::SetSavepoint(Some(name)),
            (6..9, _) => self.sent(Sql::Savepoint(name)),
            (9, _) => self.sent(Sql::Release(name)),
            _ => self.sent(Sql::RollbackTo(name)),
        }
    }

    fn other_sql(&mut self) -> Step {
        let mut choices = vec![Sql::Begin, Sql::Ddl, Sql::FailingDdl];
        if self.dialect != Dialect::Sqlite {
            choices.extend([Sql::CommitAndChain, Sql::RollbackAndChain]);
            choices.extend([Sql::SetTransaction; 2]);
        }
        if self.dialect == Dialect::Mariadb {
            choices.extend([Sql::Ddl, Sql::SetAutocommit(false), Sql::SetAutocommit(true)]);
        }
        let sql = self.pick(&choices);
        self.sent(sql)
    }

    /// The statements of a script, or of a batch of texts.
    fn texts(&mut self, script: bool) -> Vec<Sql> {
        const WRITE: Sql = Sql::Insert(0, Row::Valid);
        let name = self.name();
        let mut shapes = vec![
            vec![WRITE, WRITE],
            vec![WRITE, WRITE, WRITE],
            vec![Sql::Begin, WRITE, WRITE, Sql::Commit],
            vec![Sql::Begin, WRITE, Sql::Rollback],
            vec![Sql::Begin, WRITE, WRITE],
            vec![WRITE, Sql::Begin, WRITE, WRITE, Sql::Commit, WRITE],
            vec![WRITE, Sql::Commit, WRITE],
            vec![WRITE, Sql::Commit, Sql::Begin, WRITE, WRITE],
        ];
        if script {
            shapes.push(vec![WRITE, Sql::Select, WRITE]);
            shapes.push(vec![WRITE, Sql::Savepoint(name), WRITE, Sql::RollbackTo(name), WRITE]);
        }
        if script && self.dialect == Dialect::Postgresql {
            shapes.push(vec![Sql::Begin, Sql::SetTransaction, WRITE, Sql::Commit]);
        }
        let shape = self.pick(&shapes);
        let row = if self.chance(60) { self.bad_row() } else { Row::Valid };
        self.number(shape, row)
    }

    /// Gives each write an id, and one of them `odd_row`.
    fn number(&mut self, mut texts: Vec<Sql>, odd_row: Row) -> Vec<Sql> {
        let mut writes: Vec<_> =
            texts.iter_mut().filter(|sql| matches!(sql, Sql::Insert(..))).collect();
        let odd = self.rng.u32(..writes.len() as u32) as usize;
        for (index, write) in writes.iter_mut().enumerate() {
            **write =
                Sql::Insert(self.take_ids(1), if index == odd { odd_row } else { Row::Valid });
        }
        texts
    }

    fn batch(&mut self) -> Step {
        let form = self.pick(&[Form::Plain, Form::Prepared, Form::Reused]);
        let form = if self.chance(10) { Form::GeneratedKeys } else { form };
        if form == Form::Plain && self.chance(80) {
            return Step::Batch(self.texts(false), form);
        }
        let long = form == Form::Plain || self.chance(40);
        let length = if long { self.rng.u8(20..28) } else { self.rng.u8(1..5) };
        let row = match self.bad_row() {
            Row::BadSyntax | Row::OrRollback if form != Form::Plain => Row::Valid,
            _ if self.chance(30) => Row::Valid,
            row => row,
        };
        Step::Batch(self.number(vec![Sql::Insert(0, Row::Valid); length.into()], row), form)
    }

    /// A long one goes in parameter arrays, and the longest in more than one.
    fn portable_batch(&mut self) -> Step {
        let form = self.pick(&[Form::Plain, Form::Prepared, Form::Reused, Form::Reused]);
        let length = match self.rng.u8(..100) {
            _ if form == Form::Plain => self.rng.usize(1..6),
            0..25 => self.rng.usize(1..6),
            25..60 => self.rng.usize(16..70),
            60..97 => self.rng.usize(100..400),
            _ => self.rng.usize(1030..1200),
        };
        let row = match self.bad_row() {
            Row::BadSyntax if form != Form::Plain => Row::Valid,
            _ if self.chance(25) => Row::Valid,
            row => row,
        };
        Step::Batch(self.number(vec![Sql::Insert(0, Row::Valid); length], row), form)
    }

    fn routine(&mut self) -> Step {
        use Invocation::{Block, Call, Callable, PreparedBlock};
        match routines_of(self.dialect).len() as u32 {
            0 => self.write(),
            count => Step::Routine(
                self.rng.u32(..count) as usize,
                self.take_ids(IDS_PER_ROUTINE),
                self.pick(&[Call, Callable, Block, PreparedBlock]),
            ),
        }
    }

    /// What a borrower can leave on MariaDB that a rollback does not remove.
    pub fn leftover(&mut self) -> Step {
        let sql = self.pick(&[
            Sql::XaStart,
            Sql::XaStart,
            Sql::SetCompletionType(1),
            Sql::SetCompletionType(2),
        ]);
        self.sent(sql)
    }
}
