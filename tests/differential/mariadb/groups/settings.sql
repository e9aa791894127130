SET @a = 1, @`b;c` := 'two'
SET SESSION sort_buffer_size = 300000, @@local.max_sort_length = DEFAULT
SELECT @a, @`b;c` AS b, @@sort_buffer_size
SET NAMES utf8mb4
SET NAMES 'utf8mb4' COLLATE utf8mb4_bin
SELECT @@collation_connection, 'é😀' AS wide
set/**/names utf8mb4
SET @a = 2, NAMES utf8mb4
/*!40101 SET NAMES utf8mb4 */
SET CHARACTER SET utf8mb4
SET time_zone = '+09:00'
SELECT CAST(FROM_UNIXTIME(0) AS CHAR) AS epoch
SET sql_log_bin = 0
SET sql_mode = 'NO_BACKSLASH_ESCAPES,ANSI_QUOTES'
SELECT '\' AS "a;b", ';' AS c
SET sql_mode = 'MSSQL'
SELECT 1 AS [a;b]
SET sql_mode = DEFAULT
SELECT 'it\'s;' AS a
