package acceptance

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"kpiserver/internal/app"
	"kpiserver/internal/ingest/datafile"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

func TestARealFileGivesItsKnownAnswersOnEveryEngine(t *testing.T) {
	files := []string{filepath.Join(testdb.Samples(t), "uscrn_2020_daily.csv")}
	served := servertest.Start(t, func(o *app.Options) { o.Files = files })
	for path, want := range map[string]point{
		"/kpi/p_daily_calc/sum.json?entity=Fairbanks*&from=2020-07&to=2020-07&every=month":       {Value: new(105.4), Count: 31},
		"/kpi/t_daily_avg/average/line/groups.json?group=Alaska+and+Hawaii&to=2020-01&every=all": {Value: new(-6.0795082), Count: 122},
		"/kpi/t_daily_max/max/rank.json?limit=1&from=2020-08-17&to=2020-08-17":                   {Value: new(52.1), Count: 1},
	} {
		got := fromJSON(t, served.OK(t, path)).Series[0].Points[0]
		if math.Abs(*got.Value-*want.Value) > 1e-7 || got.Count != want.Count {
			t.Errorf("%s = %v of %d", path, *got.Value, got.Count)
		}
	}
	for by, want := range map[string]int{"entities.json": 32, "groups.json?by=region": 8, "groups.json?by=state": 23} {
		if got := len(fromJSON(t, served.OK(t, "/kpi/t_daily_avg/count/rank/"+by)).Series); got != want {
			t.Errorf("%s has %d series", by, got)
		}
	}
	if hottest := served.OK(t, "/kpi/t_daily_max/max/rank.csv?limit=1"); !strings.Contains(hottest, "Stovepipe Wells") {
		t.Errorf("the hottest is %q", hottest)
	}
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := servertest.Import(t, engine.NewDatabase(t), datafile.Feed(files, datafile.Options{}, func(datafile.Report) {}))
		imported := servertest.Start(t, servertest.DB(url))
		for _, path := range []string{"/kpi.csv", "/kpi/t_daily_avg.csv", "/kpi/p_daily_calc/sum/bars/groups.csv?every=week&layout=long"} {
			if imported.OK(t, path) != served.OK(t, path) {
				t.Errorf("%s differs from that of the file", path)
			}
		}
	})
}
