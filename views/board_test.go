package views

import (
	"bytes"
	"iter"
	"log/slog"
	"strings"
	"testing"
	"time"

	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/kpi"
	"kpiserver/model"
	"kpiserver/presentations"
)

type freeMemory struct{}

func (freeMemory) Reserve(int64) error                     { return nil }
func (freeMemory) Borrow(_ int64, work func() error) error { return work() }

// tableTile has two series over 150 months from 2010. The first counts the months, and the second is a thousand times that.
func tableTile(t *testing.T, fonts *chart.Fonts, every kpi.Unit) model.Tile {
	t.Helper()
	month := func(n time.Month) kpi.Time { return kpi.TimeOf(time.Date(2010, n, 1, 0, 0, 0, 0, time.UTC)) }
	within := kpi.Range{From: month(1), To: month(151)}
	buckets, _ := kpi.Calendar{Zone: time.UTC}.Buckets(within, kpi.One(every), within.To, 1000)
	read := func(int) iter.Seq2[[]kpi.Aggregate, error] {
		return func(yield func([]kpi.Aggregate, error) bool) {
			for _, factor := range []float64{1, 1000} {
				column := make([]kpi.Aggregate, buckets.Len())
				for i := range column {
					column[i].Value = factor * float64(i+1)
				}
				if !yield(column, nil) {
					return
				}
			}
		}
	}
	request := facets.Request{Metric: "sales", Every: kpi.One(every)}
	request.Facets = facets.Facets{Subject: facets.Sum, Style: facets.Table, Grouping: facets.Entities, Type: facets.HTML}
	return model.Tile{Request: request, Prepare: func(r facets.Request) (*model.Model, error) {
		m := &model.Model{
			Request: r, Zone: time.UTC, Limits: model.Limits{Pixels: 1 << 24}, Memory: freeMemory{}, Stale: func() bool { return false },
			Metric: kpi.Metric{Key: "sales", Name: "Sales", Dates: true}, Range: within,
			Series: []model.Series{{Key: "n", Name: "North <1>"}, {Key: "s", Name: "South"}},
			Rolled: &model.Rolled{Statistic: kpi.Statistic{Function: kpi.Sum}, Every: kpi.One(every), Buckets: buckets, Read: read},
		}
		for _, name := range []string{"titles", "table"} {
			if err := presentations.Standard(fonts)[name].Present(m); err != nil {
				return nil, err
			}
		}
		return m, nil
	}}
}

func TestATableTileHasAPicture(t *testing.T) {
	fonts, err := chart.LoadFonts(nil, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	for every, want := range map[kpi.Unit][]string{
		kpi.Month: {">Jun 2022<", ">150<", ">150,000<", ">North &lt;1&gt;<", "Showing the last ", " of 150 rows"},
		kpi.All:   {">South<", ">1,000<", ">Sales<"},
	} {
		m, err := pictureOf(tableTile(t, fonts, every), facets.SVG, frame{width: 640, height: 360, scale: 1})
		if err != nil {
			t.Fatal(err)
		}
		var picture bytes.Buffer
		if err := m.Chart.Draw(&picture, facets.SVG); err != nil {
			t.Fatal(err)
		}
		for _, text := range want {
			if !strings.Contains(picture.String(), text) {
				t.Errorf("every %v: the picture lacks %q", every, text)
			}
		}
	}
}
