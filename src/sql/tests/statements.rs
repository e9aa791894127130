use super::*;

fn texts(text: &str, lexis: Lexis, blocks: Blocks) -> Vec<String> {
    parse_with(text, lexis, blocks).unwrap().parts.into_iter().map(|part| part.text.0).collect()
}

fn assert_each_is_one_statement(statements: &[&str], lexis: Lexis, blocks: Blocks) {
    for statement in statements {
        let text = format!("{statement};; {statement}; SELECT ';'");
        assert_eq!(texts(&text, lexis, blocks), [statement, statement, "SELECT ';'"]);
    }
}

#[test]
fn flat_bodies_hold_their_semicolons() {
    let statements = [
        "BEGIN",
        "SELECT begin, end FROM t",
        "CREATE TEMP TRIGGER g UPDATE OF begin ON t BEGIN SELECT CASE 1 WHEN 1 THEN 2 END; \
         UPDATE t SET end = 1; END",
        "CREATE TRIGGER g AFTER UPDATE OF begin ON t EXECUTE FUNCTION f()",
        "CREATE OR REPLACE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT 1; SELECT 2; END",
        "CREATE PROCEDURE p() BEGIN ATOMIC END",
        "CREATE FUNCTION f() RETURNS int AS $$ BEGIN RETURN 1; END $$ LANGUAGE plpgsql",
        "CREATE RULE r AS ON INSERT TO t DO (SELECT 1; SELECT 2)",
    ];
    assert_each_is_one_statement(&statements, SERVER, Blocks::Flat);
}

#[test]
fn compound_statements_hold_their_semicolons() {
    let statements = [
        "BEGIN WORK",
        "DROP PROCEDURE IF EXISTS p",
        "BEGIN NOT ATOMIC SELECT begin, end, IF(a, 1, 2) FROM t FOR UPDATE; BEGIN END; END",
        "IF CASE WHEN a THEN 1 END THEN DO 1; ELSEIF b THEN BEGIN DO 2; END; ELSE DO 3; END IF",
        "CASE a WHEN 1 THEN DO 1; WHEN 2 THEN IF b THEN DO 2; END IF; END CASE",
        "FOR i IN 1..3 DO WHILE a DO DO REPEAT('a', 2); END WHILE; END FOR",
        "CREATE DEFINER=`a`@`%` PROCEDURE IF NOT EXISTS p(a INT) l: BEGIN \
         DECLARE EXIT HANDLER FOR SQLSTATE '23000', NOT FOUND BEGIN ROLLBACK; END; \
         DECLARE CONTINUE HANDLER FOR 1062 SET a = IF(a, 1, 2); \
         m:LOOP REPEAT DO 1; UNTIL a END REPEAT; END LOOP m; END l",
        "CREATE FUNCTION f() RETURNS CHAR(9) CHARACTER SET utf8 RETURN IF(1, 'a', 'b')",
        "CREATE FUNCTION f() RETURNS CHAR(9) CHARACTER SET utf8 BEGIN RETURN 'a'; END",
        "CREATE FUNCTION f RETURNS STRING SONAME 'f.so'",
        "CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW SET new.a = IF(1, 2, 3)",
        "CREATE TRIGGER g BEFORE UPDATE ON t FOR EACH ROW IF a THEN DO 1; END IF",
        "CREATE EVENT e ON SCHEDULE EVERY 1 DAY DO BEGIN DO 1; END",
        "SET STATEMENT sql_mode='' FOR BEGIN NOT ATOMIC DO 1; SET STATEMENT a=1 FOR IF 1 THEN DO 2; END IF; END",
        "SET STATEMENT a=1, b=2 FOR CREATE PROCEDURE p() COMMENT 'a' BEGIN DO 1; END",
        "CREATE FUNCTION f(a INT) RETURNS INT RETURN a IS NULL",
        "CREATE PROCEDURE p() SELECT 1 AS a",
    ];
    assert_each_is_one_statement(&statements, BACKSLASHED, Blocks::Compound);
}

#[test]
fn so_do_those_of_pl_sql() {
    let statements = [
        "BEGIN a := 1; EXCEPTION WHEN b THEN NULL; WHEN OTHERS THEN NULL; END",
        "DECLARE a INT; CURSOR c IS SELECT 1; BEGIN DECLARE b INT; BEGIN NULL; END; END",
        "DECLARE CONTINUE HANDLER FOR 1062 BEGIN NULL; END; BEGIN NULL; END",
        "BEGIN <<l>> WHILE a LOOP FOR i IN 1..2 LOOP NULL; END LOOP; END LOOP l; \
         IF a THEN NULL; ELSIF b THEN NULL; END IF; END",
        "CREATE PROCEDURE p AS x INT := 2; BEGIN SELECT x; END",
        "CREATE PROCEDURE p(a IN INT) SQL SECURITY INVOKER IS BEGIN NULL; END p",
        "CREATE FUNCTION f RETURN VARCHAR2(9) AS a INT; BEGIN RETURN 'a'; END",
        "CREATE FUNCTION f(a INT) RETURN INT IS BEGIN RETURN a; END",
        "CREATE PACKAGE k AS FUNCTION f RETURN INT; PROCEDURE p(a INT); END",
        "CREATE PACKAGE BODY k AS a INT; PROCEDURE q; FUNCTION f RETURN INT AS b INT; \
         BEGIN RETURN 1; END; BEGIN a := 1; END",
        "CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW DECLARE a INT; BEGIN :new.a := a; END",
    ];
    assert_each_is_one_statement(&statements, BACKSLASHED, Blocks::Compound);
}

#[test]
fn an_unknown_procedural_language_is_left_whole() {
    for block in ["BEGIN a; END;", "DECLARE @a INT; SELECT @a", "CREATE PROC p AS a; b"] {
        let found = texts(&format!("BEGIN TRAN; {block}"), Lexis::STANDARD, Blocks::Unknown);
        assert_eq!(found, ["BEGIN TRAN", block]);
    }
}
