package chart

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"log/slog"
	"math"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	"kpiserver/kpi"
)

var sharedFonts = sync.OnceValues(func() (*Fonts, error) { return LoadFonts(nil, slog.New(slog.DiscardHandler)) })

func testFonts(t testing.TB) *Fonts {
	t.Helper()
	fonts, err := sharedFonts()
	if err != nil {
		t.Fatal(err)
	}
	return fonts
}

func styles() []Style { return []Style{Line, Points, Bars, Area, Heatmap, Rank, Spark} }

func date(year int, month time.Month, day int) kpi.Time {
	return kpi.TimeOf(time.Date(year, month, day, 0, 0, 0, 0, time.UTC))
}

// monthly is a spec of count series over 14 months, the last of them partial.
func monthly(style Style, count int) Spec {
	names := []string{"North", "South", "East", "West", "Central"}
	random := rand.New(rand.NewPCG(1, 2))
	spec := Spec{Style: style, Width: 800, Height: 450, Title: "Orders by region", Subtitle: "Sum per month", Unit: "orders",
		Footer: "1 Jan 2024 to 12 Feb 2025 · UTC · newest 11 Feb 2025", URL: "http://localhost/kpi/orders.png",
		Range: kpi.Range{From: date(2024, 1, 1), To: date(2025, 2, 12)}, Dates: true, Step: kpi.One(kpi.Month), Bucketed: true, Additive: true}
	for i := range count {
		series := Series{Key: fmt.Sprint("Depot ", i)}
		if i < len(names) {
			series.Key = names[i]
		}
		for month := range time.Month(14) {
			value := 4000/float64(i+2) + 40*float64(month) + 250*math.Sin(float64(month)/2+float64(i)) + 120*random.Float64()
			series.Points = append(series.Points, Point{
				Time: date(2024, month+1, 1), End: date(2024, month+2, 1), Value: math.Round(math.Abs(value)), Partial: month == 13,
			})
		}
		spec.Series = append(spec.Series, series)
	}
	return spec
}

// daily is a spec of one series with a value a day from Monday 1 January 2024.
func daily(style Style, values ...float64) Spec {
	spec := Spec{Style: style, Width: 800, Height: 450, Title: "Test", Dates: true, Step: kpi.One(kpi.Day),
		Range: kpi.Range{From: date(2024, 1, 1), To: date(2024, 1, 1+len(values))}, Series: []Series{{Key: "A"}}}
	spec.Bucketed = style == Area || style == Heatmap || style == Rank
	for day, value := range values {
		spec.Series[0].Points = append(spec.Series[0].Points, Point{Time: date(2024, 1, day+1), End: date(2024, 1, day+2), Value: value})
	}
	return spec
}

// wave is a noisy daily and weekly cycle at a fixed cadence from 2024 on.
func wave(seed uint64, count int, cadence kpi.Time) kpi.Block {
	random := rand.New(rand.NewPCG(seed, 7))
	block := kpi.Block{Times: make([]kpi.Time, count), Values: make([]float64, count)}
	for i := range count {
		days := float64(kpi.Time(i)*cadence) / float64(kpi.OneDay)
		block.Times[i] = date(2024, 1, 1) + kpi.Time(i)*cadence
		block.Values[i] = 50 + 8*float64(seed) + 15*math.Sin(2*math.Pi*days+float64(seed)) + 10*math.Sin(days/9) + 2*random.NormFloat64()
	}
	return block
}

// thinned gives a spec the blocks as its series, the way that the server does.
func thinned(spec Spec, blocks ...kpi.Block) Spec {
	spec.Series = make([]Series, len(blocks))
	for i, block := range blocks {
		thinner := NewThinner(spec)
		thinner.Add(block)
		spec.Series[i] = Series{Key: fmt.Sprint("host-", i+1), Points: thinner.Points()}
	}
	return spec
}

func lay(t testing.TB, spec Spec) *Layout {
	t.Helper()
	layout, err := Lay(spec, testFonts(t))
	if err != nil {
		t.Fatal(err)
	}
	return layout
}

func written(t testing.TB, layout *Layout, format Format) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := layout.Write(&file, format); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func decoded(t testing.TB, file []byte) image.Image {
	t.Helper()
	picture, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

func texts(layout *Layout) (all []string) {
	for _, label := range layout.labels {
		all = append(all, label.text)
	}
	return all
}
