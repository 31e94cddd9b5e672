-- SQLite needs no statistics. Emptying the log leaves the file complete by itself.
PRAGMA wal_checkpoint(TRUNCATE)
