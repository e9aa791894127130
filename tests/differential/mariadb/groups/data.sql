SELECT * FROM fruit ORDER BY id
SELECT name FROM fruit WHERE id > 99
SELECT fruit, SUM(amount) FROM sale GROUP BY fruit WITH ROLLUP
SELECT id, id, RANK() OVER (ORDER BY id DESC) AS place FROM fruit ORDER BY 1 OFFSET 1 ROWS FETCH FIRST 1 ROW ONLY
SELECT id FROM fruit EXCEPT SELECT fruit FROM sale
SELECT SQL_CALC_FOUND_ROWS id FROM fruit ORDER BY id LIMIT 1
SELECT FOUND_ROWS()
SELECT id FROM fruit WHERE id = 1 FOR UPDATE SKIP LOCKED
SELECT id FROM fruit WHERE id = 1 LOCK IN SHARE MODE
SELECT 18446744073709551615 AS big, 1.50 AS exact, 0.1e0 AS near, x'00ff' AS bytes, NULL AS absent, 'é😀' AS wide FROM DUAL
SELECT DATE '2031-07-03' AS d, TIME '09:30:00' AS t, TIMESTAMP '2031-07-03 09:30:00.25' AS ts
SELECT * FROM JSON_TABLE('[1, 2]', '$[*]' COLUMNS (n INT PATH '$')) AS j
SELECT amount FROM sale PROCEDURE ANALYSE()
SELECT name, stock INTO @name, @stock FROM fruit WHERE id = 1
SELECT id FROM fruit WHERE id > 99 INTO @none
SELECT @name, @stock := @stock + 1 AS more
VALUES (1, 'one'), (2, 'two')
WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 4) SELECT i FROM n
DO 1, @done := 2
[fails] SELECT * FROM absent
[fails] SELECT (SELECT id FROM fruit)
[fails] SELEC 1
INSERT INTO fruit (name) VALUES ('fig'), ('lime')
SELECT LAST_INSERT_ID(), ROW_COUNT()
INSERT sale SET fruit = 3, amount = 1
INSERT INTO sale () VALUES ()
INSERT INTO sale SELECT id, 1 FROM fruit WHERE id > 99
INSERT IGNORE INTO fruit VALUES (1, 'again', 0), (6, 'kiwi', 0)
SHOW WARNINGS
INSERT INTO fruit VALUES (6, 'kiwi', 3) ON DUPLICATE KEY UPDATE stock = VALUES(stock)
INSERT INTO fruit VALUES (6, 'kiwi', 3) ON DUPLICATE KEY UPDATE stock = 3
INSERT INTO fruit VALUES (7, 'date', 1) RETURNING id, UPPER(name)
INSERT IGNORE INTO fruit VALUES (7, 'date', 1) RETURNING id
[fails] INSERT INTO fruit VALUES (1, 'again', 0)
[fails] INSERT INTO fruit (name, stock) VALUES ('odd', '1x')
REPLACE INTO fruit VALUES (7, 'date', 2)
REPLACE INTO fruit SELECT 8, 'yuzu', 1
REPLACE INTO fruit VALUES (8, 'yuzu', 2) RETURNING stock
UPDATE fruit SET stock = stock ORDER BY id LIMIT 2
UPDATE LOW_PRIORITY IGNORE fruit SET stock = 1 WHERE id > 99
UPDATE fruit JOIN sale ON fruit = id SET stock = 5, amount = 8 WHERE id = 2
DELETE FROM sale WHERE amount > 99
DELETE FROM sale WHERE amount = 2 RETURNING fruit
DELETE FROM sale WHERE amount > 99 RETURNING *
DELETE sale FROM sale JOIN fruit ON fruit = id WHERE name = 'plum'
DELETE FROM sale USING sale, fruit WHERE fruit = id AND id > 99
[writes] SELECT * FROM sale INTO OUTFILE '$FOLDER/sale.txt' FIELDS TERMINATED BY ';'
SELECT '<row fruit="3" amount="11"/>' INTO DUMPFILE '$FOLDER/sale.xml'
LOAD DATA INFILE '$FOLDER/sale.txt' INTO TABLE sale FIELDS TERMINATED BY ';'
[alone] LOAD DATA LOCAL INFILE '$FOLDER/sale.txt' INTO TABLE sale FIELDS TERMINATED BY ';' (fruit, @n) SET amount = @n + 1
LOAD XML INFILE '$FOLDER/sale.xml' INTO TABLE sale
SELECT * FROM fruit LEFT JOIN sale ON fruit = id ORDER BY id, amount
TRUNCATE TABLE sale
