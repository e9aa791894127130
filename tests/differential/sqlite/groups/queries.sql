SELECT * FROM fruit ORDER BY id
SELECT name FROM fruit WHERE id > 99
SELECT DISTINCT fruit FROM sale ORDER BY 1 DESC LIMIT 1 OFFSET 1
SELECT f.name, sum(amount) AS sold FROM fruit f LEFT JOIN sale ON fruit = id GROUP BY 1 HAVING sold > 0
SELECT id, amount FROM sale FULL JOIN fruit ON fruit = id ORDER BY 1, 2
SELECT id FROM fruit EXCEPT SELECT fruit FROM sale UNION ALL SELECT 9
SELECT amount, sum(amount) FILTER (WHERE amount > 2) OVER w AS running FROM sale WINDOW w AS (ORDER BY amount)
SELECT id FROM fruit INDEXED BY sqlite_autoindex_fruit_1 WHERE name = 'pear'
SELECT id, id, name AS id FROM fruit NOT INDEXED ORDER BY stock NULLS LAST
SELECT key, value FROM json_each('{"a": 1, "b": 2}')
SELECT '{"a": [5]}' ->> '$.a[0]' AS picked
SELECT 9223372036854775807 AS big, 0.5 AS half, x'00ff' AS bytes, NULL AS absent, '' AS blank, 'é😀' AS wide
SELECT 1700000000.123456 = 1700000000.123456 AS same, 2.5e10 AS large
SELECT 1 AS mixed UNION ALL SELECT 'two' UNION ALL SELECT 3.5
SELECT count(*), max(id) + 1 FROM fruit
SELECT stock * 1.5 FROM fruit ORDER BY id
SELECT 1 AS "a.b"
VALUES (1, 'one'), (2, 'two')
WITH few AS MATERIALIZED (SELECT id FROM fruit WHERE id < 3) SELECT * FROM few
WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n WHERE i < 4) SELECT i FROM n
EXPLAIN SELECT name FROM fruit WHERE id = 1
EXPLAIN DELETE FROM sale
EXPLAIN QUERY PLAN SELECT * FROM fruit WHERE name = 'pear'
EXPLAIN QUERY PLAN UPDATE fruit SET stock = 1 WHERE id = 1
EXPLAIN CREATE TRIGGER unmade AFTER INSERT ON sale BEGIN SELECT 1; SELECT 2; END
SELECT count(*) AS n FROM sale
[fails] SELECT * FROM absent
[fails] SELECT abs(-9223372036854775807 - 1)
[fails] SELEC 1
