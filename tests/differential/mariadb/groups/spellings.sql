select name from fruit where id = 1
SELECT*FROM fruit WHERE id=1
SELECT'a'AS`b`
SELECT(1)AS n
SELECT@@max_sort_length
(SELECT 1 AS n)
((SELECT 2 AS n) UNION (SELECT 1)) ORDER BY 1
with`one`as(select 1 as n)select*from one
/* first; it's here */ SELECT 1 AS n
-- first; it's here?
  SELECT 1 AS n
# first; it's here?
  SELECT 1 AS n
SELECT 1 AS n;
SELECT 1 AS n # last; it's here
[ended] SELECT 1 AS n; -- last
SELECT 3--1 AS n
SELECT 'a;b' AS `c;d`, "it\"s;" AS e, 'it''s?' AS f, '{d ''x''}' AS g, _latin1'x' 'y' AS h
SELECT 1 /*! + 1 */ /*M!100000 + 1 */ /*M!999999 + 1 */ AS n
/*! SELECT 1 AS n */
/*M!100100 SHOW TABLES */
/*!40101 SET @a = 1 */;
[writes] /*!50000 INSERT INTO sale VALUES (1, 5) */
/*!50003 CREATE*/ /*!50003 TRIGGER on_sale BEFORE UPDATE ON sale FOR EACH ROW BEGIN SET @a = 2; SET @b = 3; END */
/* first */ insert into`sale`values(1,1)
-- first
  UPDATE`fruit`SET stock=3 WHERE id=1;
DELETE/**/FROM sale WHERE amount=1 RETURNING/**/fruit
do(1)
/* first */ show/**/tables
values(1)
(VALUES (2))
[ended] /* only a comment */
SELECT * FROM sale
