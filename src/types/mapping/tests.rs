use super::*;
use crate::{FromSql, Result, SqlError, Struct, ToSql, Value, ValueRef, sql_data};

#[derive(Debug, PartialEq)]
struct Point {
    x: i32,
    y: Option<i32>,
}
sql_data!(Point = "plane.point" { x, y });

#[derive(Debug)]
struct Pixel {
    point: Point,
}
sql_data!(Pixel = "point" { ..point });

fn record(name: &str, attributes: impl IntoIterator<Item = Value>) -> Value {
    Struct::new(name, attributes.into_iter().collect()).unwrap().into()
}

fn point(name: &str) -> Value {
    record(name, [1.into(), Value::Null])
}

#[track_caller]
fn refused<T: std::fmt::Debug>(outcome: Result<T>, state: &str, words: &str) -> SqlError {
    let error = outcome.unwrap_err();
    assert!(error.sql_state() == state && error.message().contains(words), "{error:?}");
    error
}

#[test]
fn a_name_matches_with_or_without_its_schema() {
    for name in ["point", "PLANE.Point", "shop.plane.point", r#""plane"."point""#] {
        assert_eq!(Point::from_sql(point(name).as_ref()).unwrap(), Point { x: 1, y: None });
    }
    for name in ["space.point", "plane.dot", r#""plane.point""#] {
        refused(Point::from_sql(point(name).as_ref()), "07006", name);
    }
}

#[test]
fn the_closest_name_in_a_map_wins() {
    let (qualified, plain) = (std::any::type_name::<Point>(), std::any::type_name::<Pixel>());
    let mut map = TypeMap::new();
    map.insert::<Point>().insert::<Pixel>().insert_as::<Point>(r#""Point""#);
    map.insert_as::<Point>(r#""a.b"."c""d""#);
    assert_eq!(map.rust_name(Some("plane"), "point"), Some(qualified));
    assert_eq!(map.rust_name(Some("space"), "point"), Some(plain));
    assert_eq!(map.rust_name(Some("space"), "Point"), Some(qualified));
    assert_eq!(map.rust_name(Some("a.b"), "c\"d"), Some(qualified));
    assert_eq!(map.rust_name(Some("plane"), "line"), None);

    let copy = map.clone();
    map.insert_as::<Pixel>("PLANE.POINT");
    assert_eq!((map.iter().count(), map.rust_name(Some("plane"), "point")), (4, Some(plain)));
    assert!(map.remove("Point") && !map.remove("point"));
    assert_eq!(map.rust_name(Some("space"), "point"), None);
    assert_eq!(copy.rust_name(Some("plane"), "point"), Some(qualified));
}

#[test]
fn a_wrong_count_or_type_names_the_attribute() {
    let read = |values: Vec<Value>| Point::from_sql(record("point", values).as_ref());
    refused(read(vec![1.into()]), "07006", "point has 1 attribute, but");
    refused(read(vec![1.into(); 3]), "07006", "Point reads only 2");
    refused(read(vec![1.into(), "far".into()]), "22018", "attribute 2 of point");
    refused(read(vec![Value::Null; 2]), "22002", "attribute 1 of point");
    refused(Point::from_sql(ValueRef::Integer(1)), "22018", "plane.point");
    refused(Point::from_sql(ValueRef::Null), "22002", "Option");
}

/// It reads itself, and writes as many values as it is told.
#[derive(Debug)]
struct Faulty(usize);

impl SqlData for Faulty {
    const SQL_TYPE_NAME: &str = "faulty";
    const IS_DISTINCT: bool = true;

    fn read_sql(input: &mut SqlInput<'_>) -> Result<Self> {
        input.read_object()
    }

    fn write_sql(&self, output: &mut SqlOutput) -> Result<()> {
        (0..self.0).try_for_each(|_| output.write_null())
    }
}
sql_data!(impl Faulty as i32);

#[test]
fn a_distinct_type_writes_one_value() {
    refused(Faulty(0).to_sql(), "07006", "writes 0");
    refused(Faulty(2).to_sql(), "07006", "faulty is one value");
    assert!(Faulty(1).to_sql().unwrap().value().is_null());
}

struct Tree {
    branches: Vec<Tree>,
}
sql_data!(Tree = "tree" { branches });

#[test]
fn recursion_is_bounded_in_both_directions() {
    refused(Faulty::from_sql(ValueRef::Integer(1)), "54000", "faulty is nested more than 64");

    let leaf = || Tree { branches: Vec::new() };
    let mut tree = (0..100_000).fold(leaf(), |inner, _| Tree { branches: vec![inner] });
    refused(tree.to_sql(), "54000", "tree is nested");
    // Dropping it whole would overflow the stack.
    while let Some(inner) = tree.branches.pop() {
        tree = inner;
    }
    assert_eq!(tree.to_sql().unwrap().value().to_string(), r#"("{}")"#);
}

#[derive(Debug)]
struct Parcel(Mapped);

impl SqlData for Parcel {
    const SQL_TYPE_NAME: &str = "parcel";

    fn read_sql(input: &mut SqlInput<'_>) -> Result<Self> {
        input.read_mapped().map(Self)
    }

    fn write_sql(&self, output: &mut SqlOutput) -> Result<()> {
        output.write_object(self.0.downcast_ref::<Point>())
    }
}
sql_data!(impl Parcel);

struct Van {
    parcel: Parcel,
}
sql_data!(Van = "van" { parcel });

#[test]
fn a_map_reaches_through_typed_reads_and_ends_with_its_call() {
    let van = record("van", [record("parcel", [point("point")])]);
    let mut map = TypeMap::new();
    map.insert::<Van>().insert::<Point>();
    let Van { parcel } = map.apply(&van, None).unwrap().downcast().unwrap();
    assert_eq!(parcel.0.downcast_ref(), Some(&Point { x: 1, y: None }));
    refused(parcel.0.downcast::<Pixel>(), "07006", "tests::Point, so it is no");

    let Van { parcel } = Van::from_sql(van.as_ref()).unwrap();
    refused(parcel.0.downcast::<Point>(), "07006", "no entry for point");
}
