//! Reading rows does not allocate. The drivers' own `malloc` calls are not counted.
#![allow(unsafe_code, reason = "an allocator and the C ABI need it")]

#[macro_use]
#[allow(dead_code, unused_imports, unused_macros, reason = "it serves the larger suite too")]
#[path = "databases/support/mod.rs"]
mod support;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;

use odbridge::{Connection, Date, Result, ResultSet};
use support::Database;

on_all!(next_and_getters_allocate_nothing, allocations_do_not_grow_with_the_rows);
#[cfg(feature = "capi")]
on_all!(the_c_functions_allocate_nothing);
#[cfg(feature = "arrow")]
on_all!(arrow_allocates_by_the_batch);

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: the system's allocator does the work. The default `realloc` goes through `alloc`.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(start, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations(work: impl FnOnce() -> Result<()>) -> Result<usize> {
    let before = ALLOCATIONS.get();
    work().map(|()| ALLOCATIONS.get() - before)
}

#[test]
fn the_allocator_counts() {
    let work = || {
        black_box(Box::new(1));
        Ok(())
    };
    assert_eq!(allocations(work).unwrap(), 1);
}

const QUERY: &str = "SELECT id, ratio, price, name, day, clock, stamp, absent, data FROM t";
/// Few enough to be in the first block.
const FEW: usize = 10;

fn table(db: &Database, rows: usize) -> Connection {
    let digits: Vec<_> = (0..10).map(|digit| format!("({digit})")).collect();
    let blob = db.pick("X'00FF'", "'\\x00ff'", "X'00FF'");
    db.set_up(&[
        "CREATE TABLE digits (d INTEGER)",
        &format!("INSERT INTO digits VALUES {}", digits.join(",")),
        "CREATE TABLE t (id BIGINT, ratio DOUBLE PRECISION, price DECIMAL(10,2), \
         name VARCHAR(20), day DATE, clock TIME, stamp $TIMESTAMP, absent INTEGER, data $BLOB)",
        &format!(
            "INSERT INTO t SELECT id, 0.5, 7.9, 'Café', '2024-02-29', '23:59:58', \
             '2024-02-29 23:59:58.125', NULL, {blob} FROM (SELECT a.d + 10 * b.d + 100 * c.d \
             + 1000 * d.d + 10000 * e.d AS id FROM digits a, digits b, digits c, digits d, \
             digits e) ids WHERE id < {rows}"
        ),
    ])
}

fn read_row(rows: &ResultSet) -> Result<()> {
    macro_rules! both_ways {
        ($($getter:ident $(<$type:ty>)? ($index:literal, $label:literal) == $value:expr;)*) => {$(
            assert_eq!(rows.$getter$(::<$type>)?($index)?, $value);
            assert_eq!(rows.$getter$(::<$type>)?($label)?, $value);
        )*};
    }
    let day = Date::constant(2024, 2, 29);
    both_ways! {
        get_long(1, "ID") == i64::from(rows.get_int(1)?);
        get_double(2, "ratio") == 0.5;
        get_float(2, "ratio") == 0.5;
        get_double(3, "price") == 7.9;
        get_short(3, "price") == 7;
        get_byte(3, "price") == 7;
        get_boolean(3, "price") == true;
        get_string(3, "price") == Some("7.90".into());
        get_string(4, "name") == Some("Café".into());
        get<&str>(4, "Name") == "Café";
        get_date(5, "day") == Some(day);
        get_time(6, "clock") == Some(odbridge::Time::constant(23, 59, 58, 0));
        get_timestamp(7, "stamp") == Some(day.at(23, 59, 58, 125_000_000));
        get_bytes(9, "data") == Some([0, 255][..].into());
        get<Option<i32>>(8, "absent") == None;
    }
    assert!(rows.was_null()?);
    Ok(())
}

fn next_and_getters_allocate_nothing(db: &Database) -> Result<()> {
    let mut rows = table(db, FEW).query(QUERY, ())?;
    let count = allocations(|| {
        (0..FEW).try_for_each(|_| {
            assert!(rows.next()?);
            read_row(&rows)
        })
    });
    assert_eq!(count?, 0);
    Ok(())
}

/// The allocations of running and reading a query for 5,000 rows, and one for 50,000.
fn few_and_many(db: &Database, read: fn(ResultSet) -> Result<usize>) -> Result<[usize; 2]> {
    let connection = table(db, 50_000);
    let count = |rows: usize| {
        let sql = format!("{QUERY} WHERE id < {rows}");
        allocations(|| read(connection.query(&sql, ())?).map(|read| assert_eq!(read, rows)))
    };
    Ok([count(5_000)?, count(50_000)?])
}

fn allocations_do_not_grow_with_the_rows(db: &Database) -> Result<()> {
    let [few, many] = few_and_many(db, |mut rows| {
        let mut count = 0;
        while rows.next()? {
            read_row(&rows)?;
            count += 1;
        }
        Ok(count)
    })?;
    assert!(many <= few, "{few} allocations for 5,000 rows, and {many} for 50,000");
    Ok(())
}

#[cfg(feature = "arrow")]
fn arrow_allocates_by_the_batch(db: &Database) -> Result<()> {
    let [few, many] = few_and_many(db, |rows| {
        Ok(rows.into_arrow()?.map(|batch| batch.unwrap().num_rows()).sum())
    })?;
    // Each of a dozen buffers doubles up to four times more.
    assert!(many <= few + 60, "{few} allocations for 5,000 rows, and {many} for 50,000");
    Ok(())
}

#[cfg(feature = "capi")]
fn the_c_functions_allocate_nothing(db: &Database) -> Result<()> {
    use std::ffi::{CStr, CString};
    use std::mem::MaybeUninit;

    use odbridge::capi::*;

    fn text(text: &CStr) -> Text {
        // SAFETY: each text below outlives the call that it is given to.
        unsafe { Text::new(text.as_ptr()) }
    }
    fn answer<T>(call: impl FnOnce(Out<T>) -> odbridge_status) -> T {
        let mut place = MaybeUninit::uninit();
        // SAFETY: the place outlives the call.
        assert_eq!(call(unsafe { Out::new(place.as_mut_ptr()) }), ODBRIDGE_OK);
        // SAFETY: a call that succeeds stores its result.
        unsafe { place.assume_init() }
    }

    table(db, FEW);
    let (url, sql) = (CString::new(db.url.text()).unwrap(), CString::new(QUERY).unwrap());
    // SAFETY: NULL is allowed.
    let none = || unsafe { Text::new(std::ptr::null()) };
    let connection = answer(|out| odbridge_connect(text(&url), none(), none(), out, Out::NULL));
    let statement = answer(|out| odbridge_connection_create_statement(connection, out, Out::NULL));
    let rows =
        answer(|out| odbridge_statement_execute_query(statement, text(&sql), out, Out::NULL));

    macro_rules! both_ways {
        ($by_index:ident $index:literal, $by_label:ident $label:literal $(, $length:expr)?) => {[
            answer(|out| $by_index(rows, $index, out, $($length,)? Out::NULL)),
            answer(|out| $by_label(rows, text($label), out, $($length,)? Out::NULL)),
        ]};
    }
    let count = allocations(|| {
        for _ in 0..FEW {
            assert!(answer(|out| odbridge_result_set_next(rows, out, Out::NULL)));
            let [id, same] = both_ways!(
                odbridge_result_set_get_long 1, odbridge_result_set_get_long_by_label c"id");
            assert_eq!(id, same);
            let whole = both_ways!(
                odbridge_result_set_get_int 3, odbridge_result_set_get_int_by_label c"price");
            assert_eq!(whole, [7; 2]);
            let ratios = both_ways!(
                odbridge_result_set_get_double 2, odbridge_result_set_get_double_by_label c"ratio");
            assert_eq!(ratios, [0.5; 2]);
            let days = both_ways!(
                odbridge_result_set_get_date 5, odbridge_result_set_get_date_by_label c"day");
            assert_eq!(days.map(|date| date.day), [29; 2]);
            let times = both_ways!(
                odbridge_result_set_get_time 6, odbridge_result_set_get_time_by_label c"clock");
            assert_eq!(times.map(|time| time.second), [58; 2]);
            let stamps = both_ways!(odbridge_result_set_get_timestamp 7,
                odbridge_result_set_get_timestamp_by_label c"stamp");
            assert_eq!(stamps.map(|stamp| stamp.nanosecond), [125_000_000; 2]);
            let names = both_ways!(odbridge_result_set_get_string 4,
                odbridge_result_set_get_string_by_label c"name", Out::NULL);
            let prices = both_ways!(odbridge_result_set_get_big_decimal 3,
                odbridge_result_set_get_big_decimal_by_label c"price", Out::NULL);
            // SAFETY: the text ends with a NUL, and lasts until the cursor moves.
            let read = |start| unsafe { CStr::from_ptr(start) };
            assert_eq!((names.map(read), prices.map(read)), ([c"Café"; 2], [c"7.90"; 2]));
        }
        Ok(())
    });
    odbridge_result_set_free(rows);
    odbridge_statement_free(statement);
    odbridge_connection_free(connection);
    assert_eq!(count?, 0);
    Ok(())
}
