// Transactions
BEGIN
SET TRANSACTION READ ONLY
SHOW transaction_read_only
ROLLBACK
START TRANSACTION READ WRITE
LOCK TABLE fruit IN SHARE MODE NOWAIT
INSERT INTO sale VALUES (3, 1)
SAVEPOINT part
INSERT INTO sale VALUES (3, 2)
ROLLBACK TO SAVEPOINT part
RELEASE SAVEPOINT part
COMMIT AND CHAIN
INSERT INTO sale VALUES (3, 3)
ROLLBACK AND CHAIN
INSERT INTO sale VALUES (3, 4)
END
begin work
INSERT INTO sale VALUES (3, 5)
ABORT
BEGIN
SET CONSTRAINTS ALL DEFERRED
INSERT INTO sale VALUES (99, 6)
[fails] COMMIT
BEGIN
SET LOCAL work_mem = '5MB'
SHOW work_mem
DECLARE walker CURSOR FOR SELECT id FROM fruit WHERE id = 2 FOR UPDATE
FETCH NEXT FROM walker
UPDATE fruit SET stock = 77 WHERE CURRENT OF walker
COMMIT
COMMIT
ROLLBACK
[fails] SAVEPOINT outside
BEGIN
INSERT INTO sale VALUES (3, 7)
PREPARE TRANSACTION 'diff_kept'
[alone] COMMIT PREPARED 'diff_kept'
BEGIN
INSERT INTO sale VALUES (3, 8)
PREPARE TRANSACTION 'diff_undone'
[alone] ROLLBACK PREPARED 'diff_undone'
SELECT amount FROM sale WHERE fruit >= 3 ORDER BY 1
SELECT stock FROM fruit WHERE id = 2

// Settings
SET work_mem TO '6MB'
SHOW work_mem
RESET work_mem
SET search_path = public, pg_catalog
SET TIME ZONE 'Asia/Tokyo'
SHOW TIME ZONE
SET NAMES 'UTF8'
SET SESSION CHARACTERISTICS AS TRANSACTION READ ONLY
[fails] DELETE FROM sale
SET SESSION CHARACTERISTICS AS TRANSACTION READ WRITE
SET standard_conforming_strings = off
SELECT 'it\'s; one' AS escaped
SET standard_conforming_strings = on
[varies] SHOW ALL
LISTEN news
NOTIFY news, 'a;b'
UNLISTEN *
RESET ALL
DISCARD PLANS
DISCARD TEMP
DEALLOCATE ALL
SELECT name FROM fruit WHERE id = 1
[alone] DISCARD ALL
SELECT name FROM fruit WHERE id = 1

// Last, because a script cannot leave a failed transaction: its first statement fails too.
BEGIN
[fails script] SET TRANSACTION ISOLATION LEVEL REPEATABLE READ
[fails script] SHOW transaction_isolation
[fails script] SAVEPOINT safe
[fails] SELECT 1 / 0
[fails] SELECT 'in a failed transaction'
[fails script] ROLLBACK TO safe
[fails script] SELECT 'recovered' AS state
[fails script] COMMIT
