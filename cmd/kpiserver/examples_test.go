package main

import (
	"testing"

	"kpiserver/internal/test/testdb"
)

// exampleOn returns a shell whose variable names a new database, made by the statements.
func exampleOn(t *testing.T, variable string, statements ...string) shell {
	url := testdb.SQLite(t)
	testdb.Exec(t, url, statements...)
	return shell{T: t, variables: map[string]string{variable: url}}
}

func TestWeeWXCountsTheRowAtMidnightForTheDayBefore(t *testing.T) {
	sh := exampleOn(t, "WEEWX_DB",
		`CREATE TABLE archive (dateTime INTEGER PRIMARY KEY, "interval" INT, outTemp REAL, outHumidity REAL, barometer REAL, windSpeed REAL, windGust REAL, rain REAL)`,
		`INSERT INTO archive (dateTime, "interval", rain) VALUES
			(unixepoch('2021-06-30 23:00'), 60, 0.25), (unixepoch('2021-07-01 00:00'), 60, 2), (unixepoch('2021-07-01 01:00'), 60, 1)`)
	sh.expect(0, "render /kpi/rain/rollup.csv?every=month --config ../../examples/weewx.yaml", "2021-06-01,2.25\r", "2021-07-01,1\r")
}

func TestHomeAssistantGivesADaysEnergyAndTheTimeThatAStateHeld(t *testing.T) {
	sh := exampleOn(t, "HOME_ASSISTANT_DB",
		`CREATE TABLE statistics_meta (id INTEGER PRIMARY KEY, statistic_id TEXT, unit_of_measurement TEXT, has_sum BOOLEAN, name TEXT)`,
		`CREATE TABLE statistics (metadata_id INTEGER, start_ts REAL, mean REAL, state REAL)`,
		`CREATE TABLE states_meta (metadata_id INTEGER PRIMARY KEY, entity_id TEXT)`,
		`CREATE TABLE states (metadata_id INTEGER, state TEXT, last_updated_ts REAL)`,
		`INSERT INTO statistics_meta VALUES (1, 'sensor.energy', 'kWh', TRUE, NULL)`,
		`INSERT INTO statistics VALUES (1, unixepoch('2021-05-31 23:00'), NULL, 100), (1, unixepoch('2021-06-01 00:00'), NULL, 101),
			(1, unixepoch('2021-06-01 23:00'), NULL, 108), (1, unixepoch('2021-06-02 00:00'), NULL, 110), (1, unixepoch('2021-06-02 01:00'), NULL, 1)`,
		`INSERT INTO states_meta VALUES (1, 'binary_sensor.heating')`,
		`INSERT INTO states VALUES (1, 'on', unixepoch('2021-06-01 00:00')), (1, 'off', unixepoch('2021-06-01 06:00')),
			(1, 'unavailable', unixepoch('2021-06-01 09:00')), (1, 'on', unixepoch('2021-06-02 12:00'))`)
	const config = " --config ../../examples/home-assistant.yaml"
	sh.expect(0, "render /kpi/sensor.energy/rollup.csv?every=day"+config, "2021-06-01,8\r", "2021-06-02,3\r")
	sh.expect(0, "render /kpi/binary_sensor.heating/average.csv?every=day"+config, "2021-06-01,25\r")
}
