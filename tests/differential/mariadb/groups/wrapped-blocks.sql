// Cutting one of these at a semicolon can crash the server, so this group sorts last.
SET STATEMENT sql_mode = '' FOR CREATE PROCEDURE listing() BEGIN SELECT 1 AS n; SELECT 2 AS m; END
CALL listing()
SET STATEMENT sql_mode = '' FOR BEGIN NOT ATOMIC INSERT INTO sale VALUES (3, 1); SELECT COUNT(*) FROM sale; END
SET STATEMENT sql_mode = '' FOR IF TRUE THEN DO 1; SELECT 1 AS n; END IF
SELECT * FROM sale
