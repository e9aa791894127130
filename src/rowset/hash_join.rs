//! Joins two stores of rows, by hashing the right one.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use super::JoinType;
use super::compare::{Rule, encode, is_floating};
use crate::error::{Result, SqlError, state};
use crate::rows::{Block, Columns, Origin, RowStore};
use crate::types::{JdbcType, ValueRef};

/// Rows that are all in memory, and the columns that they are matched on, from 0.
#[derive(Clone)]
pub(super) struct Side {
    pub columns: Arc<Columns>,
    pub rows: Arc<RowStore>,
    pub key: Vec<usize>,
}

/// A block, and the place in it of a row's first cell.
type Row<'a> = (&'a Block, usize);

impl Side {
    fn row(&self, number: usize) -> Result<Row<'_>> {
        let found = self.rows.kept(number as u64);
        let (block, row) =
            found.ok_or_else(|| SqlError::new(state::GENERAL, "a row is on disk"))?;
        Ok((block, row * self.columns.list.len()))
    }

    fn count(&self) -> usize {
        self.rows.rows() as usize
    }

    /// The families of a column's values, and whether any value is floating-point.
    fn survey(&self, column: usize) -> Result<(Vec<&'static str>, bool)> {
        let (mut families, mut floating) = (Vec::new(), false);
        for number in 0..self.count() {
            let (block, first) = self.row(number)?;
            let value = block.value(first + column)?;
            floating |= is_floating(value);
            families.extend(family(value).filter(|new| !families.contains(new)));
        }
        Ok((families, floating))
    }
}

/// The keys of a side's rows. One with a NULL in it is empty, and matches nothing.
struct Keys {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    hashes: Vec<u32>,
}

impl Keys {
    fn of(side: &Side, rules: &[Rule], hasher: &RandomState) -> Result<Self> {
        let (mut bytes, mut ends, mut hashes) = (Vec::new(), vec![0], Vec::new());
        for number in 0..side.count() {
            let ((block, first), start) = (side.row(number)?, bytes.len());
            for (column, rule) in side.key.iter().zip(rules) {
                match block.value(first + column)? {
                    ValueRef::Null => {
                        bytes.truncate(start);
                        break;
                    }
                    value => encode(value, *rule, &mut bytes)?,
                }
            }
            ends.push(bytes.len());
            hashes.push(hasher.hash_one(&bytes[start..]) as u32);
        }
        Ok(Self { bytes, ends, hashes })
    }

    fn get(&self, row: usize) -> &[u8] {
        &self.bytes[self.ends[row]..self.ends[row + 1]]
    }
}

const NONE: u32 = u32::MAX;

/// For each left row the first right row of its bucket, and for each right row the next one.
///
/// The table is walked in loops that do nothing else, so that its cache misses overlap.
fn chain(left: &Keys, right: &Keys) -> (Vec<u32>, Vec<u32>) {
    let mask = right.hashes.len().next_power_of_two() * 2 - 1;
    let (mut heads, mut next) = (vec![NONE; mask + 1], vec![NONE; right.hashes.len()]);
    for (row, &hash) in right.hashes.iter().enumerate().rev() {
        if !right.get(row).is_empty() {
            next[row] = std::mem::replace(&mut heads[hash as usize & mask], row as u32);
        }
    }
    let mut firsts: Vec<_> = left.hashes.iter().map(|&hash| heads[hash as usize & mask]).collect();
    for (first, hash) in firsts.iter_mut().zip(&left.hashes) {
        while right.hashes.get(*first as usize).is_some_and(|other| other != hash) {
            *first = next[*first as usize];
        }
    }
    (firsts, next)
}

fn family(value: ValueRef<'_>) -> Option<&'static str> {
    use ValueRef::*;
    Some(match value {
        Null => return None,
        Boolean(_) | Integer(_) | Real(_) | Double(_) | Decimal(_) => "numbers",
        Date(_) | Timestamp(_) | TimestampTz(_) => "dates",
        Time(_) | TimeTz(_) => "times",
        Bytes(_) => "bytes",
        _ => "text",
    })
}

fn rules(left: &Side, right: &Side) -> Result<Vec<Rule>> {
    let rule = |(&one, &other): (&usize, &usize)| {
        let pair = [&left.columns.list[one], &right.columns.list[other]];
        let ((ours, our_floats), (theirs, their_floats)) =
            (left.survey(one)?, right.survey(other)?);
        if let ([ours], [theirs]) = (&ours[..], &theirs[..])
            && ours != theirs
        {
            let [one, other] = pair.map(|column| &column.label);
            let message =
                format!("{one} holds {ours} and {other} holds {theirs}: they cannot match");
            return Err(SqlError::new(state::WRONG_TYPE, message));
        }
        Ok(Rule {
            floating: our_floats || their_floats,
            padded: pair.iter().any(|it| matches!(it.jdbc_type, JdbcType::Char | JdbcType::NChar)),
        })
    };
    left.key.iter().zip(&right.key).map(rule).collect()
}

struct Output<'a> {
    left: &'a Side,
    right: &'a Side,
    /// The right side's columns that are not merged into the left's.
    added: Vec<usize>,
    rows: RowStore,
}

impl Output<'_> {
    fn push(&mut self, left: Option<usize>, right: Option<usize>) -> Result<()> {
        let left = left.map(|number| self.left.row(number)).transpose()?;
        let right = right.map(|number| self.right.row(number)).transpose()?;
        let copy = |to: &mut Block, row: Option<Row<'_>>, column: usize| match row {
            Some((block, first)) => to.copy_cell(block, first + column),
            None => to.push(ValueRef::Null),
        };
        self.rows.push_with(|to| {
            for column in 0..self.left.columns.list.len() {
                let mut matched = self.left.key.iter().zip(&self.right.key);
                match left.is_none().then(|| matched.find(|(own, _)| **own == column)).flatten() {
                    Some((_, other)) => copy(to, right, *other)?,
                    None => copy(to, left, column)?,
                }
            }
            self.added.iter().try_for_each(|&column| copy(to, right, column))
        })
    }

    fn columns(&self, kind: JoinType) -> Columns {
        let (left, right) = (&self.left.columns, &self.right.columns);
        let sources = (0..left.list.len()).map(|index| (left, index, kind.keeps_right()));
        let sources =
            sources.chain(self.added.iter().map(|&index| (right, index, kind.keeps_left())));
        let (mut list, mut origins, mut types) = (Vec::new(), Vec::new(), Vec::new());
        for (side, index, may_lack) in sources {
            let origin = side.origins.get().map(|all| all[index].clone()).unwrap_or_default();
            origins
                .push(Origin { nullable: may_lack.then_some(true).or(origin.nullable), ..origin });
            types.push(side.fixed_types.get().and_then(|all| all.get(index)?.clone()));
            list.push(side.list[index].clone());
        }
        let fixed_types = Arc::<[_]>::from(types).into();
        Columns {
            origins: origins.into(),
            fixed_types,
            cut: left.cut || right.cut,
            ..Columns::new(list)
        }
    }
}

/// Rows come in the left side's order, and then those of the right that matched none.
pub(super) fn join(left: &Side, right: &Side, kind: JoinType) -> Result<Side> {
    let cross = kind == JoinType::Cross;
    let added =
        (0..right.columns.list.len()).filter(|it| cross || !right.key.contains(it)).collect();
    let mut output = Output { left, right, added, rows: RowStore::new(usize::MAX) };
    Columns::check_count(left.columns.list.len() + output.added.len())?;
    if right.count() >= NONE as usize {
        return Err(SqlError::new(state::LIMIT_EXCEEDED, "a row set has too many rows to join"));
    }
    if cross {
        for one in 0..left.count() {
            (0..right.count()).try_for_each(|other| output.push(Some(one), Some(other)))?;
        }
    } else {
        push_matches(&mut output, kind)?;
    }
    let columns = Arc::new(output.columns(kind));
    Ok(Side { columns, rows: Arc::new(output.rows), key: left.key.clone() })
}

fn push_matches(output: &mut Output<'_>, kind: JoinType) -> Result<()> {
    let (rules, hasher) = (rules(output.left, output.right)?, RandomState::new());
    let left = Keys::of(output.left, &rules, &hasher)?;
    let right = Keys::of(output.right, &rules, &hasher)?;
    let ((firsts, next), mut matched) = (chain(&left, &right), vec![false; right.hashes.len()]);
    let follow = |link: u32| (link != NONE).then_some(link as usize);
    for (one, first) in firsts.into_iter().enumerate() {
        let mut alone = true;
        for other in std::iter::successors(follow(first), |&row| follow(next[row])) {
            if left.hashes[one] == right.hashes[other] && left.get(one) == right.get(other) {
                (alone, matched[other]) = (false, true);
                output.push(Some(one), Some(other))?;
            }
        }
        if alone && kind.keeps_left() {
            output.push(Some(one), None)?;
        }
    }
    let mut alone = (0..matched.len()).filter(|&row| kind.keeps_right() && !matched[row]);
    alone.try_for_each(|other| output.push(None, Some(other)))
}
