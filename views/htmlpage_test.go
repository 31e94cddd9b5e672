package views

import (
	"iter"
	"strings"
	"testing"
	"time"

	"kpiserver/facets"
	"kpiserver/kpi"
	"kpiserver/model"
	"kpiserver/presentations"
)

func TestPageTellsNoticeSharesAndStalenessFoundWhileReading(t *testing.T) {
	stale := false
	m := &model.Model{
		Request: facets.Request{Metric: "m", Facets: facets.Plain(facets.HTML)}, Metric: kpi.Metric{Key: "m", Name: "m"},
		Limits: model.Limits{}.WithDefaults(), Zone: time.UTC, Range: kpi.Range{To: kpi.OneDay}, Series: []model.Series{{Key: "e", Name: "e", Members: 1}},
		Stale: func() bool { return stale },
		Site: model.Site{
			Origin: "https://kpi.example", Notice: "Made up", Vocabulary: facets.Standard(), Offers: func(facets.Facets) bool { return true },
			Share: func(r facets.Request) (facets.Request, time.Time) {
				r.Share = "token"
				return r, time.Date(2030, 1, 2, 0, 0, 0, 0, time.UTC)
			},
		},
		Raw: &model.Raw{Read: func(int, kpi.Range) iter.Seq2[model.Run, error] {
			return func(yield func(model.Run, error) bool) {
				stale = true
				yield(model.Run{Block: kpi.Block{Times: []kpi.Time{0}, Values: []float64{7}}}, nil)
			}
		}},
	}
	for _, name := range []string{"titles", "table", "takeaway"} {
		if err := presentations.Standard(nil)[name].Present(m); err != nil {
			t.Fatal(err)
		}
	}
	view, err := newHTML()
	if err != nil {
		t.Fatal(err)
	}
	var page strings.Builder
	if err := view.Write(&page, m); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"Made up", model.StaleData, "2 Jan 2030", `"https://kpi.example/kpi/m/values/line/entities.png?share=token"`, `entities.csv?share=token"`,
	} {
		if !strings.Contains(page.String(), want) {
			t.Errorf("the page lacks %s", want)
		}
	}
}
