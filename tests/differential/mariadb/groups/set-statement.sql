SET STATEMENT max_sort_length = 99 FOR SELECT @@max_sort_length
set statement max_statement_time=60, sql_mode='' for(select name from fruit where id > 99)
SET STATEMENT sql_mode = '' FOR VALUES (1)
SET STATEMENT sql_mode = '' FOR WITH one AS (SELECT 1 AS n) SELECT n FROM one
[writes] SET STATEMENT sql_mode = '' FOR INSERT INTO fruit (name) VALUES (REPEAT('a', 30))
SET STATEMENT sql_mode = '' FOR INSERT INTO sale VALUES (3, 1) RETURNING amount
[writes] SET STATEMENT sql_mode = '' FOR UPDATE sale SET amount = amount + 1
[writes] SET STATEMENT sql_mode = '' FOR DELETE FROM sale WHERE fruit = 1
SET STATEMENT sql_mode = '' FOR SHOW TABLES
SET STATEMENT sql_mode = '' FOR EXPLAIN SELECT 1
SET STATEMENT sql_mode = '' FOR CHECK TABLE sale
SET STATEMENT sql_mode = '' FOR SET @a = 1
SET STATEMENT sql_mode = '' FOR SET STATEMENT max_sort_length = 98 FOR SELECT @@max_sort_length
SET STATEMENT lock_wait_timeout = 5 FOR ALTER TABLE sale ADD note INT
SET STATEMENT lock_wait_timeout = 5 FOR LOCK TABLES sale READ
SET STATEMENT lock_wait_timeout = 5 FOR UNLOCK TABLES
SET STATEMENT sql_mode = '' FOR START TRANSACTION
DELETE FROM sale
SET STATEMENT sql_mode = '' FOR ROLLBACK
SET STATEMENT sql_mode = '' FOR CREATE PROCEDURE listing() SELECT 1 AS n
SET STATEMENT sql_mode = '' FOR CALL listing()
SET STATEMENT sql_mode = '' FOR EXECUTE IMMEDIATE 'SELECT 1 AS n'
[fails] SET STATEMENT max_statement_time = 0.01 FOR SELECT MAX(seq) FROM seq_1_to_20 WHERE SLEEP(0.1) = 0
SELECT * FROM sale
