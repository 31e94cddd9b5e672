CREATE TABLE archive ("dateTime" INTEGER NOT NULL PRIMARY KEY, "usUnits" INTEGER NOT NULL, "interval" INTEGER NOT NULL,
  barometer REAL, "extraTemp1" REAL, "outHumidity" REAL, "outTemp" REAL, rain REAL, "soilMoist1" REAL, "windGust" REAL, "windSpeed" REAL);
INSERT INTO archive VALUES (1584280800, 1, 5, 30.1, NULL, 80, 50.5, 0, NULL, 9, 4), (1584281100, 1, 5, 30.2, NULL, 81, NULL, 0.01, NULL, 12, 5),
  (1584281700, 1, 10, 30.2, NULL, 82, 52.1, 0.02, NULL, 7, 3);
CREATE TABLE "archive_day_outTemp" ("dateTime" INTEGER NOT NULL PRIMARY KEY, min REAL, mintime INTEGER, max REAL, maxtime INTEGER,
  sum REAL, count INTEGER, wsum REAL, sumtime INTEGER);
INSERT INTO "archive_day_outTemp" VALUES (1584230400, 50.5, 1584280800, 52.1, 1584281700, 102.6, 2, 46410, 900);
CREATE TABLE archive_day__metadata (name VARCHAR(20) NOT NULL PRIMARY KEY, value TEXT);
INSERT INTO archive_day__metadata VALUES ('Version', '4.0'), ('lastUpdate', '1584281700');
