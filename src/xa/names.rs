//! The coordinator's Xids: `coordinator:log:transaction` and `resource:token`.

use crate::error::{Result, SqlError, state};
use crate::types::Xid;

/// "odb1". Another layout gets another number.
const FORMAT_ID: i32 = 0x6f64_6231;
const LONGEST_NAME: usize = 30;

pub(super) fn check_name(what: &str, name: &str) -> Result<()> {
    let plain = |byte: u8| byte.is_ascii_alphanumeric() || b"._-".contains(&byte);
    if (1..=LONGEST_NAME).contains(&name.len()) && name.bytes().all(plain) {
        return Ok(());
    }
    Err(SqlError::invalid_argument(format!(
        "the name of a {what} is 1 to {LONGEST_NAME} ASCII letters, digits, dots, dashes and \
         underscores, unlike {name:?}"
    )))
}

/// From the system each time, so that a forked process never repeats its parent.
fn random() -> Result<u64> {
    getrandom::u64().map_err(|cause| {
        SqlError::new(state::GENERAL, format!("the system gave no random number: {cause}"))
            .with_cause(cause)
    })
}

pub(super) fn new_log_id() -> Result<String> {
    Ok(format!("{:08x}", random()? >> 32))
}

pub(super) fn new_token() -> Result<i64> {
    Ok((random()? >> 1).cast_signed())
}

/// Makes and knows the ids of one coordinator.
pub(super) struct Namespace(String);

impl Namespace {
    pub fn new(coordinator: &str, log_id: &str) -> Self {
        Self(format!("{coordinator}:{log_id}:"))
    }

    pub fn new_transaction(&self) -> Result<String> {
        Ok(format!("{}{:016x}{:08x}", self.0, random()?, random()? >> 32))
    }

    pub fn has(&self, transaction: &str) -> bool {
        transaction.starts_with(&self.0)
    }

    /// The transaction and the token of a branch, if it is this coordinator's.
    pub fn parse<'a>(&self, xid: &'a Xid) -> Option<(&'a str, i64)> {
        let transaction = str::from_utf8(xid.get_global_transaction_id()).ok()?;
        let (_, token) = str::from_utf8(xid.get_branch_qualifier()).ok()?.split_once(':')?;
        let token = token.parse().ok()?;
        (xid.get_format_id() == FORMAT_ID && self.has(transaction)).then_some((transaction, token))
    }
}

pub(super) fn branch_xid(transaction: &str, resource: &str, token: i64) -> Result<Xid> {
    Xid::new(FORMAT_ID, transaction, format!("{resource}:{token}"))
}
