//! What the driver keeps when its profile is turned off.

use super::{Profile, routes};
use crate::dialect::{Adaptation, Dialect};
use crate::odbc::{self, info};
use crate::sql::Part;

pub(super) const PROFILE: Profile = Profile {
    name: "generic on maodbc",
    amend,
    admit: |part| if is_escape(part) { Ok(()) } else { routes::refuse_unread_rows(part) },
    ..Profile::GENERIC
};

fn amend(profile: &mut Profile, connection: &odbc::Connection, dialect: &dyn Dialect) {
    (Profile::GENERIC.amend)(profile, connection, dialect);
    if connection.info_text(info::DBMS_NAME).is_ok_and(|product| product == "MariaDB") {
        profile.admit = Profile::GENERIC.admit;
        profile.adapt =
            |part| if is_escape(part) { Adaptation::NONE } else { routes::with_blocks(part) };
    }
}

/// The driver translates `{call}` only at the very start of a text.
fn is_escape(part: &Part) -> bool {
    part.text.starts_with('{')
}
