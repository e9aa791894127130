//! Parameter arrays, bound by column: many sets of values in one execution.

use odbc_api::sys::{
    CDataType, Len, NULL_DATA, ParamType, SQLBindParameter, SqlDataType, StatementAttribute,
};

use super::buffer::Buffer;
use super::parameters::{Binding, Data};
use super::statement::Statement;
use crate::error::{Result, SqlError, state};

/// The values of one parameter, which all have one form or are NULL.
#[derive(Default)]
pub(super) struct Array {
    form: Option<(CDataType, SqlDataType)>,
    /// The values end to end, until they are spread over `buffer`.
    packed: Vec<u8>,
    lengths: Vec<Len>,
    buffer: Buffer,
}

impl Array {
    #[inline(always)]
    fn push(&mut self, c_type: CDataType, sql_type: SqlDataType, bytes: &[u8]) -> Result<()> {
        if *self.form.get_or_insert((c_type, sql_type)) != (c_type, sql_type) {
            return Err(SqlError::new(state::GENERAL, "a parameter array has values of two types"));
        }
        self.packed.extend_from_slice(bytes);
        self.lengths.push(bytes.len() as Len);
        Ok(())
    }

    /// Gives each value the same room, and returns how much.
    fn spread(&mut self, c_type: CDataType) -> usize {
        let widest = self.lengths.iter().copied().max().unwrap_or(0).max(0) as usize;
        let varies = matches!(c_type, CDataType::Char | CDataType::WChar | CDataType::Binary);
        // Two spare bytes end text for the drivers that look for a terminator.
        let room = if varies { widest.next_multiple_of(2) + 2 } else { widest };
        self.buffer = Buffer::new(room * self.lengths.len());
        if self.packed.len() == room * self.lengths.len() {
            self.buffer.bytes_mut()[..self.packed.len()].copy_from_slice(&self.packed);
            return room;
        }
        let mut rest = &self.packed[..];
        for (place, &length) in self.buffer.bytes_mut().chunks_mut(room).zip(&self.lengths) {
            let (value, after) = rest.split_at(length.max(0) as usize);
            place[..value.len()].copy_from_slice(value);
            rest = after;
        }
        room
    }
}

impl Statement {
    /// Unbinds every parameter, and starts `count` empty arrays.
    pub fn reset_arrays(&mut self, count: usize) -> Result<()> {
        if !self.parameters.arrays.is_empty() {
            self.free(odbc_api::sys::FreeStmtOption::ResetParams)?;
        }
        self.parameters.arrays.resize_with(count.min(i16::MAX as usize), Array::default);
        for array in &mut self.parameters.arrays {
            array.form = None;
            array.packed.clear();
            array.lengths.clear();
        }
        self.parameters.arrays_bound = false;
        Ok(())
    }

    /// Adds a value to the array at `index`, from 0.
    #[inline(always)]
    pub fn push_to_array(&mut self, index: usize, binding: Binding<'_>) -> Result<()> {
        let (encoding, sql_type) = (self.encoding(), binding.sql_type);
        let bound = self.parameters.arrays_bound;
        let Some(array) = self.parameters.arrays.get_mut(index).filter(|_| !bound) else {
            return Err(SqlError::new(state::INVALID_INDEX, "the parameter has no open array"));
        };
        match binding.data {
            Data::Null => {
                array.lengths.push(NULL_DATA);
                Ok(())
            }
            Data::Int(n) => array.push(CDataType::SLong, sql_type, &n.to_ne_bytes()),
            Data::Long(n) => array.push(CDataType::SBigInt, sql_type, &n.to_ne_bytes()),
            Data::Double(x) => array.push(CDataType::Double, sql_type, &x.to_ne_bytes()),
            Data::Bytes(bytes) => array.push(CDataType::Binary, sql_type, bytes),
            Data::Pieces(_) => Err(super::parameters::not_in_pieces()),
            Data::Text(text) => array.push(encoding.c_type(), sql_type, &encoding.encode(text)?),
        }
    }

    /// Binds the arrays, of `rows` values each, for the next execution.
    pub fn bind_arrays(&mut self, rows: usize) -> Result<()> {
        let raw = self.local()?;
        let uneven = self.parameters.arrays.iter().any(|array| array.lengths.len() != rows);
        if uneven || std::mem::replace(&mut self.parameters.arrays_bound, true) {
            return Err(SqlError::new(state::GENERAL, "the parameter arrays are not ready"));
        }
        if !self.set_number(StatementAttribute::ParamsetSize, rows)? {
            return Err(SqlError::unsupported("the driver changes the size of parameter arrays"));
        }
        for (index, array) in self.parameters.arrays.iter_mut().enumerate() {
            let (c_type, sql_type) =
                array.form.unwrap_or((raw.encoding.c_type(), SqlDataType::VARCHAR));
            let room = array.spread(c_type);
            // SAFETY: the buffer and the lengths hold `rows` values and belong to `self`. They
            // stay untouched until `reset_arrays` has unbound them, which also bounds `index`.
            let code = unsafe {
                SQLBindParameter(
                    raw.statement(),
                    index as u16 + 1,
                    ParamType::Input,
                    c_type,
                    sql_type,
                    room,
                    0,
                    array.buffer.pointer(),
                    room as Len,
                    array.lengths.as_mut_ptr(),
                )
            };
            raw.check(code, "SQLBindParameter")?;
        }
        Ok(())
    }
}
