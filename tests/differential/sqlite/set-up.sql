CREATE TABLE fruit (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, stock INTEGER DEFAULT 0)
INSERT INTO fruit VALUES (1, 'apple', 10), (2, 'pear', 0), (3, 'plum', NULL)
CREATE TABLE sale (fruit INTEGER REFERENCES fruit, amount INTEGER CHECK (amount > 0))
INSERT INTO sale VALUES (1, 4), (1, 2), (2, 7)
