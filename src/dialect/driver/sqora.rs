//! Oracle's own driver. No real one has run this profile.

use super::Profile;

pub(super) const PROFILE: Profile = Profile {
    name: "sqora",
    library: Some("sqora"),
    // Each version writes numbers for the session's NLS_NUMERIC_CHARACTERS.
    decimal_comma: true,
    ..Profile::GENERIC
};
