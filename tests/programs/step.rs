//! What a program is made of.

/// Names one write. The ids of a program rise, and no two programs share one.
pub type Id = i64;

/// The name of a savepoint.
pub type Name = &'static str;

/// What an `INSERT` tries to store.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Row {
    Valid,
    /// Breaks a deferred foreign key, so that the commit fails.
    Orphan,
    Duplicate,
    BadSyntax,
    BadValue,
    /// NULL in a column that is `NOT NULL`.
    Null,
    /// A number with a tail, which MariaDB refuses with the SQLSTATE of a warning.
    Truncated,
    /// A duplicate under SQLite's `INSERT OR ROLLBACK`.
    OrRollback,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sql {
    Insert(Id, Row),
    Select,
    /// Names a column that does not exist.
    FailingSelect,
    Ddl,
    FailingDdl,
    Begin,
    Commit,
    CommitAndChain,
    Rollback,
    RollbackAndChain,
    SetTransaction,
    Savepoint(Name),
    Release(Name),
    RollbackTo(Name),
    SetAutocommit(bool),
    XaStart,
    SetCompletionType(u8),
}

impl Sql {
    pub fn ends_transaction(&self) -> bool {
        matches!(
            self,
            Self::Commit | Self::CommitAndChain | Self::Rollback | Self::RollbackAndChain
        )
    }

    pub fn controls_transaction(&self) -> bool {
        let is_query = matches!(self, Self::Select | Self::FailingSelect);
        !is_query && !matches!(self, Self::Insert(..) | Self::Ddl | Self::FailingDdl)
    }
}

/// How SQL is sent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Short,
    Plain,
    Prepared,
    /// One prepared `INSERT` that lives as long as the connection is held.
    Reused,
    GeneratedKeys,
    Returning,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Invocation {
    Call,
    Callable,
    Block,
    PreparedBlock,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Catalog {
    Tables,
    Columns,
    PrimaryKeys,
    Isolation,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Execute(Sql, Form),
    Script(Vec<Sql>, Form),
    Batch(Vec<Sql>, Form),
    /// An index into the routines, and the first id that it writes.
    Routine(usize, Id, Invocation),
    UpdateRow {
        slot: i64,
        id: Id,
    },
    /// Reads the first row of a query that fails in a later one.
    OpenStream,
    DrainStream,
    Metadata(Catalog),
    GetAutoCommit,
    SetAutoCommit(bool),
    Commit,
    Rollback,
    SetSavepoint(Option<Name>),
    /// An index into the savepoints that the API has given out.
    RollbackTo(usize),
    Release(usize),
    OpenGuard,
    CommitGuard,
    DropGuard,
    Close,
    Drop,
}

impl Step {
    /// The step as the caller understands it if it succeeds.
    pub fn without_faults(&self) -> Self {
        let mend = |sql: &Sql| match *sql {
            Sql::Insert(id, _) => Sql::Insert(id, Row::Valid),
            other => other,
        };
        match self {
            Self::Execute(sql, form) => Self::Execute(mend(sql), *form),
            Self::Script(texts, form) => Self::Script(texts.iter().map(mend).collect(), *form),
            Self::Batch(entries, form) => Self::Batch(entries.iter().map(mend).collect(), *form),
            other => other.clone(),
        }
    }
}

/// What a step that succeeded returned.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reply {
    Done,
    AutoCommit(bool),
    /// How many of the counts are true.
    UpdateCounts(usize),
}

/// The count of an entry that succeeded, where the driver gave none.
const SUCCESS_NO_INFO: i64 = -2;

/// Whether a batch's count says that its `INSERT` stored one row.
pub fn is_done(count: i64) -> bool {
    count == 1 || count == SUCCESS_NO_INFO
}

pub type Outcome = odbridge::Result<Reply>;
