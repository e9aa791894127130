//! JDBC's groups of integer constants, as enums.

macro_rules! constants {
    ($(#[$doc:meta])* $name:ident, $what:literal { $($(#[$meaning:meta])* $variant:ident = $code:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$meaning])* $variant,)+
        }

        impl $name {
            /// The number that JDBC gives it.
            pub fn code(self) -> i32 {
                match self {
                    $(Self::$variant => $code,)+
                }
            }

            /// The constant with JDBC's number `code`.
            pub fn from_code(code: i32) -> $crate::Result<Self> {
                match code {
                    $($code => Ok(Self::$variant),)+
                    _ => Err($crate::SqlError::invalid_argument(format!("{code} is not {}", $what))),
                }
            }
        }
    };
}

pub(crate) use constants;

constants! {
    /// How a result set's cursor moves, and what it sees of others' changes.
    ResultSetType, "a result set type" {
        /// Only forward.
        ForwardOnly = 1003,
        /// Freely, over the rows as they were when the query ran.
        ScrollInsensitive = 1004,
        /// Freely, seeing later updates and deletes.
        ScrollSensitive = 1005,
    }
}

constants! {
    /// Whether rows can be changed through a result set.
    Concurrency, "a concurrency" {
        /// They cannot.
        ReadOnly = 1007,
        /// They can.
        Updatable = 1008,
    }
}

constants! {
    /// What the end of a transaction does to an open result set.
    Holdability, "a holdability" {
        /// It stays open.
        HoldCursorsOverCommit = 1,
        /// It is closed.
        CloseCursorsAtCommit = 2,
    }
}

constants! {
    /// A hint of the order in which rows will be read.
    FetchDirection, "a fetch direction" {
        /// First to last.
        Forward = 1000,
        /// Last to first.
        Reverse = 1001,
        /// In no known order.
        Unknown = 1002,
    }
}

constants! {
    /// How much of other transactions' work a transaction can see.
    IsolationLevel, "an isolation level" {
        /// There are no transactions. It cannot be set.
        None = 0,
        /// Even what they have not committed.
        ReadUncommitted = 1,
        /// What they have committed so far.
        ReadCommitted = 2,
        /// No change to a row that it has read.
        RepeatableRead = 4,
        /// Nothing: transactions act as if they ran one after another.
        Serializable = 8,
    }
}

constants! {
    /// What moving to a statement's next result does to the open ones.
    CurrentResult, "a way to treat the current result" {
        /// Closes the current one.
        Close = 1,
        /// Leaves it open.
        Keep = 2,
        /// Closes all of them.
        CloseAll = 3,
    }
}

constants! {
    /// Whether a column or a parameter can be NULL.
    Nullability, "a nullability" {
        /// It cannot.
        NoNulls = 0,
        /// It can.
        Nullable = 1,
        /// The driver does not know.
        Unknown = 2,
    }
}

constants! {
    /// The direction in which a parameter's value travels.
    ParameterMode, "a parameter mode" {
        /// It is not known.
        Unknown = 0,
        /// To the database.
        In = 1,
        /// Both ways.
        InOut = 2,
        /// From the database.
        Out = 4,
    }
}

constants! {
    /// The standard that SQLSTATEs follow.
    SqlStateType, "a type of SQLSTATE" {
        /// X/Open's call-level interface.
        XOpen = 1,
        /// SQL:2003.
        Sql = 2,
    }
}

constants! {
    /// How long a row id stays valid, unless its row is deleted.
    RowIdLifetime, "a row id lifetime" {
        /// There are no row ids.
        Unsupported = 0,
        /// For some other time.
        ValidOther = 1,
        /// At least until the session ends.
        ValidSession = 2,
        /// At least until the transaction ends.
        ValidTransaction = 3,
        /// For ever.
        ValidForever = 4,
    }
}
