//! Runs the lines of one case, and checks what they give.

use std::collections::HashMap;

use super::parse::{self, Expectation};
use super::problem::Problem;
use super::{Datum, Outcome, Side, fault};

pub struct Script {
    side: Side,
    names: HashMap<String, Datum>,
    /// In Java an object stays open when its last name goes. Here, dropping it would close it.
    objects: Vec<Datum>,
}

impl Script {
    pub fn new(side: Side, connections: [Datum; 2]) -> Self {
        let names = ["c", "d"].map(String::from).into_iter().zip(connections.clone()).collect();
        Self { side, names, objects: connections.into() }
    }

    pub fn step(&mut self, line: &str) -> Outcome<()> {
        if let Some(sql) = line.strip_prefix("sql ") {
            return self.side.execute(&self.names["c"], sql);
        }
        let call = parse::call(line, &self.names)?;
        let outcome = self.side.call(&call.receiver, call.method, &call.arguments);
        let got = match (outcome, &call.expectation) {
            (Err(Problem::Sql(error)), Expectation::Error { kind, update_counts }) => {
                if !error.is(kind)? {
                    return fault(format!("another kind: {error}"));
                }
                let counts = error.update_counts.map_or(Datum::Null, |counts| {
                    Datum::List(counts.into_iter().map(Datum::Integer).collect())
                });
                return update_counts.as_ref().map_or(Ok(()), |wanted| compare(&counts, wanted));
            }
            (Err(problem), _) => return Err(problem),
            (Ok(got), Expectation::Error { .. }) => {
                return fault(format!("no error, got {}", shown(&got)));
            }
            (Ok(got), _) if matches!(call.method, "getConnection" | "getStatement") => {
                self.original(got)
            }
            (Ok(got), _) => got,
        };
        if let Expectation::Value(wanted) = &call.expectation {
            compare(&got, wanted)?;
        }
        if let Some(target) = call.target {
            self.names.insert(target.into(), got.clone());
        }
        if matches!(got, Datum::Object(..)) {
            self.objects.push(got);
        }
        Ok(())
    }

    /// Java gives back the very object that the case made; the library gives a second handle to it.
    fn original(&self, handle: Datum) -> Datum {
        let identity = |object| self.side.call(object, "identityHashCode", &[]).ok();
        let Some(wanted) = identity(&handle) else { return handle };
        let same = self.objects.iter().find(|object| identity(object).as_ref() == Some(&wanted));
        same.unwrap_or(&handle).clone()
    }
}

fn compare(got: &Datum, wanted: &Datum) -> Outcome<()> {
    if got == wanted { Ok(()) } else { fault(format!("got {}", shown(got))) }
}

fn shown(value: &Datum) -> String {
    value.to_string().chars().take(200).collect()
}
