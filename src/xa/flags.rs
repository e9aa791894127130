//! The flags of the XA standard.

use std::ops::BitOr;

use crate::error::{SqlError, XaErrorCode};

/// What a call of an [`XaResource`](super::XaResource) is to do. `|` combines them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct XaFlags(i32);

impl XaFlags {
    /// `TMNOFLAGS`.
    pub const NONE: Self = Self(0);
    /// `TMJOIN`: `start` goes on with a branch whose work has ended.
    pub const JOIN: Self = Self(0x0020_0000);
    /// `TMENDRSCAN`: `recover` ends a scan.
    pub const END_SCAN: Self = Self(0x0080_0000);
    /// `TMSTARTRSCAN`: `recover` starts a scan.
    pub const START_SCAN: Self = Self(0x0100_0000);
    /// `TMSUSPEND`: `end` pauses the work.
    pub const SUSPEND: Self = Self(0x0200_0000);
    /// `TMSUCCESS`: `end` says that the work is done.
    pub const SUCCESS: Self = Self(0x0400_0000);
    /// `TMRESUME`: `start` goes on with a suspended branch.
    pub const RESUME: Self = Self(0x0800_0000);
    /// `TMFAIL`: `end` says that the work must be rolled back.
    pub const FAIL: Self = Self(0x2000_0000);

    /// The flags with the standard's number `code`. The call that takes them checks them.
    pub fn from_code(code: i32) -> Self {
        Self(code)
    }

    /// The number that the standard gives them.
    pub fn code(self) -> i32 {
        self.0
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub(super) fn refused_by(self, call: &str) -> SqlError {
        XaErrorCode::InvalidArgument.error(format!("{call} does not take the flags {:#x}", self.0))
    }
}

impl BitOr for XaFlags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
