// This group runs as a user who may only read, so the server refuses these.
[fails] SHUTDOWN
[fails] SHUTDOWN WAIT FOR ALL SLAVES
[fails] SET GLOBAL sql_slave_skip_counter = 0
[fails] DELETE FROM sale
SHOW GRANTS
