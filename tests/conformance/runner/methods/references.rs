//! Row ids and DATALINKs. A `java.net.URL` is its text here.

use odbridge::*;

use crate::runner::classes::{exactly, prepared};

pub mod results {
    use super::*;

    methods! { ResultSet, r = exactly::<ResultSet>;
        getRowId(i: usize) => r.get_row_id(i), odbridge_result_set_get_row_id(r, i, OUT) then row_id;
        getURL(i: usize) => r.get_url(i), odbridge_result_set_get_url(r, i, OUT, LENGTH);
        updateRowId(i: usize, x: Option<RowId>) => match x { Some(x) => r.update_row_id(i, x), None => r.update_null(i) }, odbridge_result_set_update_row_id(r, i, x);
        getRowId(label: &str) => r.get_row_id(label), odbridge_result_set_get_row_id_by_label(r, label, OUT) then row_id;
        getURL(label: &str) => r.get_url(label), odbridge_result_set_get_url_by_label(r, label, OUT, LENGTH);
        updateRowId(label: &str, x: Option<RowId>) => match x { Some(x) => r.update_row_id(label, x), None => r.update_null(label) }, odbridge_result_set_update_row_id_by_label(r, label, x);
    }
}

pub mod parameters {
    use super::*;

    methods! { PreparedStatement, p = prepared;
        setRowId(i: usize, x: Option<RowId>) => or_null!(p.set_row_id(i, x), RowId), odbridge_statement_set_row_id(p, i, x);
        setURL(i: usize, x: Option<&str>) => or_null!(p.set_url(i, x), DataLink), odbridge_statement_set_url(p, i, x, length(x));
        setRowId(name: &str, x: Option<RowId>) => or_null!(p.set_row_id(name, x), RowId), odbridge_statement_set_row_id_by_name(p, name, x);
        setURL(name: &str, x: Option<&str>) => or_null!(p.set_url(name, x), DataLink), odbridge_statement_set_url_by_name(p, name, x, length(x));
    }
}

pub mod outputs {
    use super::*;

    methods! { CallableStatement, k = exactly::<CallableStatement>;
        getRowId(i: usize) => k.get_row_id(i), odbridge_statement_get_row_id(k, i, OUT) then row_id;
        getURL(i: usize) => k.get_url(i), odbridge_statement_get_url(k, i, OUT, LENGTH);
        getRowId(name: &str) => k.get_row_id(name), odbridge_statement_get_row_id_by_name(k, name, OUT) then row_id;
        getURL(name: &str) => k.get_url(name), odbridge_statement_get_url_by_name(k, name, OUT, LENGTH);
    }
}

pub mod row_id {
    use super::*;
    use crate::runner::rust::hash_code;

    methods! { RowId, it = exactly::<RowId>;
        getBytes() => std::borrow::Cow::<[u8]>::Owned(it.get_bytes()), odbridge_value_get_bytes(it, OUT, LENGTH);
        toString() => it.to_string(), odbridge_value_get_string(it, OUT, LENGTH);
        equals(other: Option<RowId>) => Some(*it) == other, odbridge_value_equals(it, other, OUT);
        hashCode() => hash_code(&it.get_bytes()), odbridge_value_get_bytes(it, OUT, LENGTH) then hashed;
    }
}
