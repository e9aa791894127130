CREATE TABLE crate (id INTEGER PRIMARY KEY AUTOINCREMENT, size INT, twice INT AS (size * 2)) STRICT
CREATE TABLE IF NOT EXISTS crate (other)
[fails] CREATE TABLE crate (other)
CREATE TEMP TABLE note (word TEXT PRIMARY KEY ON CONFLICT IGNORE) WITHOUT ROWID
CREATE TABLE copied AS SELECT id, name FROM fruit
ALTER TABLE copied ADD COLUMN origin TEXT DEFAULT 'a;b'
ALTER TABLE copied RENAME COLUMN origin TO source
SELECT * FROM copied
ALTER TABLE copied DROP COLUMN source
SELECT * FROM copied
ALTER TABLE copied RENAME TO spare
CREATE INDEX by_amount ON sale (amount DESC) WHERE amount > 1
CREATE UNIQUE INDEX IF NOT EXISTS by_lower ON fruit (lower(name))
CREATE VIEW stocked (label) AS SELECT name FROM fruit WHERE stock > 0
CREATE TRIGGER on_sale AFTER INSERT ON sale FOR EACH ROW BEGIN
  UPDATE fruit SET stock = CASE WHEN stock IS NULL THEN 0 ELSE stock - new.amount END WHERE id = new.fruit;
  INSERT INTO crate (size) VALUES (new.amount); -- not the END; yet
  END
CREATE TEMP TRIGGER guard BEFORE DELETE ON fruit WHEN old.id = 3 BEGIN SELECT RAISE(ABORT, 'kept; END'); END;
create trigger if not exists through instead of insert on stocked begin insert into fruit (name, stock) values (new.label, 1); end
INSERT INTO sale VALUES (1, 3)
INSERT INTO stocked VALUES ('fig')
[fails] DELETE FROM fruit WHERE id = 3
SELECT * FROM stocked, crate
SELECT name, sql FROM sqlite_schema ORDER BY name
ANALYZE
ANALYZE main.sale
SELECT * FROM sqlite_stat1 ORDER BY 1, 2
REINDEX
REINDEX by_amount
CREATE VIRTUAL TABLE page USING fts5(body, tokenize = 'porter')
INSERT INTO page VALUES ('ripe pears'), ('green apples')
SELECT rowid, highlight(page, 0, '<', '>') AS hit FROM page WHERE page MATCH 'pear' ORDER BY rank
INSERT INTO page (page) VALUES ('optimize')
DELETE FROM page WHERE rowid = 1
CREATE VIRTUAL TABLE box USING rtree(id, low, high)
INSERT INTO box VALUES (1, 0.5, 2.5)
SELECT * FROM box WHERE low < 1
DROP TABLE box
DROP TRIGGER on_sale
DROP VIEW stocked
DROP INDEX by_amount
DROP TABLE IF EXISTS absent
DROP TABLE spare
ATTACH DATABASE '$FOLDER/other.db' AS other
ATTACH ':memory:' AS scratch
CREATE TABLE other.kept AS SELECT name FROM fruit
SELECT * FROM other.kept ORDER BY 1
DETACH DATABASE other
DETACH scratch
VACUUM
VACUUM main
VACUUM INTO '$FOLDER/copy.db'
