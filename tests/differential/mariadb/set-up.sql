CREATE TABLE fruit (id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(20) NOT NULL UNIQUE, stock INT DEFAULT 0)
INSERT INTO fruit VALUES (1, 'apple', 10), (2, 'pear', 0), (3, 'plum', NULL)
CREATE TABLE sale (fruit INT, amount INT CHECK (amount > 0))
INSERT INTO sale VALUES (1, 4), (1, 2), (2, 7)
CREATE USER diff_guest IDENTIFIED BY '$PASSWORD'
GRANT SELECT ON differential.* TO diff_guest
