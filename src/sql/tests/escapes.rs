use super::*;

#[test]
fn escapes_become_native_sql() {
    for (text, expected) in [
        ("{d '2024-2-9'}", "DATE '2024-02-09'"),
        ("{ T'1:2:3' }", "TIME '01:02:03'"),
        ("{ts '2024-02-29 23:59:58.1250'}", "TIMESTAMP '2024-02-29 23:59:58.125'"),
        ("FROM{oj a LEFT JOIN b ON c}WHERE", "FROM a LEFT JOIN b ON c WHERE"),
        ("{escape ''''}", "ESCAPE ''''"),
        ("{limit 2 OFFSET ?}", "LIMIT 2 OFFSET ?"),
        ("{fn abs(a.b -- c\n)}", "(a.b * sign(a.b))"),
        ("{fn locate(1 + 2, f(a, b))}", "find(f(a, b), (1 + 2))"),
        ("{fn position((a IN (1)) in b)}", "find(b, (a IN (1)))"),
        ("{fn other.thing(a, {fn now})}", "other.thing(a, Now)"),
        ("{fn extract(day from a)}", "DayOfMonth"),
        ("{fn length(octets)}", "Length(Characters)"),
        ("{fn length(a, octets)}", "Length(Octets)"),
        ("{fn timestampadd(sql_tsi_week, 1, a)}", "TimestampAdd(Week)"),
    ] {
        assert_eq!(part(text, SERVER).text, expected);
    }
}

#[test]
fn a_backslash_is_a_like_escape_under_either_rule() {
    assert_eq!(part(r"a {escape '\'}", SERVER).text, r"a ESCAPE '\'");
    assert_eq!(part(r"a {escape '\'}", BACKSLASHED).text, r"a ESCAPE '\\'");
    assert_eq!(part(r"a {escape '\\'}", BACKSLASHED).text, r"a ESCAPE '\\'");
}

#[test]
fn parameters_follow_their_arguments() {
    let found = part("SELECT ?, {fn locate({fn abs(?)}, ?)}, ?", SERVER);
    assert_eq!(parameters_of(&found), [0, 2, 1, 1, 3]);
}

#[test]
fn calls_know_their_routine_and_arguments() {
    for (text, native, parameters, arguments) in [
        ("{call s.p(?, f(1, 2))}", "CALL s.p(?, f(1, 2))", vec![0], vec!["?", "f(1, 2)"]),
        ("{ ?=CALL s.p( ? ) };", "SELECT s.p( ? )", vec![1], vec!["?"]),
        ("{call s.p}", "CALL s.p()", vec![], vec![]),
        ("call s.p(',')", "call s.p(',')", vec![], vec!["','"]),
    ] {
        let found = part(text, SERVER);
        let call = found.call.clone().unwrap();
        assert_eq!((found.text.0.as_str(), found.hint()), (native, Some(&Hint::Call)));
        assert_eq!(parameters_of(&found), parameters);
        assert_eq!((call.routine.sql.as_str(), call.routine.parts.len()), ("s.p", 2));
        assert_eq!(call.returns_value, native.starts_with("SELECT"));
        assert!(call.arguments.into_iter().map(|range| &found.text[range]).eq(arguments));
    }
}

#[test]
fn malformed_escapes_are_refused() {
    for (text, state, expected) in [
        ("a {fn abs(1)", "42000", "has no `}`, at line 1, column 3"),
        ("a }", "42000", "has no `{`"),
        ("{}", "42000", "unknown escape"),
        ("{fn abs(1, 2)}", "42000", "{fn ABS} takes 1 argument, not 2"),
        ("{fn abs(1}", "42000", "lacks a `)`"),
        ("{escape 'ab'}", "42000", "one character"),
        ("{limit -1}", "42000", "whole numbers"),
        ("{limit 1 offset}", "42000", "whole numbers"),
        ("a {call p}", "42000", "whole statement"),
        ("{call p} a", "42000", "nothing may follow"),
        ("{d ?}", "42000", "quoted date"),
        ("{d '2023-02-29'}", "22007", "'2023-02-29' is not a valid date"),
        ("{d '24-01-01'}", "22007", "valid date"),
        ("{t '23:59:60'}", "22007", "valid time"),
        ("{ts '2024-01-01'}", "22007", "valid timestamp"),
        ("{fn user()}", "0A000", "USER"),
    ] {
        let error = refusal(text);
        assert_eq!(error.sql_state(), state, "{text}");
        assert!(error.message().contains(expected), "{error}");
    }
}

#[test]
fn depth_and_growth_are_bounded() {
    let nested =
        |name: &str, depth| format!("{{fn {name}(").repeat(depth) + "1" + &")}".repeat(depth);
    assert_eq!(part(&nested("f", 64), SERVER).text, "f(".repeat(64) + "1" + &")".repeat(64));
    for (text, expected) in [(nested("f", 100_000), "nested"), (nested("abs", 60), "too much")] {
        let error = refusal(&text);
        assert_eq!(error.sql_state(), "54000");
        assert!(error.message().contains(expected), "{error}");
    }
}

#[test]
fn function_lists_leave_out_what_cannot_be_computed() {
    let names = Sample(SERVER, Blocks::Flat).function_names(FunctionGroup::System);
    assert_eq!(names, ["DATABASE", "IFNULL"]);
}
