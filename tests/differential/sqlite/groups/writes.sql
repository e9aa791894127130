INSERT INTO fruit (name) VALUES ('fig'), ('lime')
SELECT changes() AS changed, last_insert_rowid() AS id
INSERT INTO sale DEFAULT VALUES
INSERT INTO sale SELECT id, 1 FROM fruit WHERE id > 3
INSERT INTO sale SELECT id, 1 FROM fruit WHERE id > 99
INSERT OR IGNORE INTO fruit (name) VALUES ('fig'), ('date')
INSERT OR REPLACE INTO fruit VALUES (3, 'damson', 1)
[fails] INSERT OR FAIL INTO fruit (name) VALUES ('kiwi'), ('fig')
[fails] INSERT OR ABORT INTO fruit (name) VALUES ('yuzu'), ('fig')
[fails] INSERT INTO sale VALUES (99, 1)
[fails] INSERT INTO sale VALUES (1, -1) RETURNING amount
REPLACE INTO fruit VALUES (3, 'plum', 2)
REPLACE INTO fruit VALUES (3, 'plum', 3) RETURNING stock
INSERT INTO fruit (name) VALUES ('fig') ON CONFLICT DO NOTHING
INSERT INTO fruit (name) VALUES ('fig') ON CONFLICT DO NOTHING RETURNING id
INSERT INTO fruit (name, stock) VALUES ('fig', 5) ON CONFLICT (name) DO UPDATE SET stock = stock + excluded.stock
INSERT INTO fruit (name) VALUES ('lemon'), ('melon') RETURNING id, upper(name) AS loud
UPDATE fruit SET stock = 1 WHERE id < 3
UPDATE fruit SET stock = 1 WHERE id > 99
UPDATE OR IGNORE fruit SET name = 'fig' WHERE id = 1
UPDATE fruit SET (name, stock) = ('quince', 8) WHERE id = 2 RETURNING *
UPDATE fruit SET stock = 0 WHERE id > 99 RETURNING id
UPDATE fruit SET stock = sold FROM (SELECT fruit, sum(amount) AS sold FROM sale GROUP BY 1) WHERE fruit = id
WITH one AS (SELECT 1 AS n) INSERT INTO sale SELECT n, 30 FROM one
WITH one AS (SELECT 1 AS n) UPDATE sale SET amount = amount + 1 WHERE fruit IN one
WITH one AS (SELECT 31 AS n) DELETE FROM sale WHERE amount IN one
WITH one AS (SELECT 5 AS n) DELETE FROM sale WHERE amount IN one RETURNING fruit
DELETE FROM sale WHERE amount > 99
DELETE FROM sale WHERE amount > 99 RETURNING *
DELETE FROM sale WHERE fruit = 2 RETURNING amount
DELETE FROM sale ORDER BY amount DESC LIMIT 1
SELECT * FROM sale ORDER BY 1, 2
DELETE FROM sale
SELECT * FROM fruit ORDER BY id
