DROP USER diff_guest
// What a group that stopped early could leave on the server.
DROP USER IF EXISTS diff_clerk, diff_seller
DROP ROLE IF EXISTS diff_staff
DROP SERVER IF EXISTS diff_itself
DROP DATABASE IF EXISTS diff_other
RESET SLAVE 'diff_source' ALL
XA ROLLBACK 'diff_kept'
XA ROLLBACK 'diff_undone'
