CREATE USER diff_clerk IDENTIFIED BY 'a;b?' ACCOUNT LOCK
ALTER USER diff_clerk WITH MAX_USER_CONNECTIONS 2
SET PASSWORD FOR diff_clerk = PASSWORD('other')
CREATE ROLE diff_staff
GRANT SELECT, UPDATE (stock) ON fruit TO diff_staff
GRANT diff_staff TO diff_clerk
GRANT INSERT ON differential.* TO 'diff_clerk'@'%'
SET DEFAULT ROLE diff_staff FOR diff_clerk
SET ROLE diff_staff
SELECT CURRENT_ROLE
SET ROLE NONE
SHOW GRANTS FOR diff_clerk
SHOW CREATE USER diff_clerk
REVOKE UPDATE (stock) ON fruit FROM diff_staff
REVOKE diff_staff FROM diff_clerk
REVOKE ALL PRIVILEGES, GRANT OPTION FROM diff_clerk
RENAME USER diff_clerk TO diff_seller
DROP USER diff_seller
DROP ROLE diff_staff
