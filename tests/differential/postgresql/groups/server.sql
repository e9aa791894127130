// Roles. The clean-up finds them by their prefix.
CREATE ROLE diff_clerk
CREATE USER diff_owner PASSWORD 'a;b?'
CREATE GROUP diff_staff
ALTER ROLE diff_clerk SET work_mem = '8MB'
ALTER USER diff_owner NOLOGIN
ALTER GROUP diff_staff ADD USER diff_clerk
GRANT SELECT, UPDATE (stock) ON fruit TO diff_clerk
GRANT diff_staff TO diff_owner
ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO diff_clerk
SET ROLE diff_clerk
SELECT current_user
[fails] DELETE FROM fruit
RESET ROLE
SET SESSION AUTHORIZATION diff_owner
SELECT session_user
RESET SESSION AUTHORIZATION
REVOKE SELECT ON fruit FROM diff_clerk
SELECT lo_create(4242)
ALTER LARGE OBJECT 4242 OWNER TO diff_owner
REASSIGN OWNED BY diff_owner TO diff_clerk
DROP OWNED BY diff_clerk
DROP GROUP diff_staff
DROP USER diff_owner
DROP ROLE diff_clerk

// Databases and the server. A script is one transaction, in which most of these cannot run.
[alone] CREATE DATABASE diff_other
ALTER DATABASE differential CONNECTION LIMIT 20
[alone] DROP DATABASE diff_other
SET allow_in_place_tablespaces = on
[alone] CREATE TABLESPACE diff_space LOCATION ''
[alone] ALTER TABLESPACE diff_space SET (seq_page_cost = 2)
[alone] DROP TABLESPACE diff_space
// The file is not reloaded, so this never takes effect.
[alone] ALTER SYSTEM SET log_rotation_size = '11MB'
[alone] ALTER SYSTEM RESET log_rotation_size
CHECKPOINT
LOAD 'plpgsql'

// Replication. The subscription never connects.
CREATE PUBLICATION news FOR TABLE fruit
ALTER PUBLICATION news ADD TABLE sale
DROP PUBLICATION news
CREATE SUBSCRIPTION diff_feed CONNECTION 'host=$HOST port=$PORT' PUBLICATION news WITH (connect = false, slot_name = NONE)
ALTER SUBSCRIPTION diff_feed SET (binary = true)
DROP SUBSCRIPTION diff_feed
