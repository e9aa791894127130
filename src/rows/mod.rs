//! Rows in the bridge's own memory: blocks of them, their columns, and the store that keeps them.

mod arguments;
mod block;
mod codec;
mod column;
mod ledger;
mod meaning;
mod second_reading;
mod sheet;
mod spill;
mod store;
mod view;

pub(crate) use arguments::{Argument, Entries, EntryReader};
pub(crate) use block::{Block, Flaw, RowRun};
pub(crate) use column::{Column, ColumnTypes, Columns, Origin};
pub(crate) use ledger::{Edit, Entry, Ledger};
pub(crate) use meaning::Meaning;
pub(crate) use second_reading::SecondReading;
pub(crate) use sheet::{Sheet, Slot};
pub(crate) use store::{DEFAULT_BUDGET, Replay, RowStore};
pub(crate) use view::{Filter, Lens, View};
