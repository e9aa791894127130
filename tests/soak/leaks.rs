//! Compares what the process holds after a tenth of a run and at its end.

use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use odbridge::Result;

use crate::gauges::Holdings;
use crate::support::{Database, PATIENCE};
use crate::workload::{self, Statements};

/// Room for buffers that happen to be larger at the end. One lost allocation in each thousand
/// statements, or in each ten connections, is more.
const RUST_SLACK: isize = 16 << 10;
/// Room for a driver's caches and for `malloc`'s.
const DRIVER_SLACK: isize = 1 << 20;

pub fn statements(db: &Database, count: usize) -> Result<()> {
    let mut workload = Statements::new(db)?;
    let mut rounds = 0..;
    check(count, || workload.round(rounds.next().unwrap_or_default()))
}

pub fn connections(db: &Database, count: usize) -> Result<()> {
    db.with_numbers(0..100);
    check(count, || workload::connections(db))
}

/// `round` says how much of `count` it did.
fn check(count: usize, mut round: impl FnMut() -> Result<usize>) -> Result<()> {
    let (start, mut done) = (Instant::now(), 0);
    let mut run_until = |goal: usize| -> Result<Holdings> {
        while done < goal {
            done += round()?;
        }
        Ok(at_rest())
    };
    let warm = run_until(count / 10)?;
    run_until(count)?;
    let mut growth = Holdings::now().since(warm);
    // Workers free an abandoned connection, and end, a little later.
    let end = Instant::now();
    while !excesses(growth).is_empty() && end.elapsed() < PATIENCE {
        growth = at_rest().since(warm);
    }
    println!("{done} in {:.0?}, gaining {growth:?}", end - start);
    assert_eq!(excesses(growth), [""; 0]);
    Ok(())
}

fn at_rest() -> Holdings {
    thread::sleep(Duration::from_millis(100));
    Holdings::now()
}

fn excesses(growth: Holdings) -> Vec<&'static str> {
    let all = [
        ("handles", growth.handles > 0),
        ("threads", growth.threads > 0),
        ("descriptors", growth.descriptors > 0),
        ("our memory", growth.rust_bytes > RUST_SLACK),
        ("the driver's memory", growth.driver_bytes > DRIVER_SLACK),
    ];
    all.into_iter().filter_map(|(name, exceeds)| exceeds.then_some(name)).collect()
}

/// Holds on to something of each kind.
pub fn are_noticed(db: &Database) -> Result<()> {
    let before = at_rest();
    let connections = Vec::from_iter((0..100).map(|_| db.connect()));
    let ours = std::hint::black_box(vec![1_u8; 2 * RUST_SLACK as usize]);
    let (keep, wait) = mpsc::channel::<()>();
    let waiting = thread::spawn(move || wait.recv());
    assert_eq!(excesses(Holdings::now().since(before)).len(), 5);
    drop((connections, ours, keep));
    waiting.join().unwrap().unwrap_err();
    Ok(())
}
