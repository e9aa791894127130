//! The SQL of savepoints.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SavepointAction {
    Set,
    /// The savepoint itself stays.
    RollBack,
    Release,
}

impl SavepointAction {
    pub(super) fn standard_sql(self, name: &str) -> String {
        match self {
            Self::Set => format!("SAVEPOINT {name}"),
            Self::RollBack => format!("ROLLBACK TO SAVEPOINT {name}"),
            Self::Release => format!("RELEASE SAVEPOINT {name}"),
        }
    }
}
