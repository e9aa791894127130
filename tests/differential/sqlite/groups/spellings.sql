select name from fruit where id = 1
SELECT*FROM fruit WHERE id=1
SELECT'a'AS"b"
SELECT(1)AS n
SELECT/**/1 AS n
/* first; it's here */ SELECT 1 AS n
-- first; it's here?
  SELECT 1 AS n
SELECT 1 AS n;
SELECT 1 AS n;;
SELECT 1 AS n -- last; it's here
[ended] SELECT 1 AS n; -- last
[ended] SELECT 1 AS n; /* last */
SELECT 1 /* inside */ + 1
SELECT 'a;b' AS [c;d], 'it''s' AS `e;f`, '?' AS "g?", '\' AS h, '{d ''x''}' AS i, '--' AS j
SELECT 1 AS [a?]
SELECT 1 AS [it's]
$BOMSELECT name FROM fruit WHERE id = 2
$BOMUPDATE fruit SET stock = 2
values(1)
/* first */ VALUES (2)
/* first */ pragma user_version
with"w"as(select 1 as n)select*from w
/* first */ insert into"sale"values(1,1)
-- first
  UPDATE[fruit]SET stock=3 WHERE id=1;
DELETE/**/FROM`sale`WHERE amount=1 RETURNING/**/fruit
[ended] insert into sale values (1, 9) returning amount; -- last
INSERT INTO fruit (name) VALUES ('returning')
CREATE TABLE keywords ("begin", "end", trigger, [returning])
INSERT INTO keywords ([returning]) VALUES (1)
SELECT "end", trigger FROM keywords
[fails] (SELECT 1)
