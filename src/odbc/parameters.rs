//! Parameter buffers. A value is copied in, and bound again only if its form changed.

use std::sync::Arc;

use odbc_api::sys::{
    CDataType, FreeStmtOption, Len, NULL_DATA, ParamType, SQLBindParameter, SqlDataType,
};

use super::buffer::Buffer;
use super::columns::{Carrier, Fetched, Layout};
use super::lengths;
use super::pieces::encoded_size;
use super::statement::Statement;
use crate::error::{Result, SqlError, state};
use crate::types::{Content, DateTime};

/// A value in one of the C types that every driver converts faithfully.
#[derive(Clone, Copy)]
pub(crate) enum Data<'a> {
    Null,
    Int(i32),
    Long(i64),
    Double(f64),
    Timestamp(DateTime),
    Text(&'a str),
    /// The text of a number, a date or a time, which is the same in every narrow encoding.
    Ascii(&'a str),
    Bytes(&'a [u8]),
    /// Text or bytes that are sent while the statement executes.
    Pieces(&'a Arc<Content>),
}

/// A value, and the SQL type to announce it as.
#[derive(Clone, Copy)]
pub(crate) struct Binding<'a> {
    pub data: Data<'a>,
    pub sql_type: SqlDataType,
    /// The column size and the decimal digits; `None` takes the size of the buffer.
    pub size: Option<(usize, i16)>,
}

impl<'a> Binding<'a> {
    #[inline]
    pub fn new(data: Data<'a>, sql_type: SqlDataType) -> Self {
        Self { data, sql_type, size: None }
    }
}

/// The buffer of an output parameter, and the SQL type to announce it as.
#[derive(Clone, Copy)]
pub(crate) struct OutputForm {
    pub layout: Layout,
    pub sql_type: SqlDataType,
    pub size: usize,
    pub digits: i16,
    /// A value of this many bytes or more may have been cut to the size, with no sign of it.
    pub cut_from: Option<usize>,
}

impl OutputForm {
    pub fn too_long(limit: usize) -> SqlError {
        let message = format!(
            "with this driver, an OUT parameter has fewer than {limit} bytes unless all those \
             after it are text or bytes as well"
        );
        SqlError::new(state::RIGHT_TRUNCATION, message)
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Form {
    direction: ParamType,
    c_type: CDataType,
    sql_type: SqlDataType,
    size: Option<(usize, i16)>,
}

#[derive(Default)]
struct Slot {
    buffer: Buffer,
    form: Option<Form>,
}

#[derive(Default)]
pub(super) struct BoundParameters {
    slots: Vec<Slot>,
    indicators: Vec<Len>,
    /// Used instead of the slots, on a handle that sends many sets of values at once.
    pub arrays: super::arrays::Arrays,
    /// The values that the next execution sends in pieces, each after the address of its buffer.
    pub in_pieces: Vec<(usize, Arc<Content>)>,
    /// A driver may keep its copy of such a value for as long as the handle.
    had_pieces: bool,
    /// A NULL is bound as the value before it was.
    keeps_types: bool,
    /// A parameter that was NULL has been bound with another C type.
    is_retyped: bool,
}

/// Spare bytes, which end text for the drivers that look for a terminator.
pub(super) const TERMINATOR: usize = 4;
/// A buffer above this size is not kept for values that are far smaller.
const LARGE: usize = 1 << 16;

impl Statement {
    /// Unbinds every parameter, and makes room for `count`.
    pub fn reset_parameters(&mut self, count: usize) -> Result<()> {
        if count > i16::MAX as usize {
            let message = format!("ODBC takes at most {} parameters, not {count}", i16::MAX);
            return Err(SqlError::new(state::LIMIT_EXCEEDED, message));
        }
        if !self.parameters.slots.is_empty() {
            self.free(FreeStmtOption::ResetParams)?;
        }
        self.parameters.slots.clear();
        self.parameters.is_retyped = false;
        self.parameters.in_pieces.clear();
        self.parameters.slots.resize_with(count, Slot::default);
        self.parameters.indicators = vec![NULL_DATA; count];
        Ok(())
    }

    #[inline]
    pub fn holds_large_parameters(&self) -> bool {
        self.parameters.had_pieces
            || self.parameters.slots.iter().any(|slot| slot.buffer.len() > LARGE)
    }

    /// Sets the parameter at `index`, from 0.
    #[inline]
    pub fn set_parameter(&mut self, index: usize, binding: Binding<'_>) -> Result<()> {
        let encoding = self.value_encoding;
        match binding.data {
            Data::Null => self.store_null(index, binding),
            Data::Int(n) => self.store(index, binding, CDataType::SLong, Some(&n.to_ne_bytes())),
            Data::Long(n) => self.store(index, binding, CDataType::SBigInt, Some(&n.to_ne_bytes())),
            Data::Double(x) => {
                self.store(index, binding, CDataType::Double, Some(&x.to_ne_bytes()))
            }
            Data::Timestamp(at) => {
                self.store(index, binding, CDataType::TypeTimestamp, Some(&timestamp_fields(at)))
            }
            Data::Ascii(text) => self.store(index, binding, CDataType::Char, Some(text.as_bytes())),
            Data::Bytes(bytes) => self.store(index, binding, CDataType::Binary, Some(bytes)),
            Data::Pieces(content) => self.announce(index, binding, content),
            Data::Text(text) => {
                self.store(index, binding, encoding.c_type(), Some(&encoding.encode(text)?))
            }
        }
    }

    fn store_null(&mut self, index: usize, binding: Binding<'_>) -> Result<()> {
        let is_input = |slot: &Slot| slot.form.is_some_and(|it| it.direction == ParamType::Input);
        if self.parameters.keeps_types && self.parameters.slots.get(index).is_some_and(is_input) {
            self.parameters.indicators[index] = NULL_DATA;
            return Ok(());
        }
        self.store(index, binding, self.value_encoding.c_type(), None)
    }

    /// Has a NULL keep its parameter's type, so that `must_prepare_again` is seldom true.
    pub fn keep_parameter_types(&mut self) {
        self.parameters.keeps_types = true;
    }

    /// Firebird's driver goes on sending NULL for a parameter whose C type changes after one.
    #[inline]
    pub fn must_prepare_again(&self) -> bool {
        self.parameters.is_retyped
    }

    /// Binds a value that is sent in pieces. Its buffer only names it to the driver.
    #[cold]
    fn announce(
        &mut self,
        index: usize,
        binding: Binding<'_>,
        content: &Arc<Content>,
    ) -> Result<()> {
        let encoding = self.value_encoding;
        let size = i32::try_from(encoded_size(content, encoding)?.saturating_add(LARGE as u64))
            .map_err(|_| too_long())? as usize
            - LARGE;
        if index >= self.parameters.slots.len() {
            return Err(SqlError::new(state::INVALID_INDEX, "the parameter has no buffer"));
        }
        let (c_type, unit) = match content.is_text() {
            true => (encoding.c_type(), encoding.unit()),
            false => (CDataType::Binary, 1),
        };
        let (direction, sql_type) = (ParamType::Input, binding.sql_type);
        // A driver may look at the indicator as it binds.
        self.parameters.indicators[index] = odbc_api::sys::len_data_at_exec(size as Len);
        self.bind(
            index,
            Form { direction, c_type, sql_type, size: binding.size.or(Some((size / unit, 0))) },
            Some(0),
        )?;
        let slot = &mut self.parameters.slots[index];
        slot.form = None;
        self.parameters.had_pieces = true;
        self.parameters.in_pieces.push((slot.buffer.pointer().addr(), Arc::clone(content)));
        Ok(())
    }

    /// Forgets the values in pieces of an execution that never began.
    #[inline]
    pub fn start_parameters(&mut self) {
        self.parameters.in_pieces.clear();
    }

    #[inline(always)]
    fn store(
        &mut self,
        index: usize,
        binding: Binding<'_>,
        c_type: CDataType,
        bytes: Option<&[u8]>,
    ) -> Result<()> {
        let Binding { sql_type, size, .. } = binding;
        let form = Form { direction: ParamType::Input, c_type, sql_type, size };
        let Some(slot) = self.parameters.slots.get(index) else {
            return Err(SqlError::new(state::INVALID_INDEX, "the parameter has no buffer"));
        };
        let needed = bytes.map_or(0, <[u8]>::len) + TERMINATOR;
        let room = slot.buffer.len();
        let fits = needed <= room && (room <= LARGE || needed > room / 4);
        // A driver may keep the length of the first binary value for as long as it stays bound.
        if !fits || slot.form != Some(form) || c_type == CDataType::Binary {
            self.bind(index, form, (!fits).then_some(needed))?;
        }
        let BoundParameters { slots, indicators, .. } = &mut self.parameters;
        indicators[index] = bytes.map_or(NULL_DATA, |bytes| {
            let target = &mut slots[index].buffer.bytes_mut()[..needed];
            target[..bytes.len()].copy_from_slice(bytes);
            target[bytes.len()..].fill(0);
            bytes.len() as Len
        });
        Ok(())
    }

    /// Binds an output parameter. An `input`, which is of the form's C type, makes it go both ways.
    pub fn set_output(
        &mut self,
        index: usize,
        OutputForm { layout, sql_type, size, digits, cut_from }: OutputForm,
        input: Option<Data<'_>>,
    ) -> Result<()> {
        let encoding = self.value_encoding;
        let bytes = match input {
            None | Some(Data::Null) => None,
            Some(Data::Int(n)) => Some(n.to_ne_bytes().to_vec()),
            Some(Data::Long(n)) => Some(n.to_ne_bytes().to_vec()),
            Some(Data::Double(x)) => Some(x.to_ne_bytes().to_vec()),
            Some(Data::Timestamp(at)) => Some(timestamp_fields(at).to_vec()),
            Some(Data::Bytes(bytes)) => Some(bytes.to_vec()),
            Some(Data::Pieces(_)) => return Err(not_in_pieces()),
            Some(Data::Text(text) | Data::Ascii(text)) => Some(encoding.encode(text)?.into_owned()),
        };
        if let Some(limit) = cut_from.filter(|it| bytes.as_ref().is_some_and(|b| b.len() >= *it)) {
            return Err(OutputForm::too_long(limit));
        }
        let direction = if input.is_some() { ParamType::InputOutput } else { ParamType::Output };
        let c_type = layout.carrier.c_type(encoding);
        let room = layout.room.max(bytes.as_ref().map_or(0, Vec::len) + TERMINATOR);
        self.bind(
            index,
            Form { direction, c_type, sql_type, size: Some((size, digits)) },
            Some(room),
        )?;
        let BoundParameters { slots, indicators, .. } = &mut self.parameters;
        if c_type == CDataType::WChar {
            let unused = bytes.as_ref().map_or(0, |bytes| bytes.len() + TERMINATOR);
            slots[index].buffer.bytes_mut()[unused..].fill(u8::MAX);
        }
        indicators[index] = bytes.map_or(NULL_DATA, |bytes| {
            slots[index].buffer.bytes_mut()[..bytes.len()].copy_from_slice(&bytes);
            bytes.len() as Len
        });
        Ok(())
    }

    /// Whether the driver ended the `length` bytes of a wide output with one zero byte, not two.
    pub fn output_ends_narrow(&self, index: usize, length: usize) -> bool {
        matches!(self.parameters.slots[index].buffer.bytes().get(length..), Some([0, 1..=255, ..]))
    }

    /// What the driver wrote to an output parameter.
    pub fn output(&self, index: usize, carrier: Carrier) -> Fetched<'_> {
        let bytes = self.parameters.slots[index].buffer.bytes();
        let indicator = lengths::overwritten(self.parameters.indicators[index]);
        let terminator = carrier.terminator(self.value_encoding);
        match carrier.fixed_size().map_or(usize::try_from(indicator), Ok) {
            _ if indicator == NULL_DATA => Fetched::Null,
            // A full buffer is suspect, since some drivers report the length that they wrote.
            Ok(length) if length + terminator < bytes.len() => Fetched::Whole(&bytes[..length]),
            length => Fetched::Cut(length.unwrap_or(0)),
        }
    }

    #[cold]
    fn bind(&mut self, index: usize, form: Form, new_size: Option<usize>) -> Result<()> {
        let raw = self.local()?;
        if new_size.is_some_and(|size| size > i32::MAX as usize) {
            return Err(too_long());
        }
        let slot = &mut self.parameters.slots[index];
        self.parameters.is_retyped |= self.parameters.keeps_types
            && self.parameters.indicators[index] == NULL_DATA
            && slot.form.is_some_and(|it| it.c_type != form.c_type);
        let previous = new_size.map(|size| {
            let size = if size > LARGE { size } else { size.next_power_of_two().max(32) };
            std::mem::replace(&mut slot.buffer, Buffer::new(size))
        });
        let room = slot.buffer.len();
        let (size, digits) = form.size.unwrap_or(match form.c_type {
            CDataType::WChar => (room / self.value_encoding.unit(), 0),
            CDataType::Char | CDataType::Binary => (room, 0),
            // ODBC takes this as the precision, which cannot be 0.
            CDataType::Double => (15, 0),
            _ => (0, 0),
        });
        // SAFETY: the buffer and the indicator belong to `self`, and stay where they are until the
        // parameter is bound again or reset. `reset_parameters` keeps `index` within 16 bits.
        let code = unsafe {
            SQLBindParameter(
                raw.statement(),
                index as u16 + 1,
                form.direction,
                form.c_type,
                form.sql_type,
                size,
                digits,
                slot.buffer.pointer(),
                room as Len,
                self.parameters.indicators.as_mut_ptr().add(index),
            )
        };
        let outcome = raw.check(code, "SQLBindParameter");
        slot.form = outcome.is_ok().then_some(form);
        if outcome.is_err() {
            // The driver may still point at the previous buffer.
            let count = self.parameters.slots.len();
            if self.reset_parameters(count).is_err() {
                std::mem::forget(previous);
            }
        }
        outcome.map(drop)
    }
}

/// ODBC's struct: six 16-bit fields from the year on, then 32 bits of nanoseconds.
#[inline]
pub(super) fn timestamp_fields(at: DateTime) -> [u8; 16] {
    let [month, day, hour, minute, second] =
        [at.month(), at.day(), at.hour(), at.minute(), at.second()].map(i16::from);
    let mut bytes = [0; 16];
    let whole = [at.year(), month, day, hour, minute, second].map(i16::to_ne_bytes);
    bytes[..12].copy_from_slice(whole.as_flattened());
    bytes[12..].copy_from_slice(&at.subsec_nanosecond().to_ne_bytes());
    bytes
}

fn too_long() -> SqlError {
    SqlError::new(state::LIMIT_EXCEEDED, "ODBC drivers take at most 2 GiB a value")
}

pub(super) fn not_in_pieces() -> SqlError {
    SqlError::new(state::GENERAL, "only a single input value can be sent in pieces")
}
