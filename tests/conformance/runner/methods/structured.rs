//! `Array` and `Struct`, and the methods that make, give and take them.

pub mod array {
    use odbridge::{Array, Result, Value};

    use crate::runner::Outcome;
    use crate::runner::classes::exactly;
    use crate::runner::rust::{Answer, OnlyNull};

    /// Java gives a list for each dimension.
    struct Elements<'a>(Result<&'a [Value]>);

    impl Answer for Elements<'_> {
        fn datum(self) -> Outcome {
            let elements = self.0?.iter().map(|element| match element {
                Value::Array(inner) => Elements(inner.get_array()).datum(),
                _ => element.clone().datum(),
            });
            elements.collect::<Outcome<_>>().map(crate::runner::Datum::List)
        }
    }

    methods! { Array, a = exactly::<Array>;
        getBaseType() => a.get_base_type(), odbridge_array_get_base_type(a, OUT);
        getBaseTypeName() => a.get_base_type_name(), odbridge_array_get_base_type_name(a, OUT);
        getArray() => Elements(a.get_array()), odbridge_array_get_slice(a, &Datum::Integer(1), &Datum::Integer(i32::MAX.into()), OUT) then elements;
        getArray(_map: OnlyNull) => Elements(a.get_array()), odbridge_array_get_slice(a, &Datum::Integer(1), &Datum::Integer(i32::MAX.into()), OUT) then elements;
        getArray(index: u64, count: usize) => Elements(a.get_array_with(index, count)), odbridge_array_get_slice(a, index, count, OUT) then elements;
        getArray(index: u64, count: usize, _map: OnlyNull) => Elements(a.get_array_with(index, count)), odbridge_array_get_slice(a, index, count, OUT) then elements;
        getResultSet() => a.get_result_set(), odbridge_array_get_result_set(a, OUT);
        getResultSet(_map: OnlyNull) => a.get_result_set(), odbridge_array_get_result_set(a, OUT);
        getResultSet(index: u64, count: usize) => a.get_result_set_with(index, count), odbridge_array_get_result_set_with(a, index, count, OUT);
        getResultSet(index: u64, count: usize, _map: OnlyNull) => a.get_result_set_with(index, count), odbridge_array_get_result_set_with(a, index, count, OUT);
        free() => a.free(), odbridge_array_close(a);
    }
}

pub mod record {
    use odbridge::Struct;

    use crate::runner::classes::exactly;
    use crate::runner::rust::OnlyNull;

    methods! { Struct, s = exactly::<Struct>;
        getSQLTypeName() => s.get_sql_type_name(), odbridge_struct_get_sql_type_name(s, OUT);
        getAttributes() => s.get_attributes().to_vec(), odbridge_struct_get_attribute_count(s, OUT) then attributes;
        getAttributes(_map: OnlyNull) => s.get_attributes().to_vec(), odbridge_struct_get_attribute_count(s, OUT) then attributes;
    }
}

pub mod connection {
    use odbridge::{Connection, Value};

    use crate::runner::classes::exactly;

    methods! { Connection, c = exactly::<Connection>;
        createArrayOf(name: &str, x: Vec<Value>) => c.create_array_of(name, x), odbridge_connection_create_array_of(c, name, values(x), length(x), OUT);
        createStruct(name: &str, x: Vec<Value>) => c.create_struct(name, x), odbridge_connection_create_struct(c, name, values(x), length(x), OUT);
    }
}

pub mod prepared {
    use odbridge::{Array, JdbcType};

    use crate::runner::classes::prepared;

    methods! { PreparedStatement, p = prepared;
        setArray(i: usize, x: Option<Array>) => match x { Some(x) => p.set_array(i, &x), None => p.set_null(i, JdbcType::Array) }, odbridge_statement_set_array(p, i, x);
    }
}

pub mod callable {
    use odbridge::CallableStatement;

    use crate::runner::classes::exactly;

    methods! { CallableStatement, k = exactly::<CallableStatement>;
        getArray(i: usize) => k.get_array(i), odbridge_statement_get_array(k, i, OUT);
        getArray(name: &str) => k.get_array(name), odbridge_statement_get_array_by_name(k, name, OUT);
    }
}

pub mod result_set {
    use odbridge::{Array, ResultSet};

    use crate::runner::classes::exactly;

    methods! { ResultSet, r = exactly::<ResultSet>;
        getArray(i: usize) => r.get_array(i), odbridge_result_set_get_array(r, i, OUT);
        getArray(label: &str) => r.get_array(label), odbridge_result_set_get_array_by_label(r, label, OUT);
        updateArray(i: usize, x: Option<Array>) => match x { Some(x) => r.update_array(i, &x), None => r.update_null(i) }, odbridge_result_set_update_array(r, i, x);
        updateArray(label: &str, x: Option<Array>) => match x { Some(x) => r.update_array(label, &x), None => r.update_null(label) }, odbridge_result_set_update_array_by_label(r, label, x);
    }
}
