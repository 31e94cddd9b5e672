package inspect_test

import (
	"slices"
	"testing"

	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

func TestExampleConfigurations(t *testing.T) {
	for name, c := range map[string]struct {
		metric kpi.Metric
		want   []string
	}{
		"weewx": {kpi.Metric{Key: "rain", StandIn: true}, weewxSeries("station")},
		"zabbix": {kpi.Metric{Key: "vm.memory.size[free]", Name: "Free memory", Unit: "B"}, []string{
			"system.cpu.load[all,avg1] of web1 from 2020-03-15 14:00:00: 0.25 0.5", "system.cpu.load[all,avg1] of db1 from 2020-03-15 14:00:01: 2",
			"vm.memory.size[free] of db1 from 2020-03-15 14:00:02: 8e+09", "web1 is Web server", "db1 is Database",
			"web1 in host group:Linux servers", "db1 in host group:Linux servers", "db1 in host group:Databases",
		}},
		"home-assistant": {kpi.Metric{Key: "sensor.energy", Name: "Meter", Unit: "kWh", Rollup: kpi.RuleIncrease, Cadence: kpi.One(kpi.Hour)}, []string{
			"sensor.hall_temperature of home from 2020-03-15 14:00:00: 20.5 21", "sensor.energy of home from 2020-03-15 15:00:00: 1200.5",
		}},
	} {
		t.Run(name, func(t *testing.T) {
			testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
				source := load(t, "../../../examples/"+name+".yaml", build(t, engine, name))
				wantLines(t, describe(t, source), c.want...)
				isWanted := func(m kpi.Metric) bool {
					m.Files = "" // which only SQLite has
					return m == c.metric
				}
				if metrics, err := source.Metrics(t.Context()); err != nil || !slices.ContainsFunc(metrics, isWanted) {
					t.Errorf("got %+v, %v; want one to be %+v", metrics, err, c.metric)
				}
			})
		})
	}
}
