//! Random nested arrays and records come back as they were sent, and the server sees their parts.

use odbridge::{Array, Result, Struct, Value};

use crate::support::Database;

on!([postgresql]: random_values_round_trip);

const SEED: u64 = 0x9E37_79B9_7F4A_7C15;
const PIECES: [&str; 16] =
    ["\"", "\\", ",", "{", "}", "(", ")", " ", "\n", "'", ";", "NULL", "é", "😀", "[0:1]=", "a"];

struct Random {
    state: u64,
}

type Maker = fn(&mut Random) -> Value;

impl Random {
    fn next(&mut self) -> u64 {
        self.state ^= self.state << 13;
        self.state ^= self.state >> 7;
        self.state ^= self.state << 17;
        self.state
    }

    fn below(&mut self, limit: usize) -> usize {
        (self.next() >> 16) as usize % limit
    }

    fn or_null(&mut self, make: Maker) -> Value {
        if self.below(6) == 0 { Value::Null } else { make(self) }
    }

    fn text(&mut self) -> Value {
        (0..self.below(5)).map(|_| PIECES[self.below(PIECES.len())]).collect::<String>().into()
    }

    fn array(&mut self, make: Maker) -> Value {
        let lengths: Vec<_> = (0..self.below(4)).map(|_| 1 + self.below(2)).collect();
        self.dimension(if lengths.is_empty() { &[0] } else { &lengths }, make)
    }

    fn dimension(&mut self, lengths: &[usize], make: Maker) -> Value {
        let Some((length, inner)) = lengths.split_first() else { return self.or_null(make) };
        let elements: Vec<_> = (0..*length).map(|_| self.dimension(inner, make)).collect();
        Array::from_slice(&elements).unwrap().into()
    }

    fn record(&mut self, name: &str, makers: &[Maker]) -> Value {
        Struct::new(name, makers.iter().map(|make| self.or_null(*make)).collect()).unwrap().into()
    }

    fn leaf(&mut self) -> Value {
        let makers: [Maker; 5] = [
            Self::text,
            |it| (it.next() as i64).into(),
            |it| f64::from_bits(it.next() & !(1 << 52)).into(),
            |it| it.next().to_le_bytes()[..it.below(9)].into(),
            |it| it.array(Self::text),
        ];
        self.record("leaf", &makers)
    }

    fn branch(&mut self) -> Value {
        self.record("branch", &[Self::leaf, |it| it.array(Self::leaf)])
    }
}

fn part(value: &Value, index: usize) -> &Value {
    match value {
        Value::Struct(record) => &record.get_attributes()[index],
        _ => &Value::Null,
    }
}

fn random_values_round_trip(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TYPE leaf AS (s TEXT, n BIGINT, x FLOAT8, b BYTEA, words TEXT[])",
        "CREATE TYPE branch AS (one leaf, many leaf[])",
        "CREATE TYPE tree AS (one branch, many branch[])",
    ]);
    let sql = "SELECT v, (v).one.one.s, (v).one.one.b FROM (SELECT ? AS v) given";
    let (mut query, mut random) = (connection.prepare_statement(sql)?, Random { state: SEED });
    for round in 0..200 {
        let tree = random.record("tree", &[Random::branch, |it| it.array(Random::branch)]);
        query.set_object(1, &tree)?;
        let mut rows = query.execute_query()?;
        assert!(rows.next()?);
        let leaf = part(part(&tree, 0), 0);
        assert_eq!(rows.get_object(1)?, tree, "round {round}");
        assert_eq!((&rows.get_object(2)?, &rows.get_object(3)?), (part(leaf, 0), part(leaf, 3)));
    }
    Ok(())
}
