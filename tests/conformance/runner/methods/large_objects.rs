//! `Blob`, `Clob` and `SQLXML`, and the methods that give and take them and streams.
//!
//! `runner::streams` has Java's stream classes, and the overloads that only rearrange arguments.

use odbridge::*;

use crate::runner::classes::{exactly, prepared};
#[cfg(feature = "capi")]
use crate::runner::streams::stated;
use crate::runner::streams::{Bytes, Characters, bytes, characters, write};

fn or_minus_one(position: Result<Option<u64>>) -> Result<i64> {
    Ok(position?.map_or(-1, |found| found as i64))
}

pub mod connection {
    use super::*;

    methods! { Connection, c = exactly::<Connection>;
        createBlob() => c.create_blob(), odbridge_connection_create_blob(c, OUT);
        createClob | createNClob() => c.create_clob(), odbridge_connection_create_clob(c, OUT);
        createSQLXML() => c.create_sql_xml(), odbridge_connection_create_sql_xml(c, OUT);
    }
}

pub mod parameters {
    use super::*;

    methods! { PreparedStatement, p = prepared;
        setBlob(i: usize, x: Option<Blob>) => match x { Some(x) => p.set_blob(i, &x), None => p.set_object(i, x) }, odbridge_statement_set_blob(p, i, x);
        setClob | setNClob(i: usize, x: Option<Clob>) => match x { Some(x) => p.set_clob(i, &x), None => p.set_object(i, x) }, odbridge_statement_set_clob(p, i, x);
        setSQLXML(i: usize, x: Option<SqlXml>) => match x { Some(x) => p.set_sql_xml(i, &x), None => p.set_object(i, x) }, odbridge_statement_set_sql_xml(p, i, x);
        setBinaryStream | setBlob(i: usize, x: Option<Bytes>) => match x { Some(x) => p.set_binary_stream(i, x.0), None => p.set_object(i, Value::Null) }, odbridge_statement_set_binary_stream(p, i, x, x, &Datum::Integer(-1));
        setBinaryStream | setBlob(i: usize, x: Option<Bytes>, n: u64) => match x { Some(x) => p.set_binary_stream_with(i, x.0, n), None => p.set_object(i, Value::Null) }, odbridge_statement_set_binary_stream(p, i, x, x, &stated(n));
        setAsciiStream(i: usize, x: Option<Bytes>) => match x { Some(x) => p.set_character_stream(i, x.0), None => p.set_object(i, Value::Null) }, odbridge_statement_set_character_stream(p, i, x, x, &Datum::Integer(-1));
        setAsciiStream(i: usize, x: Option<Bytes>, n: u64) => match x { Some(x) => p.set_character_stream_with(i, x.0, n), None => p.set_object(i, Value::Null) }, odbridge_statement_set_character_stream(p, i, x, x, &stated(n));
        setCharacterStream | setNCharacterStream | setClob | setNClob(i: usize, x: Option<Characters>) => match x { Some(x) => p.set_character_stream(i, x.0), None => p.set_object(i, Value::Null) }, odbridge_statement_set_character_stream(p, i, x, x, &Datum::Integer(-1));
        setCharacterStream | setNCharacterStream | setClob | setNClob(i: usize, x: Option<Characters>, n: u64) => match x { Some(x) => p.set_character_stream_with(i, x.0, n), None => p.set_object(i, Value::Null) }, odbridge_statement_set_character_stream(p, i, x, x, &stated(n));
    }
}

pub mod calls {
    use super::*;

    methods! { CallableStatement, k = exactly::<CallableStatement>;
        getBlob(i: usize) => k.get_blob(i), odbridge_statement_get_blob(k, i, OUT);
        getClob | getNClob(i: usize) => k.get_clob(i), odbridge_statement_get_clob(k, i, OUT);
        getSQLXML(i: usize) => k.get_sql_xml(i), odbridge_statement_get_sql_xml(k, i, OUT);
        getBinaryStream(i: usize) => k.get_binary_stream(i).map(|it| it.map(bytes)), odbridge_statement_get_binary_stream(k, i, OUT) then bytes;
        getAsciiStream(i: usize) => k.get_character_stream(i).map(|it| it.map(bytes)), odbridge_statement_get_character_stream(k, i, OUT) then bytes;
        getCharacterStream | getNCharacterStream(i: usize) => k.get_character_stream(i).map(|it| it.map(characters)), odbridge_statement_get_character_stream(k, i, OUT) then characters;

        getBlob(name: &str) => k.get_blob(name), odbridge_statement_get_blob_by_name(k, name, OUT);
        getClob | getNClob(name: &str) => k.get_clob(name), odbridge_statement_get_clob_by_name(k, name, OUT);
        getSQLXML(name: &str) => k.get_sql_xml(name), odbridge_statement_get_sql_xml_by_name(k, name, OUT);
        getBinaryStream(name: &str) => k.get_binary_stream(name).map(|it| it.map(bytes)), odbridge_statement_get_binary_stream_by_name(k, name, OUT) then bytes;
        getAsciiStream(name: &str) => k.get_character_stream(name).map(|it| it.map(bytes)), odbridge_statement_get_character_stream_by_name(k, name, OUT) then bytes;
        getCharacterStream | getNCharacterStream(name: &str) => k.get_character_stream(name).map(|it| it.map(characters)), odbridge_statement_get_character_stream_by_name(k, name, OUT) then characters;
        setBlob(name: &str, x: Option<Blob>) => match x { Some(x) => k.set_blob(name, &x), None => k.set_object(name, x) }, odbridge_statement_set_blob_by_name(k, name, x);
        setClob | setNClob(name: &str, x: Option<Clob>) => match x { Some(x) => k.set_clob(name, &x), None => k.set_object(name, x) }, odbridge_statement_set_clob_by_name(k, name, x);
        setSQLXML(name: &str, x: Option<SqlXml>) => match x { Some(x) => k.set_sql_xml(name, &x), None => k.set_object(name, x) }, odbridge_statement_set_sql_xml_by_name(k, name, x);
        setBinaryStream | setBlob(name: &str, x: Option<Bytes>) => match x { Some(x) => k.set_binary_stream(name, x.0), None => k.set_object(name, Value::Null) }, odbridge_statement_set_binary_stream_by_name(k, name, x, x, &Datum::Integer(-1));
        setBinaryStream | setBlob(name: &str, x: Option<Bytes>, n: u64) => match x { Some(x) => k.set_binary_stream_with(name, x.0, n), None => k.set_object(name, Value::Null) }, odbridge_statement_set_binary_stream_by_name(k, name, x, x, &stated(n));
        setAsciiStream(name: &str, x: Option<Bytes>) => match x { Some(x) => k.set_character_stream(name, x.0), None => k.set_object(name, Value::Null) }, odbridge_statement_set_character_stream_by_name(k, name, x, x, &Datum::Integer(-1));
        setAsciiStream(name: &str, x: Option<Bytes>, n: u64) => match x { Some(x) => k.set_character_stream_with(name, x.0, n), None => k.set_object(name, Value::Null) }, odbridge_statement_set_character_stream_by_name(k, name, x, x, &stated(n));
        setCharacterStream | setNCharacterStream | setClob | setNClob(name: &str, x: Option<Characters>) => match x { Some(x) => k.set_character_stream(name, x.0), None => k.set_object(name, Value::Null) }, odbridge_statement_set_character_stream_by_name(k, name, x, x, &Datum::Integer(-1));
        setCharacterStream | setNCharacterStream | setClob | setNClob(name: &str, x: Option<Characters>, n: u64) => match x { Some(x) => k.set_character_stream_with(name, x.0, n), None => k.set_object(name, Value::Null) }, odbridge_statement_set_character_stream_by_name(k, name, x, x, &stated(n));
    }
}

pub mod columns {
    use super::*;

    methods! { ResultSet, r = exactly::<ResultSet>;
        getBlob(i: usize) => r.get_blob(i), odbridge_result_set_get_blob(r, i, OUT);
        getClob | getNClob(i: usize) => r.get_clob(i), odbridge_result_set_get_clob(r, i, OUT);
        getSQLXML(i: usize) => r.get_sql_xml(i), odbridge_result_set_get_sql_xml(r, i, OUT);
        getBinaryStream(i: usize) => r.get_binary_stream(i).map(|it| it.map(bytes)), odbridge_result_set_get_binary_stream(r, i, OUT) then bytes;
        getAsciiStream(i: usize) => r.get_character_stream(i).map(|it| it.map(bytes)), odbridge_result_set_get_character_stream(r, i, OUT) then bytes;
        getCharacterStream | getNCharacterStream(i: usize) => r.get_character_stream(i).map(|it| it.map(characters)), odbridge_result_set_get_character_stream(r, i, OUT) then characters;
        updateBlob(i: usize, x: Option<Blob>) => match x { Some(x) => r.update_blob(i, &x), None => r.update_object(i, x) }, odbridge_result_set_update_blob(r, i, x);
        updateClob | updateNClob(i: usize, x: Option<Clob>) => match x { Some(x) => r.update_clob(i, &x), None => r.update_object(i, x) }, odbridge_result_set_update_clob(r, i, x);
        updateSQLXML(i: usize, x: Option<SqlXml>) => match x { Some(x) => r.update_sql_xml(i, &x), None => r.update_object(i, x) }, odbridge_result_set_update_sql_xml(r, i, x);
        updateBinaryStream | updateBlob(i: usize, x: Option<Bytes>) => match x { Some(x) => r.update_binary_stream(i, x.0), None => r.update_object(i, Value::Null) }, odbridge_result_set_update_binary_stream(r, i, x, x, &Datum::Integer(-1));
        updateBinaryStream | updateBlob(i: usize, x: Option<Bytes>, n: u64) => match x { Some(x) => r.update_binary_stream_with(i, x.0, n), None => r.update_object(i, Value::Null) }, odbridge_result_set_update_binary_stream(r, i, x, x, &stated(n));
        updateAsciiStream(i: usize, x: Option<Bytes>) => match x { Some(x) => r.update_character_stream(i, x.0), None => r.update_object(i, Value::Null) }, odbridge_result_set_update_character_stream(r, i, x, x, &Datum::Integer(-1));
        updateAsciiStream(i: usize, x: Option<Bytes>, n: u64) => match x { Some(x) => r.update_character_stream_with(i, x.0, n), None => r.update_object(i, Value::Null) }, odbridge_result_set_update_character_stream(r, i, x, x, &stated(n));
        updateCharacterStream | updateNCharacterStream | updateClob | updateNClob(i: usize, x: Option<Characters>) => match x { Some(x) => r.update_character_stream(i, x.0), None => r.update_object(i, Value::Null) }, odbridge_result_set_update_character_stream(r, i, x, x, &Datum::Integer(-1));
        updateCharacterStream | updateNCharacterStream | updateClob | updateNClob(i: usize, x: Option<Characters>, n: u64) => match x { Some(x) => r.update_character_stream_with(i, x.0, n), None => r.update_object(i, Value::Null) }, odbridge_result_set_update_character_stream(r, i, x, x, &stated(n));

        getBlob(label: &str) => r.get_blob(label), odbridge_result_set_get_blob_by_label(r, label, OUT);
        getClob | getNClob(label: &str) => r.get_clob(label), odbridge_result_set_get_clob_by_label(r, label, OUT);
        getSQLXML(label: &str) => r.get_sql_xml(label), odbridge_result_set_get_sql_xml_by_label(r, label, OUT);
        getBinaryStream(label: &str) => r.get_binary_stream(label).map(|it| it.map(bytes)), odbridge_result_set_get_binary_stream_by_label(r, label, OUT) then bytes;
        getAsciiStream(label: &str) => r.get_character_stream(label).map(|it| it.map(bytes)), odbridge_result_set_get_character_stream_by_label(r, label, OUT) then bytes;
        getCharacterStream | getNCharacterStream(label: &str) => r.get_character_stream(label).map(|it| it.map(characters)), odbridge_result_set_get_character_stream_by_label(r, label, OUT) then characters;
        updateBlob(label: &str, x: Option<Blob>) => match x { Some(x) => r.update_blob(label, &x), None => r.update_object(label, x) }, odbridge_result_set_update_blob_by_label(r, label, x);
        updateClob | updateNClob(label: &str, x: Option<Clob>) => match x { Some(x) => r.update_clob(label, &x), None => r.update_object(label, x) }, odbridge_result_set_update_clob_by_label(r, label, x);
        updateSQLXML(label: &str, x: Option<SqlXml>) => match x { Some(x) => r.update_sql_xml(label, &x), None => r.update_object(label, x) }, odbridge_result_set_update_sql_xml_by_label(r, label, x);
        updateBinaryStream | updateBlob(label: &str, x: Option<Bytes>) => match x { Some(x) => r.update_binary_stream(label, x.0), None => r.update_object(label, Value::Null) }, odbridge_result_set_update_binary_stream_by_label(r, label, x, x, &Datum::Integer(-1));
        updateBinaryStream | updateBlob(label: &str, x: Option<Bytes>, n: u64) => match x { Some(x) => r.update_binary_stream_with(label, x.0, n), None => r.update_object(label, Value::Null) }, odbridge_result_set_update_binary_stream_by_label(r, label, x, x, &stated(n));
        updateAsciiStream(label: &str, x: Option<Bytes>) => match x { Some(x) => r.update_character_stream(label, x.0), None => r.update_object(label, Value::Null) }, odbridge_result_set_update_character_stream_by_label(r, label, x, x, &Datum::Integer(-1));
        updateAsciiStream(label: &str, x: Option<Bytes>, n: u64) => match x { Some(x) => r.update_character_stream_with(label, x.0, n), None => r.update_object(label, Value::Null) }, odbridge_result_set_update_character_stream_by_label(r, label, x, x, &stated(n));
        updateCharacterStream | updateNCharacterStream | updateClob | updateNClob(label: &str, x: Option<Characters>) => match x { Some(x) => r.update_character_stream(label, x.0), None => r.update_object(label, Value::Null) }, odbridge_result_set_update_character_stream_by_label(r, label, x, x, &Datum::Integer(-1));
        updateCharacterStream | updateNCharacterStream | updateClob | updateNClob(label: &str, x: Option<Characters>, n: u64) => match x { Some(x) => r.update_character_stream_with(label, x.0, n), None => r.update_object(label, Value::Null) }, odbridge_result_set_update_character_stream_by_label(r, label, x, x, &stated(n));
    }
}

pub mod blob {
    use super::*;

    methods! { Blob, b = exactly::<Blob>;
        length() => b.length(), odbridge_blob_length(b, OUT);
        getBytes(at: u64, n: usize) => b.get_bytes(at, n).map(std::borrow::Cow::<[u8]>::Owned), odbridge_blob_get_bytes(b, at, n, OUT, LENGTH);
        getBinaryStream() => b.get_binary_stream().map(bytes), odbridge_blob_get_binary_stream(b, OUT) then bytes;
        getBinaryStream(at: u64, n: u64) => b.get_binary_stream_with(at, n).map(bytes), odbridge_blob_get_binary_stream_with(b, at, n, OUT) then bytes;
        position(x: &[u8], start: u64) => or_minus_one(b.position(x, start)), odbridge_blob_position(b, x, length(x), start, OUT);
        setBytes(at: u64, x: &[u8]) => b.set_bytes(at, x), odbridge_blob_set_bytes(b, at, x, length(x), OUT);
        writeStream(at: u64, x: Bytes) => write(b.set_binary_stream(at), x), odbridge_blob_set_binary_stream(b, at, x, x);
        truncate(n: u64) => b.truncate(n), odbridge_blob_truncate(b, n);
    }
}

pub mod clob {
    use super::*;

    methods! { Clob, b = exactly::<Clob>;
        length() => b.length(), odbridge_clob_length(b, OUT);
        getSubString(at: u64, n: usize) => b.get_sub_string(at, n), odbridge_clob_get_sub_string(b, at, n, OUT, LENGTH);
        getCharacterStream() => b.get_character_stream().map(characters), odbridge_clob_get_character_stream(b, OUT) then characters;
        getCharacterStream(at: u64, n: u64) => b.get_character_stream_with(at, n).map(characters), odbridge_clob_get_character_stream_with(b, at, n, OUT) then characters;
        position(x: &str, start: u64) => or_minus_one(b.position(x, start)), odbridge_clob_position(b, x, length(x), start, OUT);
        setString(at: u64, x: &str) => b.set_string(at, x), odbridge_clob_set_string(b, at, x, length(x), OUT);
        writeStream(at: u64, x: Bytes) => write(b.set_character_stream(at), x), odbridge_clob_set_character_stream(b, at, x, x);
        truncate(n: u64) => b.truncate(n), odbridge_clob_truncate(b, n);
        getAsciiStream() => b.get_character_stream().map(bytes), odbridge_clob_get_character_stream(b, OUT) then bytes;
    }
}

pub mod xml {
    use super::*;

    methods! { SqlXml, x = exactly::<SqlXml>;
        getString() => x.get_string(), odbridge_sql_xml_get_string(x, OUT, LENGTH);
        getBinaryStream() => x.get_binary_stream().map(bytes), odbridge_sql_xml_get_character_stream(x, OUT) then bytes;
        getCharacterStream() => x.get_character_stream().map(characters), odbridge_sql_xml_get_character_stream(x, OUT) then characters;
        setString(text: &str) => x.set_string(text), odbridge_sql_xml_set_string(x, text, length(text));
        writeStream(text: Bytes) => write(x.set_character_stream(), text), odbridge_sql_xml_set_character_stream(x, text, text);
    }
}
