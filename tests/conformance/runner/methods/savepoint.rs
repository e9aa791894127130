//! `Savepoint`.

use odbridge::Savepoint;

use crate::runner::classes::exactly;

methods! { Savepoint, it = exactly::<Savepoint>;
    getSavepointId() => it.get_savepoint_id(), odbridge_savepoint_get_savepoint_id(it, OUT);
    getSavepointName() => it.get_savepoint_name(), odbridge_savepoint_get_savepoint_name(it, OUT);
}
