// First, because it resets the counters that prove coverage.
FLUSH STATUS
FLUSH PRIVILEGES
FLUSH QUERY CACHE
FLUSH LOCAL TABLES fruit, sale
FLUSH TABLES sale WITH READ LOCK
UNLOCK TABLES
FLUSH TABLES sale FOR EXPORT
UNLOCK TABLES
RESET QUERY CACHE
SET GLOBAL max_connect_errors = @@global.max_connect_errors
BACKUP LOCK fruit
BACKUP UNLOCK
BACKUP STAGE START
BACKUP STAGE END
[fails] KILL QUERY 2000000000
[fails] KILL QUERY ID 2000000000
KILL USER diff_guest
[fails] INSTALL PLUGIN absent SONAME 'diff_absent'
[fails] INSTALL SONAME 'diff_absent'
UNINSTALL PLUGIN IF EXISTS absent
[fails] UNINSTALL SONAME 'diff_absent'
[fails] CREATE FUNCTION absent RETURNS STRING SONAME 'diff_absent.so'

// Replication. Nothing is started once a source is named, and that source is the test's own server.
[fails] START SLAVE 'diff_source'
START ALL SLAVES
STOP ALL SLAVES
STOP REPLICA
CHANGE MASTER 'diff_source' TO MASTER_HOST = '$HOST', MASTER_PORT = $PORT
[varies] SHOW SLAVE 'diff_source' STATUS
[varies] SHOW ALL REPLICAS STATUS
[varies] SHOW RELAYLOG 'diff_source' EVENTS
RESET SLAVE 'diff_source' ALL
[fails] RESET MASTER
PURGE BINARY LOGS TO 'absent.000001'
PURGE BINARY LOGS BEFORE '2001-01-01'
[fails] BINLOG 'AAAA'
