package app_test

import (
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"kpiserver/facets"
	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

// filesIn returns the content of each file below a folder.
func filesIn(t *testing.T, folder string) (contents []string) {
	t.Helper()
	err := filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(path)
		contents = append(contents, string(content))
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return contents
}

// homeWithoutCardLinks leaves out what depends on the machine's speed: a card whose
// view is not chosen in time links to a redirect.
func homeWithoutCardLinks(t *testing.T, server *servertest.Server) string {
	t.Helper()
	home := server.Settled(t, "/")
	if !strings.Contains(home, "Uptime") {
		t.Errorf("the home page lacks the configured name: %.300q", home)
	}
	return regexp.MustCompile(`<h3><a href="[^"]*">`).ReplaceAllString(home, "<h3><a>")
}

func TestAReplayGivesTheCapturedRepliesInAnyOrderAndLater(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "capture")
	zone, err := time.LoadLocation("Asia/Bangkok")
	if err != nil {
		t.Fatal(err)
	}
	common := func(o *app.Options) {
		o.Config.BaseURL = "https://kpi.example"
		o.Config.Limits.Timeout = config.Duration(time.Hour) // the home page leaves out cards that take a part of it
	}
	live := servertest.Start(t, common, func(o *app.Options) {
		o.Capture, o.Config.Timezone = folder, config.Zone{Zone: facets.ZoneOf(zone)}
		o.Config.Metrics = map[string]config.MetricSettings{"availability": {"name": {Text: "Uptime"}}}
	})
	paths := []string{
		"/kpi/availability.csv?entity=berlin&from=now-3d&to=now", "/kpi/availability.png?from=latest-20d", "/kpi/availability.json?from=latest-20d&limit=2",
		"/kpi/alarms/sum/bars/groups.json?every=month", "/kpi/alarms/sum/bars/groups.html?every=month", "/kpi/archive/rollup/rank.svg?by=kind", "/kpi.json",
	}
	replies := map[string]servertest.Response{}
	for _, path := range paths {
		replies[path] = live.Get(t, path)
		wantReply(t, path, replies[path], http.StatusOK)
	}
	home := homeWithoutCardLinks(t, live)
	time.Sleep(time.Second) // the clock moves on
	replay := servertest.Start(t, servertest.DB("replay:"+folder), common)
	if again := homeWithoutCardLinks(t, replay); again != home {
		t.Errorf("the home page is replayed as\n%s\nand was\n%s", again, home)
	}
	for _, path := range slices.Backward(paths) {
		again := replay.Get(t, path)
		if again.Body != replies[path].Body || again.Header.Get("ETag") != replies[path].Header.Get("ETag") {
			t.Errorf("%s is replayed as %d %.300q, and was %.300q", path, again.Status, again.Body, replies[path].Body)
		}
	}
	const covered = "/kpi/availability/max/line/all.csv?every=day&from=latest-9d"
	if replay.OK(t, covered) != live.OK(t, covered) {
		t.Errorf("%s, which the captured calls cover, is replayed differently", covered)
	}
	wantReply(t, "a longer range", replay.Get(t, "/kpi/availability.json"), http.StatusNotFound, "were not captured", "availability")
	wantReply(t, "readiness", replay.Get(t, "/-/ready"), http.StatusOK)
}

func TestACaptureOfTwoSourcesCanBeEdited(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "capture")
	awkward := servertest.Data{Measurements: []kpi.Measurement{{Metric: "../../x", Entity: "../y", Time: newYear2020, Value: 77.5, Weight: 1}}}
	live := servertest.StartWith(t, rain(2), servertest.DB(servertest.Import(t, testdb.SQLite(t), awkward.Feed)), func(o *app.Options) { o.Capture = folder })
	const path = "/kpi/..%2F..%2Fx.csv"
	live.OK(t, path)
	wanted := live.OK(t, "/kpi/rain.csv")
	replay := servertest.Start(t, servertest.DB("replay:"+folder), func(o *app.Options) { o.Config.Refresh = config.Duration(50 * time.Millisecond) })
	wantReply(t, "the first source", replay.Get(t, "/kpi/rain.csv"), http.StatusOK, wanted)
	wantReply(t, "the second source", replay.Get(t, path), http.StatusOK, ",77.5")

	files, err := filepath.Glob(filepath.Join(folder, "source-2", "*-measurements-x-*.jsonl"))
	if err != nil || len(files) != 1 {
		t.Fatalf("the measurements are in %v, %v", files, err)
	}
	if err := os.WriteFile(files[0], []byte(strings.Replace(filesIn(t, files[0])[0], "77.5", "3", 1)), 0o600); err != nil {
		t.Fatal(err)
	}
	eventually(t, "the edit is served", func() bool { return strings.HasSuffix(replay.Get(t, path).Body, ",3\r\n") })
}
