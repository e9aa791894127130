//! The Coffee Break example prints what it should.

#[allow(dead_code, reason = "its main is the example's")]
#[path = "../../../examples/coffee_break/main.rs"]
mod example;

use odbridge::Result;

use crate::support::Database;

on_all!(the_journey_is_the_same_everywhere);

const JOURNEY: &str = "\
Tables: 2 suppliers and 4 coffees.
Query: Highland Co-op sends Antigua at 7.90, Yirgacheffe at 10.40
Query: Harbour Beans sends Mocha at 9.50, Santos at 6.20
Prepared statement: the week's sales came to 1502.20.
Savepoint: Mocha at 11.88 would be too dear, so it stays at 9.50.
Savepoint: Santos goes up to 7.75.
Large objects: a story of 72000 characters has \"roast\" at 7, and its photo has 100000 bytes.
JdbcRowSet: Yirgacheffe, last of 4, now costs 9.99.
CachedRowSet: the shop counted 40 bags of Antigua, while the office sold 5.
CachedRowSet: 35 are in stock.
JoinRowSet: from Hamburg come Mocha, Santos.
FilteredRowSet: under 8 are Antigua, Santos; a dearer one is refused with 44000.
WebRowSet: the price list came back with Kona, and the menu has 5 coffees.
";

fn the_journey_is_the_same_everywhere(db: &Database) -> Result<()> {
    let call = "Procedure: Mocha comes from Harbour Beans, and 3 more bags make 33.\n";
    let expected = JOURNEY.to_owned() + db.pick("Procedure: this database has none.\n", call, call);
    for _ in 0..2 {
        let mut printed = String::new();
        example::journey(&db.url.text(), &mut |line| printed += &(line + "\n"))?;
        assert_eq!(printed, expected);
    }
    Ok(())
}
