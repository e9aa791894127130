CREATE SCHEMA shop CREATE TABLE shelf (n int) CREATE VIEW shelves AS TABLE shelf
ALTER SCHEMA shop RENAME TO store
DROP SCHEMA store CASCADE
CREATE TABLE crate (id int GENERATED ALWAYS AS IDENTITY, size int, twice int GENERATED ALWAYS AS (size * 2) STORED)
CREATE UNLOGGED TABLE copied AS SELECT id, name FROM fruit
CREATE TABLE ranged (n int) PARTITION BY RANGE (n)
CREATE TABLE ranged_low PARTITION OF ranged FOR VALUES FROM (MINVALUE) TO (10)
ALTER TABLE ranged DETACH PARTITION ranged_low
SELECT * FROM copied
ALTER TABLE copied ADD origin text DEFAULT 'a;b', DROP name
SELECT * FROM copied
COMMENT ON TABLE copied IS 'it''s; a copy'
[fails] SECURITY LABEL ON TABLE copied IS 'no provider is loaded'
CREATE INDEX by_amount ON sale (amount) WHERE amount > 1
[alone] CREATE UNIQUE INDEX CONCURRENTLY by_id ON copied (id)
ALTER INDEX by_amount SET (fillfactor = 80)
REINDEX TABLE sale
[alone] REINDEX INDEX CONCURRENTLY by_amount
CLUSTER fruit USING fruit_pkey
ANALYZE fruit (name)
[alone] VACUUM (ANALYZE) sale
DROP INDEX by_amount
CREATE STATISTICS together ON fruit, amount FROM sale
ALTER STATISTICS together SET STATISTICS 10
DROP STATISTICS together
CREATE VIEW stocked AS SELECT id, name FROM fruit WHERE stock > 0
ALTER VIEW stocked RENAME COLUMN name TO label
CREATE RULE redirected AS ON INSERT TO stocked DO INSTEAD (INSERT INTO crate (size) VALUES (1); INSERT INTO crate (size) VALUES (2))
INSERT INTO stocked VALUES (9, 'fig')
ALTER RULE redirected ON stocked RENAME TO diverted
DROP RULE diverted ON stocked
DROP VIEW stocked
CREATE MATERIALIZED VIEW totals AS SELECT sum(twice) FROM crate
ALTER MATERIALIZED VIEW totals RENAME sum TO total
REFRESH MATERIALIZED VIEW totals
TABLE totals
DROP MATERIALIZED VIEW totals
CREATE SEQUENCE ticket START 5
ALTER SEQUENCE ticket INCREMENT 2
SELECT nextval('ticket'), date '2031-07-03' AS day
SELECT currval('ticket')
DROP SEQUENCE ticket
CREATE POLICY visible ON fruit USING (stock > 0)
ALTER POLICY visible ON fruit USING (true)
DROP POLICY visible ON fruit
CREATE FUNCTION unchanged() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NEW; END $$
CREATE TRIGGER watching BEFORE INSERT ON sale FOR EACH ROW EXECUTE FUNCTION unchanged()
ALTER TRIGGER watching ON sale RENAME TO looking
DROP TRIGGER looking ON sale
CREATE FUNCTION noticed() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN RAISE NOTICE '%', tg_tag; END $$
CREATE EVENT TRIGGER on_change ON ddl_command_end EXECUTE FUNCTION noticed()
DROP TABLE IF EXISTS copied, ranged, absent
ALTER EVENT TRIGGER on_change DISABLE
DROP EVENT TRIGGER on_change

// Types
CREATE TYPE mood AS ENUM ('low', 'high')
CREATE TYPE pair AS (a int, b text)
ALTER TYPE mood ADD VALUE 'even' BEFORE 'high'
CREATE CAST (mood AS pair) WITH INOUT
DROP CAST (mood AS pair)
DROP TYPE mood, pair
CREATE DOMAIN positive AS int CHECK (VALUE > 0)
ALTER DOMAIN positive SET DEFAULT 1
DROP DOMAIN positive
CREATE COLLATION bytewise (locale = 'C')
ALTER COLLATION bytewise RENAME TO raw
DROP COLLATION raw
CREATE CONVERSION widening FOR 'LATIN1' TO 'UTF8' FROM iso8859_1_to_utf8
ALTER CONVERSION widening RENAME TO wider
DROP CONVERSION wider

// Routines and operators
CREATE FUNCTION added(int, int) RETURNS int LANGUAGE sql AS 'SELECT $1 + $2;'
ALTER FUNCTION added IMMUTABLE
ALTER ROUTINE added COST 2
CREATE AGGREGATE total(int) (sfunc = added, stype = int, initcond = '0')
ALTER AGGREGATE total(int) RENAME TO summed
DROP AGGREGATE summed(int)
CREATE OPERATOR <+> (leftarg = int, rightarg = int, function = added)
SELECT 1 <+> 2 AS three
ALTER OPERATOR <+> (int, int) OWNER TO CURRENT_USER
DROP OPERATOR <+> (int, int)
DROP ROUTINE added
DROP FUNCTION unchanged(), noticed()
CREATE PROCEDURE idle() LANGUAGE sql AS ''
ALTER PROCEDURE idle SECURITY DEFINER
DROP PROCEDURE idle
CREATE ACCESS METHOD tree TYPE INDEX HANDLER bthandler
CREATE OPERATOR FAMILY numbers USING tree
CREATE OPERATOR CLASS integers FOR TYPE int USING tree FAMILY numbers AS OPERATOR 1 <, FUNCTION 1 btint4cmp(int, int)
ALTER OPERATOR FAMILY numbers USING tree ADD OPERATOR 1 < (int, bigint)
ALTER OPERATOR CLASS integers USING tree RENAME TO wholes
DROP OPERATOR CLASS wholes USING tree
DROP OPERATOR FAMILY numbers USING tree
DROP ACCESS METHOD tree
CREATE LANGUAGE twin HANDLER plpgsql_call_handler
ALTER LANGUAGE twin RENAME TO sibling
CREATE TRANSFORM FOR int LANGUAGE sibling (TO SQL WITH FUNCTION int4recv(internal))
DROP TRANSFORM FOR int LANGUAGE sibling
DROP LANGUAGE sibling

// Text search
CREATE TEXT SEARCH PARSER cutter (start = prsd_start, gettoken = prsd_nexttoken, end = prsd_end, lextypes = prsd_lextype)
CREATE TEXT SEARCH TEMPLATE pattern (init = dsimple_init, lexize = dsimple_lexize)
CREATE TEXT SEARCH DICTIONARY words (template = pattern)
CREATE TEXT SEARCH CONFIGURATION finder (parser = cutter)
ALTER TEXT SEARCH CONFIGURATION finder ADD MAPPING FOR asciiword WITH words
ALTER TEXT SEARCH DICTIONARY words (accept = false)
ALTER TEXT SEARCH TEMPLATE pattern RENAME TO model
ALTER TEXT SEARCH PARSER cutter RENAME TO slicer
DROP TEXT SEARCH CONFIGURATION finder
DROP TEXT SEARCH DICTIONARY words
DROP TEXT SEARCH TEMPLATE model
DROP TEXT SEARCH PARSER slicer

// Foreign data. The only server that is reached is the test's own.
CREATE EXTENSION postgres_fdw
ALTER EXTENSION postgres_fdw UPDATE
CREATE FOREIGN DATA WRAPPER inert
ALTER FOREIGN DATA WRAPPER inert OPTIONS (ADD colour 'red')
DROP FOREIGN DATA WRAPPER inert
CREATE SERVER itself FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '$HOST', port '$PORT', dbname 'differential')
ALTER SERVER itself VERSION '15'
CREATE USER MAPPING FOR CURRENT_USER SERVER itself OPTIONS (user '$USER')
ALTER USER MAPPING FOR CURRENT_USER SERVER itself OPTIONS (ADD password '$PASSWORD')
CREATE SCHEMA mirror
IMPORT FOREIGN SCHEMA public LIMIT TO (sale) FROM SERVER itself INTO mirror
CREATE FOREIGN TABLE far (id int) SERVER itself OPTIONS (table_name 'fruit')
ALTER FOREIGN TABLE far ADD name text
SELECT * FROM far ORDER BY id
DROP FOREIGN TABLE far, mirror.sale
DROP USER MAPPING FOR CURRENT_USER SERVER itself
DROP SERVER itself
DROP EXTENSION postgres_fdw
