CREATE TABLE fruit (id int PRIMARY KEY, name text NOT NULL UNIQUE, stock int DEFAULT 0)
INSERT INTO fruit VALUES (1, 'apple', 10), (2, 'pear', 0), (3, 'plum', NULL)
CREATE TABLE sale (fruit int REFERENCES fruit DEFERRABLE, amount int CHECK (amount > 0))
INSERT INTO sale VALUES (1, 4), (1, 2), (2, 7)
