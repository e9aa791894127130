BEGIN NOT ATOMIC END
BEGIN NOT ATOMIC DECLARE n INT DEFAULT 2; SELECT n; SELECT n + 1 AS m; END
BEGIN NOT ATOMIC INSERT INTO sale VALUES (3, 1); BEGIN DELETE FROM sale WHERE fruit = 2; END; END;
begin not atomic counting: loop set @n = 1; leave counting; end loop counting; end
[fails] BEGIN NOT ATOMIC DECLARE EXIT HANDLER FOR SQLEXCEPTION RESIGNAL; SELECT * FROM absent; END
IF @n = 1 THEN SELECT 'one' AS word; ELSE SELECT 'other' AS word; END IF
IF (@n = 2) THEN SELECT 'never' AS word; END IF
CASE @n WHEN 1 THEN SET @n = CASE WHEN TRUE THEN 2 END; SELECT @n; ELSE DO 0; END CASE
WHILE @n < 4 DO SET @n = @n + 1; SELECT @n; END WHILE
REPEAT SET @n = @n - 1; DO REPEAT('a', 2); UNTIL @n < 2 END REPEAT
FOR i IN 1..2 DO INSERT INTO sale VALUES (3, 10 + i); END FOR
FOR one IN (SELECT name FROM fruit WHERE id < 3 ORDER BY id) DO SELECT one.name AS name; END FOR
[fails] LOOP SET @n = 9; SIGNAL SQLSTATE '45000'; END LOOP
SELECT @n, fruit, amount FROM sale
SIGNAL SQLSTATE '01000' SET MESSAGE_TEXT = 'only; a warning'
GET DIAGNOSTICS @conditions = NUMBER
GET CURRENT DIAGNOSTICS CONDITION 1 @message = MESSAGE_TEXT
SELECT @conditions, @message
[fails] SIGNAL SQLSTATE '22012' SET MYSQL_ERRNO = 4000
SHOW ERRORS
[fails] RESIGNAL
// The server takes no label at the top level. No part of these may run on its own.
[fails] whole: BEGIN NOT ATOMIC DO 1; DELETE FROM sale; END whole
[fails] again: WHILE FALSE DO DO 1; DELETE FROM sale; END WHILE again
SELECT COUNT(*) FROM sale
