//! What psqlODBC 13.02 makes of the dates that it cannot parse, where no wrapper spells them out.

use super::Decoder;
use crate::dialect::Reading;
use crate::error::{Result, SqlWarning, state};
use crate::rows::{Block, Flaw};
use crate::types::ValueRef;

/// Before the earliest timestamp that the server can hold.
const MINUS_INFINITY: &str = "9999-01-01 00:00:00 BC";
/// It is also a timestamp that programs store for "never".
const INFINITY: &str = "9999-12-31 23:59:59";
/// An earlier date may have lost its BC.
pub(super) const FIRST_SURE_YEAR: i16 = 1000;

/// Whether the result has had a value that may be a stand-in.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Doubt {
    #[default]
    None,
    Unreported,
    Reported,
}

impl Decoder {
    pub(super) fn push_driver_date(
        &self,
        block: &mut Block,
        reading: &Reading,
        written: &str,
    ) -> Result<()> {
        if written == MINUS_INFINITY {
            return block.push(ValueRef::Text("-infinity"));
        }
        if written.get(4..10) == Some("-00-00") {
            return block.push_flawed(Flaw::LostDate, written.as_bytes());
        }
        // A date loses its era. Few before the year 1000 are not BC, and few after it are.
        let may_be_bc = written.len() == 10 && written.starts_with('0');
        if (may_be_bc || written == INFINITY) && self.doubt.get() == Doubt::None {
            self.doubt.set(Doubt::Unreported);
        }
        self.push_utf8(block, &Reading { invents_dates: false, ..*reading }, written.as_bytes())
    }

    /// Gives it once for a result.
    #[inline]
    pub fn take_warning(&mut self) -> Option<SqlWarning> {
        (self.doubt.get() == Doubt::Unreported).then(|| {
            self.doubt.set(Doubt::Reported);
            let message = format!(
                "a date may not be the stored one: here the driver gives {INFINITY} for infinity \
                 too, and drops the BC of a date; cast the column to text"
            );
            SqlWarning::new(state::WARNING, message)
        })
    }

    pub fn begin_result(&mut self) {
        self.doubt.take();
    }
}
