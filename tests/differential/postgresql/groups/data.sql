// Queries
SELECT * FROM fruit ORDER BY id
SELECT name FROM fruit WHERE id > 99
SELECT FROM fruit
SELECT DISTINCT ON (fruit) fruit, amount FROM sale ORDER BY fruit, amount FETCH FIRST 5 ROWS ONLY
SELECT fruit, sum(amount), rank() OVER (ORDER BY sum(amount)) FROM sale GROUP BY ROLLUP (fruit) ORDER BY 2
SELECT id, id, 1 + 1 FROM fruit ORDER BY 1 LIMIT 1 FOR UPDATE SKIP LOCKED
SELECT true AS yes, 9223372036854775807 AS big, 1.50 AS exact, 0.1::float8 AS near, '\x00ff'::bytea AS bytes, NULL AS absent, 'é😀' AS wide
SELECT date '2031-07-03' AS d, time '09:30:00.25' AS t, timestamp '2031-07-03 09:30:00' AS ts, interval '1 day 2 hours' AS i
SELECT date 'infinity' AS d, date '0044-03-15 BC' AS d
SELECT ARRAY[1, NULL] AS list, ROW(1, 'a b') AS pair, '{"a": 1}'::jsonb AS document, int4range(1, 3) AS span
SELECT B'101' AS bits, 'a0eebc99-0000-4000-8000-00000000000f'::uuid AS id
SELECT pg_sleep(0)
TABLE sale
VALUES (1, 'one'), (2, 'two')
WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n WHERE i < 4) SELECT i FROM n
SELECT id, date '2031-07-03' AS day INTO TEMP picked FROM fruit
EXPLAIN (COSTS OFF) SELECT * FROM sale
EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF, SUMMARY OFF) DELETE FROM picked WHERE id = 1
EXPLAIN (FORMAT JSON, COSTS OFF) UPDATE sale SET amount = 1
TABLE picked
[fails] SELECT * FROM absent
[fails] SELECT 1 / (id - 2) FROM fruit
[fails] SELEC 1

// Writes
INSERT INTO fruit VALUES (4, 'fig'), (5, 'lime')
INSERT INTO sale DEFAULT VALUES
INSERT INTO sale SELECT id, 1 FROM fruit WHERE id > 99
INSERT INTO fruit VALUES (6, 'kiwi') RETURNING id, upper(name)
INSERT INTO fruit VALUES (6, 'kiwi') ON CONFLICT DO NOTHING
INSERT INTO fruit VALUES (6, 'kiwi') ON CONFLICT DO NOTHING RETURNING id
INSERT INTO fruit VALUES (6, 'kiwi', 3) ON CONFLICT (id) DO UPDATE SET stock = excluded.stock
[fails] INSERT INTO fruit VALUES (1, 'again')
UPDATE fruit SET stock = amount FROM sale WHERE fruit = id AND id = 2
UPDATE fruit SET stock = 1 WHERE id > 99
UPDATE fruit SET stock = 1 WHERE id = 3 RETURNING *, date '2031-07-03' AS day
UPDATE fruit SET stock = 1 WHERE id > 99 RETURNING id
DELETE FROM sale USING fruit WHERE fruit = id AND name = 'pear'
DELETE FROM sale WHERE amount > 99
DELETE FROM sale WHERE amount = 2 RETURNING fruit
DELETE FROM sale WHERE amount > 99 RETURNING *
MERGE INTO fruit USING (VALUES (1, 'apple'), (7, 'date')) v (id, name) ON fruit.id = v.id
  WHEN MATCHED THEN UPDATE SET stock = 0 WHEN NOT MATCHED THEN INSERT VALUES (v.id, v.name)
MERGE INTO fruit USING sale ON false WHEN MATCHED THEN DELETE
WITH gone AS (DELETE FROM fruit WHERE id = 7 RETURNING name) SELECT name, date '2031-07-03' AS day FROM gone
WITH one AS (SELECT 1 AS n) INSERT INTO sale SELECT n, 30 FROM one
WITH one AS (SELECT 99 AS n) UPDATE sale SET amount = 1 FROM one WHERE fruit = n RETURNING n
COPY fruit TO '/dev/null' (FORMAT csv, DELIMITER ';')
COPY (SELECT 1 AS stdout) TO '/dev/null'
COPY sale FROM PROGRAM 'echo 3,9' (FORMAT csv)
SELECT * FROM fruit LEFT JOIN sale ON fruit = id ORDER BY id, amount
TRUNCATE picked RESTART IDENTITY

// Prepared statements and cursors
PREPARE by_id (int) AS SELECT name FROM fruit WHERE id = $1
PREPARE restock AS UPDATE fruit SET stock = $1 WHERE id < $2
PREPARE poll AS DELETE FROM sale WHERE amount > 99 RETURNING fruit
EXECUTE by_id (1)
EXECUTE by_id (99)
[writes] EXECUTE restock (5, 3)
[writes] EXECUTE restock (5, 0)
EXECUTE poll
DEALLOCATE by_id
DEALLOCATE PREPARE restock
DECLARE held SCROLL CURSOR WITH HOLD FOR SELECT id, name FROM fruit ORDER BY id
FETCH 2 FROM held
MOVE FORWARD 1 IN held
FETCH PRIOR FROM held
MOVE LAST IN held
FETCH held
CLOSE held
CLOSE ALL

// Routines
DO $$ BEGIN PERFORM 1; RAISE NOTICE 'one; two'; END $$
DO LANGUAGE plpgsql $body$ <<named>> BEGIN EXECUTE $$SELECT ';'$$; END named $body$
[fails] DO 'BEGIN RAISE EXCEPTION ''no'' USING ERRCODE = ''22012''; END'
CREATE PROCEDURE doubled(INOUT n int) LANGUAGE plpgsql AS $$ BEGIN n := n * 2; END $$
CREATE PROCEDURE committing() LANGUAGE plpgsql AS $$ BEGIN INSERT INTO sale VALUES (1, 50); COMMIT; END $$
CREATE PROCEDURE selling() BEGIN ATOMIC INSERT INTO sale VALUES (1, 60); DELETE FROM sale WHERE amount = 4; END
CREATE FUNCTION sign_of(n int) RETURNS text BEGIN ATOMIC SELECT 1; SELECT CASE WHEN n < 0 THEN '-' ELSE '+' END; END
CREATE OR REPLACE FUNCTION next_of(n int) RETURNS int RETURN n + 1
CALL doubled(4)
CALL doubled(n => 5)
[fails script] CALL committing()
CALL selling()
SELECT sign_of(-1), next_of(1)
SELECT * FROM sale ORDER BY 1, 2

// Spellings
select name from fruit where id = 1
SELECT*FROM fruit WHERE id=1
SELECT'a'AS"b"
SELECT(1)AS n
(SELECT 1 AS n)
((SELECT 2 AS n) UNION (VALUES (1))) ORDER BY 1
(TABLE picked)
values(1)
/* first; /* it's nested */ here */ SELECT 1 AS n
-- first; it's here?
  SELECT date '2031-07-03' AS day
SELECT 1 AS n;
SELECT 1 AS n;;
;SELECT 1 AS n
SELECT date '2031-07-03' AS day -- last; it's here
[ended] SELECT date '2031-07-03' AS day; -- last
SELECT 'a;b' AS "c;d", E'it\'s;' AS e, '\' AS f, $$?;'$$ AS g, $x$ $$; $x$ AS h, U&'\00e9' AS i, '{d ''x''}' AS j
SELECT 'two '
  'lines' AS joined
SELECT (ARRAY[1, 2, 3])[2:3] AS slice, 1 AS a$b$, 5 # 1 AS bits
// Prepared, a single question mark is a parameter without a value, and a double one is the operator.
[fails prepared] SELECT '{"a": 1}'::jsonb ? 'a' AS one, '{"a": 1}'::jsonb ?| ARRAY['b'] AS any
[fails plain] [fails script] SELECT '{"a": 1}'::jsonb ?? 'a' AS one
/* first */ insert into"sale"values(1,1)
-- first
  UPDATE"fruit"SET stock=3 WHERE id=1;
[ended] DELETE/**/FROM sale WHERE amount=1 RETURNING/**/fruit; /* last */

// JDBC has no way to carry the data of these.
[fails] COPY fruit TO STDOUT
[fails] COPY sale FROM STDIN
