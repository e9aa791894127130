CREATE TABLE odbridge_xa_decisions (transaction_id VARCHAR(64) NOT NULL PRIMARY KEY,
    decision VARCHAR(8) NOT NULL, resources VARCHAR(2000));
CREATE TABLE odbridge_xa_log (format_version INTEGER NOT NULL PRIMARY KEY, log_id VARCHAR(8) NOT NULL);
INSERT INTO odbridge_xa_log VALUES (1, '0badcafe');
INSERT INTO odbridge_xa_decisions VALUES
    ('payments:0badcafe:000000000000000000000001', 'commit', 'bank,shop'),
    ('payments:0badcafe:000000000000000000000002', 'rollback', NULL);
