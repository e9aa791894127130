//! Random movements and edits, on a result that spills and on a list that plays it.

use std::collections::BTreeMap;

use odbridge::ResultSetType::{ForwardOnly, ScrollSensitive};
use odbridge::{Connection, Result, ResultSet, ResultSetType};

use super::{TYPES, updatable};
use crate::support::{Database, Failure};

on_all!(random_steps_agree_with_the_model);

/// The text and the number of a row.
type Cells = (Option<String>, i64);

#[derive(Clone)]
struct Row {
    key: i64,
    cells: Cells,
    updated: bool,
    inserted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Place {
    Before,
    On(usize),
    /// Where a row was deleted, before the row that now has this index.
    Gap(usize),
    After,
}

struct Random(u64);

impl Random {
    /// SplitMix64.
    fn below(&mut self, limit: usize) -> i64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ (bits >> 31)) % limit as u64) as i64
    }

    fn within(&mut self, reach: usize) -> i64 {
        self.below(2 * reach + 1) - reach as i64
    }

    fn text(&mut self) -> Option<String> {
        match self.below(40) {
            0..4 => None,
            4 => Some("é".repeat(40_000)),
            length => Some("'ж".repeat(length as usize - 5)),
        }
    }
}

struct Trial {
    kind: ResultSetType,
    random: Random,
    real: ResultSet,
    other: Connection,
    table: BTreeMap<i64, Cells>,
    rows: Vec<Row>,
    place: Place,
    /// The cursor has not moved since it deleted a row.
    deleted: bool,
    /// What the getters show while updates are pending.
    pending: Option<Cells>,
    last_key: i64,
}

fn random_steps_agree_with_the_model(db: &Database) -> Result<()> {
    for kind in TYPES {
        for (seed, size, fetch_size) in
            [(1, 0, 0), (2, 3, 0), (3, 12, 5), (4, 600, 0), (5, 600, 50)]
        {
            let mut trial = Trial::start(db, kind, seed, size, fetch_size)?;
            for step in 0..if size > 100 { 400 } else { 150 } {
                let choice = trial.random.below(24);
                println!("{kind:?}, seed {seed}, step {step}: {choice} at {:?}", trial.place);
                trial.step(choice)?;
                trial.compare()?;
            }
            let stored: Vec<(i64, Option<String>, i64)> =
                trial.other.query_all("SELECT a, b, n FROM t ORDER BY a", ())?;
            assert!(stored.into_iter().map(|(a, b, n)| (a, (b, n))).eq(trial.table));
        }
    }
    Ok(())
}

impl Trial {
    fn start(
        db: &Database,
        kind: ResultSetType,
        seed: u64,
        size: i64,
        fetch_size: usize,
    ) -> Result<Self> {
        let mut random = Random(seed);
        let other = db.set_up(&[
            "DROP TABLE IF EXISTS t",
            "CREATE TABLE t (a BIGINT PRIMARY KEY, b $TEXT, n BIGINT DEFAULT 7)",
        ]);
        let table: BTreeMap<_, _> = (1..=size).map(|key| (key, (random.text(), key))).collect();
        let loading = other.transaction()?;
        for (key, (text, number)) in &table {
            loading.execute("INSERT INTO t VALUES (?, ?, ?)", (key, text, number))?;
        }
        loading.commit()?;

        let connection = db.url.with("odbridge.memory_budget", 1000).connect()?;
        let statement = connection.create_statement_with(updatable(kind))?;
        statement.set_fetch_size(fetch_size)?;
        let real = statement.execute_query("SELECT b, n, a FROM t ORDER BY a")?;
        let rows = table.clone().into_iter();
        let rows = rows.map(|(key, cells)| Row { key, cells, updated: false, inserted: false });
        let (rows, place) = (rows.collect(), Place::Before);
        Ok(Self {
            kind,
            random,
            real,
            other,
            table,
            rows,
            place,
            deleted: false,
            pending: None,
            last_key: size,
        })
    }

    fn step(&mut self, choice: i64) -> Result<()> {
        let size = self.rows.len();
        match choice {
            0..3 => self.go(ResultSet::next, |it| it.shift(1)),
            3..12 if self.kind == ForwardOnly => self.go(ResultSet::next, |it| it.shift(1)),
            3..5 => self.go(ResultSet::previous, |it| it.shift(-1)),
            5..8 => {
                let row = self.random.within(size + 2);
                self.go(|real| real.absolute(row), |it| it.jump(row))
            }
            8..11 => {
                let offset = self.random.within(if choice == 8 { size / 2 } else { 3 });
                if offset == 0 {
                    assert_eq!(self.real.relative(0)?, self.current().is_some());
                    return Ok(());
                }
                self.go(|real| real.relative(offset), |it| it.shift(offset))
            }
            11 => match self.random.below(4) {
                0 => self.go(ResultSet::first, |it| it.jump(1)),
                1 => self.go(ResultSet::last, |it| it.jump(-1)),
                2 => self.go(|real| real.before_first().map(|()| false), |it| it.jump(0)),
                _ => self.go(|real| real.after_last().map(|()| false), |it| it.jump(i64::MAX)),
            },
            12 => self.update_column().map(drop),
            13..16 => self.update_row(),
            16 => self.delete_row(),
            17..19 => self.insert_row(),
            19 => self.refresh_row(),
            20 if self.pending.take().is_some() => self.real.cancel_row_updates(),
            _ => self.interfere(),
        }
    }

    fn go(
        &mut self,
        real: impl FnOnce(&mut ResultSet) -> Result<bool>,
        model: impl FnOnce(&mut Self),
    ) -> Result<()> {
        (self.pending, self.deleted) = (None, false);
        model(self);
        assert_eq!(real(&mut self.real)?, self.current().is_some());
        Ok(())
    }

    fn jump(&mut self, row: i64) {
        match row {
            ..0 => self.arrive(self.rows.len() as i64 + row, false),
            _ => self.arrive(row - 1, true),
        }
    }

    fn shift(&mut self, offset: i64) {
        let from = match self.place {
            Place::Before => -1,
            Place::On(index) => index as i64,
            Place::Gap(index) => index as i64 - i64::from(offset > 0),
            Place::After => self.rows.len() as i64,
        };
        self.arrive(from + offset, offset >= 0);
    }

    /// A sensitive result passes over deleted rows, in the direction of the move.
    fn arrive(&mut self, index: i64, forward: bool) {
        self.place = match usize::try_from(index) {
            Err(_) => Place::Before,
            Ok(index) if index >= self.rows.len() => Place::After,
            Ok(index) => Place::On(index),
        };
        if let (Place::On(at), ScrollSensitive) = (self.place, self.kind)
            && !self.reread(at)
        {
            self.rows.remove(at);
            self.arrive(index - i64::from(!forward), forward);
        }
    }

    fn reread(&mut self, at: usize) -> bool {
        let row = &mut self.rows[at];
        let Some(cells) = self.table.get(&row.key) else { return false };
        row.updated |= row.cells != *cells;
        row.cells = cells.clone();
        true
    }

    fn current(&self) -> Option<usize> {
        if let Place::On(at) = self.place { Some(at) } else { None }
    }

    /// The current row, if it is still in the table.
    fn live(&self) -> Option<usize> {
        self.current().filter(|&at| self.table.contains_key(&self.rows[at].key))
    }

    fn update_column(&mut self) -> Result<Option<Option<String>>> {
        let text = self.random.text();
        let outcome = self.real.update_object(1, &text);
        let Some(at) = self.current() else {
            outcome.fails_with("24000");
            return Ok(None);
        };
        self.pending = Some((text.clone(), self.rows[at].cells.1));
        outcome.map(|()| Some(text))
    }

    fn update_row(&mut self) -> Result<()> {
        let (Some(text), Some(at)) = (self.update_column()?, self.live()) else {
            self.real.update_row().fails();
            return Ok(());
        };
        let mut cells = self.table.remove(&self.rows[at].key).unwrap();
        cells.0 = text;
        if self.random.below(3) == 0 {
            self.last_key += 1;
            self.rows[at].key = self.last_key;
            self.real.update_long("A", self.last_key)?;
        }
        self.table.insert(self.rows[at].key, cells);
        self.reread(at);
        (self.rows[at].updated, self.pending) = (true, None);
        self.real.update_row()
    }

    fn delete_row(&mut self) -> Result<()> {
        let Some(at) = self.live() else {
            self.real.delete_row().fails();
            return Ok(());
        };
        self.table.remove(&self.rows.remove(at).key);
        self.place = if at == self.rows.len() { Place::After } else { Place::Gap(at) };
        (self.pending, self.deleted) = (None, true);
        self.real.delete_row()
    }

    fn insert_row(&mut self) -> Result<()> {
        self.last_key += 1;
        let (key, cells) = (self.last_key, (self.random.text(), 7));
        self.real.move_to_insert_row()?;
        self.real.update_long(3, key)?;
        self.real.update_object(1, &cells.0)?;
        self.real.insert_row()?;
        self.table.insert(key, cells.clone());
        if self.kind != ForwardOnly {
            self.rows.push(Row { key, cells, updated: false, inserted: true });
        }
        self.pending = None;
        self.real.move_to_current_row()
    }

    fn refresh_row(&mut self) -> Result<()> {
        if self.kind == ForwardOnly || self.current().is_none() {
            self.real.refresh_row().fails();
        } else if let Some(at) = self.live() {
            self.reread(at);
            self.pending = None;
            self.real.refresh_row()?;
        }
        Ok(())
    }

    /// Another connection changes a row near the cursor.
    fn interfere(&mut self) -> Result<()> {
        let near = self.current().unwrap_or(0) as i64 + self.random.within(2);
        let Some(&Row { key, .. }) = self.rows.get(near.max(0) as usize) else { return Ok(()) };
        if self.random.below(3) == 0 {
            self.table.remove(&key);
            self.other.execute("DELETE FROM t WHERE a = ?", (key,))?;
        } else {
            self.table.entry(key).and_modify(|cells| cells.1 += 1000);
            self.other.execute("UPDATE t SET n = n + 1000 WHERE a = ?", (key,))?;
        }
        Ok(())
    }

    fn compare(&mut self) -> Result<()> {
        let (real, size) = (&mut self.real, self.rows.len());
        assert_eq!(real.row_deleted()?, self.deleted);
        let Place::On(at) = self.place else {
            assert_eq!(real.get_row()?, 0);
            real.get_long(3).fails_with("24000");
            assert!(!real.is_first()? && !real.is_last()?);
            if !matches!(self.place, Place::Gap(_)) {
                assert_eq!(real.is_before_first()?, self.place == Place::Before && size > 0);
                assert_eq!(real.is_after_last()?, self.place == Place::After && size > 0);
            }
            return Ok(());
        };
        let row = &self.rows[at];
        assert_eq!((real.get_row()?, real.get_long(3)?), (at as u64 + 1, row.key));
        let shown: Cells = (real.get(1)?, real.get(2)?);
        assert!(&shown == self.pending.as_ref().unwrap_or(&row.cells), "the cells differ");
        assert_eq!((real.row_updated()?, real.row_inserted()?), (row.updated, row.inserted));
        assert!(!real.is_before_first()? && !real.is_after_last()?);
        assert_eq!(real.is_first()?, at == 0);
        // Asking may fetch, which would hide a fault of fetching late.
        if self.random.below(4) == 0 {
            assert_eq!(real.is_last()?, at + 1 == size);
        }
        Ok(())
    }
}
