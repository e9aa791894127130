//! The name of one branch of a distributed transaction.

use std::fmt;

use crate::error::{Result, XaErrorCode};

/// Names one branch of a distributed transaction. Its two parts may hold any bytes.
///
/// ```
/// let xid = odbridge::Xid::new(7, "order-1", b"\0\xff")?;
/// assert_eq!(xid.to_string(), r#"7:"order-1":"\x00\xff""#);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Xid {
    format_id: i32,
    global: Vec<u8>,
    qualifier: Vec<u8>,
}

impl Xid {
    /// The most bytes in a global transaction id: `MAXGTRIDSIZE`.
    pub const MAX_GLOBAL_TRANSACTION_ID: usize = 64;
    /// The most bytes in a branch qualifier: `MAXBQUALSIZE`.
    pub const MAX_BRANCH_QUALIFIER: usize = 64;

    /// The format id is not negative, and only the qualifier may be empty.
    pub fn new(
        format_id: i32,
        global_transaction_id: impl AsRef<[u8]>,
        branch_qualifier: impl AsRef<[u8]>,
    ) -> Result<Self> {
        let (global, qualifier) = (global_transaction_id.as_ref(), branch_qualifier.as_ref());
        let problem = if format_id < 0 {
            format!("a format id must not be negative, but is {format_id}")
        } else if !(1..=Self::MAX_GLOBAL_TRANSACTION_ID).contains(&global.len()) {
            format!("a global transaction id has 1 to 64 bytes, not {}", global.len())
        } else if qualifier.len() > Self::MAX_BRANCH_QUALIFIER {
            format!("a branch qualifier has at most 64 bytes, not {}", qualifier.len())
        } else {
            return Ok(Self { format_id, global: global.into(), qualifier: qualifier.into() });
        };
        Err(XaErrorCode::InvalidArgument.error(problem))
    }

    /// The number of the scheme by which the two parts were made.
    pub fn get_format_id(&self) -> i32 {
        self.format_id
    }

    /// What all branches of one transaction share.
    pub fn get_global_transaction_id(&self) -> &[u8] {
        &self.global
    }

    /// What tells this branch from the transaction's others.
    pub fn get_branch_qualifier(&self) -> &[u8] {
        &self.qualifier
    }
}

impl fmt::Display for Xid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (global, qualifier) = (self.global.escape_ascii(), self.qualifier.escape_ascii());
        write!(f, "{}:\"{global}\":\"{qualifier}\"", self.format_id)
    }
}

impl fmt::Debug for Xid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Xid({self})")
    }
}
