//! Decodes a column of fetched rows at once, with a loop of its own for each common type.

use std::ops::Range;

use super::{Decoder, fields, is_marked, timestamp, written_double, written_timestamp};
use crate::dialect::{Decode, Reading};
use crate::error::Result;
use crate::odbc::{Carrier, Encoding, Fetched, FetchedColumn};
use crate::rows::RowRun;
use crate::types::{ValueRef, text};

impl Decoder {
    /// None of `rows` may be cut. Returns false if one must be read again, as `push` does.
    pub fn set_column(
        &mut self,
        run: &mut RowRun<'_>,
        index: usize,
        reading: &Reading,
        cells: FetchedColumn<'_>,
        rows: Range<usize>,
    ) -> Result<bool> {
        if self.set_common(run, index, reading, cells, rows.clone()) {
            return Ok(true);
        }
        for (place, row) in rows.enumerate() {
            let set = run.set(place, index, |block| match cells.cell(row) {
                Fetched::Whole(bytes) => self.push(block, reading, bytes),
                Fetched::Null => block.push(ValueRef::Null).map(|()| true),
                Fetched::Cut(_) => Ok(false),
            })?;
            if !set {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Returns false for a rarer type or value, perhaps with some of the cells set.
    #[inline(never)]
    fn set_common(
        &mut self,
        run: &mut RowRun<'_>,
        index: usize,
        reading: &Reading,
        cells: FetchedColumn<'_>,
        rows: Range<usize>,
    ) -> bool {
        let integer = |word| Some(ValueRef::Integer(i64::from_ne_bytes(word)));
        let double = |word| Some(ValueRef::Double(f64::from_ne_bytes(word)));
        let local = |word| {
            let at = timestamp(fields(word))?;
            (!self.may_be_invented(reading, at)).then_some(ValueRef::Timestamp(at))
        };
        match (reading.layout.carrier, reading.decode) {
            (Carrier::Signed, _) => run.set_fixed(index, cells.words(rows).map(or_null(integer))),
            (Carrier::Double, Decode::Real) => false,
            (Carrier::Double, _) => run.set_fixed(index, cells.words(rows).map(or_null(double))),
            (Carrier::Timestamp, Decode::Timestamp) => {
                run.set_fixed(index, cells.words(rows).map(or_null(local)))
            }
            (Carrier::Text, decode) if !matches!(self.encoding, Encoding::Utf8) => {
                let (encoding, longest) = (self.encoding, self.max_field_size);
                let append = |text: &[u8], utf8: &mut _| encoding.decode_into(text, utf8);
                decode == Decode::Text
                    && !reading.spelled_doubles
                    && run.set_texts(index, cells.texts(rows), longest, &mut self.scratch, append)
            }
            (Carrier::Text | Carrier::Ascii, Decode::Integer) => {
                let parse = |bytes| text::parse_i64(bytes).map(ValueRef::Integer);
                run.set_fixed(index, cells.texts(rows).map(or_null(parse)))
            }
            (Carrier::Text | Carrier::Ascii, Decode::Double) => {
                let parse = |bytes| written_double(reading, bytes).map(ValueRef::Double);
                run.set_fixed(index, cells.texts(rows).map(or_null(parse)))
            }
            (Carrier::Text | Carrier::Ascii, Decode::Timestamp) => {
                let parse = |bytes| written_timestamp(reading, bytes).map(ValueRef::Timestamp);
                run.set_fixed(index, cells.texts(rows).map(or_null(parse)))
            }
            (Carrier::Text, Decode::Text) => {
                let is_spelled =
                    |cell: Option<&[u8]>| cell.is_some_and(|it| is_marked(reading, it));
                !(reading.spelled_doubles && cells.texts(rows.clone()).any(is_spelled))
                    && run.set_texts(
                        index,
                        cells.texts(rows),
                        self.max_field_size,
                        &mut self.scratch,
                        |text, utf8| {
                            utf8.extend_from_slice(text);
                            true
                        },
                    )
            }
            _ => false,
        }
    }
}

#[inline(always)]
fn or_null<W>(
    decode: impl Fn(W) -> Option<ValueRef<'static>> + Copy,
) -> impl Fn(Option<W>) -> Option<ValueRef<'static>> {
    move |word| word.map_or(Some(ValueRef::Null), decode)
}
