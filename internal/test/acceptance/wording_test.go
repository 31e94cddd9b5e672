package acceptance

import (
	"net/url"
	"path/filepath"
	"testing"

	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
)

const powerPlants = `month,plant_name,net_generation
2024-01,Alder,5
2024-01,Birch,7
2024-02,Alder,6
2024-02,Birch,8
2024-03,Alder,4
2024-03,Birch,9
2024-04,Alder,4
2024-04,Birch,6
`

func TestReadersGetHeadingsAndProgramsGetKeys(t *testing.T) {
	path := writeTemporary(t, "power.csv", powerPlants)
	s := serveFile(t, path)
	for _, suffix := range []string{"svg", "html"} {
		view := "/kpi/net_generation/sum/line/all." + suffix
		s.wantText(view, 200, ">Net generation<", "Monthly total across 2 plants")
		s.wantNoText(view, filepath.Dir(path))
	}
	s.wantText("/kpi/net_generation.svg", 200, "Monthly values by plant", ">Jan 2024 – Apr 2024 · Source: power.csv<")
	s.wantText("/kpi/net_generation/sum/table/all.html", 200, "Source: power.csv")
	s.wantText("/kpi/net_generation/sum/line/all.json", 200, `"title":"net_generation"`, `"subtitle":"Monthly total over 2 entities"`)
	s.wantNoText("/kpi/net_generation/sum/line/all.json", "power.csv")
	s.wantText("/menu.json", 200, `"label":"net_generation"`)
	s.wantText("/menu.json?titles=1", 200, `"label":"Net generation"`)
	s.wantText("/menu.json?titles=yes", 400, "titles can only be 1")
}

func TestGivenNamesAndSourcesAreKept(t *testing.T) {
	s := serveFile(t, writeTemporary(t, "power.csv", powerPlants), func(o *app.Options) {
		o.Config.Metrics = map[string]config.MetricSettings{"net_generation": {"name": {Text: "net_generation"}, "source": {Text: "The grid"}}}
	})
	s.wantText("/kpi/net_generation.svg", 200, ">net_generation<", "Source: The grid<")
	s.wantText("/kpi/net_generation.svg?title=my_title", 200, ">my_title<")
}

func TestAFileIsNotNamedAsAnEntity(t *testing.T) {
	s := serveFile(t, writeTemporary(t, "us-jobs.csv", "month,farm,retail\n2024-01,1,2\n2024-02,3,4\n2024-03,5,7\n"))
	s.wantText("/kpi/farm.svg", 200, ">Monthly values<")
	s.wantText("/kpi/farm.json", 200, "Measured values for us-jobs")
}

func TestSubtitleAndNoteStayText(t *testing.T) {
	s := serveFile(t, writeTemporary(t, "power.csv", powerPlants))
	texts := url.Values{"subtitle": {"<b>Up</b>"}, "note": {"<i>R&D</i>"}}.Encode()
	for _, view := range []string{"line/all.svg?", "line/all.html?", "table/all.html?"} {
		path := "/kpi/net_generation/sum/" + view + texts
		s.wantText(path, 200, "Up", "Monthly total across 2 plants", "R&D")
		s.wantNoText(path, "<b>Up")
		s.wantNoText(path, "<i>R")
	}
}
