//! The example of an order service.

#[allow(dead_code, reason = "its main is the example's")]
#[path = "../../examples/order_service.rs"]
mod example;

use std::thread;

use example::{Outcome, add_customer, open_shop, place_order, report, rush};
use odbridge::jiff::Timestamp;
use odbridge::{BigDecimal, ErrorKind, Result};

use crate::support::{Database, wait_until};

on!([postgresql]:
    a_rush_sells_the_stock_once,
    an_order_that_loses_a_conflict_is_repeated,
    a_refused_order_leaves_nothing,
);

fn stock(db: &Database) -> Result<Vec<i32>> {
    db.connect().query_all("SELECT units FROM stock ORDER BY item", ())
}

fn a_rush_sells_the_stock_once(db: &Database) -> Result<()> {
    let opened = Timestamp::now();
    let pool = open_shop(&db.url.text())?;
    let outcomes = rush(&pool, [add_customer(&pool, "O'Brien")?, add_customer(&pool, "Zoë 🦀")?])?;

    let (mut placed, mut refused) = (Vec::new(), Vec::new());
    for outcome in outcomes {
        match outcome {
            Outcome::Placed(order) => placed.push(order),
            other => refused.push(other),
        }
    }
    placed.sort_unstable();
    assert_eq!(placed, db.connect().query_all::<i64>("SELECT id FROM orders ORDER BY id", ())?);
    assert_eq!(refused, [(); 3].map(|()| Outcome::SoldOut("Café ☕".into())));
    assert_eq!(stock(db)?, [0, 85]);

    let rows = report(&pool, opened)?;
    assert_eq!(Vec::from_iter(rows.iter().map(|row| &row.0)), ["O'Brien", "Zoë 🦀"]);
    assert_eq!(rows.iter().map(|row| row.1).sum::<i64>(), 5);
    assert_eq!(rows.iter().map(|row| &row.2).sum::<BigDecimal>().to_string(), "80.50");
    assert!(rows.iter().all(|row| (opened..Timestamp::now()).contains(&row.3)));
    assert_eq!(report(&pool, Timestamp::now())?, []);
    Ok(())
}

fn an_order_that_loses_a_conflict_is_repeated(db: &Database) -> Result<()> {
    let pool = open_shop(&db.url.text())?;
    let customer = add_customer(&pool, "Ada")?;
    let (rival, observer) = (db.connect().transaction()?, db.connect());
    rival.execute("UPDATE stock SET units = 50 WHERE item = 'Filter'", ())?;

    let buyer = thread::spawn(move || place_order(&pool, customer, &[("Filter", 3)]));
    let waiting = "SELECT COUNT(*) FROM pg_stat_activity
                   WHERE datname = current_database() AND wait_event_type = 'Lock'";
    wait_until("the order waits", || observer.query_one::<i64>(waiting, ()).unwrap() == 1);
    rival.commit()?;

    // The first attempt used up key 1.
    assert_eq!(buyer.join().unwrap()?, Outcome::Placed(2));
    assert_eq!(stock(db)?, [10, 47]);
    Ok(())
}

fn a_refused_order_leaves_nothing(db: &Database) -> Result<()> {
    let pool = open_shop(&db.url.text())?;
    let ada = add_customer(&pool, "Ada")?;
    let twin = add_customer(&pool, "Ada").unwrap_err();
    assert_eq!(twin.kind(), ErrorKind::IntegrityConstraintViolation);

    assert_eq!(place_order(&pool, ada + 9, &[("Filter", 1)])?, Outcome::UnknownCustomer);
    assert_eq!(place_order(&pool, ada, &[])?, Outcome::BadLines);
    for (line, expected) in [
        (("Café ☕", 11), Outcome::SoldOut("Café ☕".into())),
        (("Tea", 1), Outcome::UnknownItem("Tea".into())),
        (("Café ☕", -1), Outcome::BadLines),
        (("Filter", 1), Outcome::BadLines),
        (("a\0b", 1), Outcome::BadLines),
    ] {
        assert_eq!(place_order(&pool, ada, &[("Filter", 1), line])?, expected, "{line:?}");
    }
    assert_eq!(stock(db)?, [10, 100]);
    assert_eq!(db.connect().query_one::<i64>("SELECT COUNT(*) FROM orders", ())?, 0);
    Ok(())
}
