package chart

import (
	"bytes"
	"fmt"
	"io"
	"testing"

	"kpiserver/kpi"
)

// BenchmarkLinePNG goes from cached measurements to the file.
func BenchmarkLinePNG(b *testing.B) {
	for _, size := range []struct {
		series, points int
		cadence        kpi.Unit
	}{{1, 365, kpi.Day}, {5, 1440, kpi.Minute}, {1, 43200, kpi.Minute}, {1, 525600, kpi.Minute}} {
		b.Run(fmt.Sprintf("%dx%d", size.series, size.points), func(b *testing.B) {
			spec, step := monthly(Line, 0), kpi.One(size.cadence)
			spec.Step, spec.Bucketed, spec.Dates = step, false, false
			spec.Range.To = spec.Range.From + kpi.Time(size.points)*step.Length()
			blocks := make([]kpi.Block, size.series)
			for i := range blocks {
				blocks[i] = wave(uint64(i), size.points, step.Length())
			}
			benchmarkWrite(b, PNG, func() Spec { return thinned(spec, blocks...) })
		})
	}
}

// BenchmarkParallel shows how drawing scales; run it with -cpu 1,2.
func BenchmarkParallel(b *testing.B) {
	spec, fonts := monthly(Line, 5), testFonts(b)
	b.RunParallel(func(turns *testing.PB) {
		for turns.Next() {
			if layout, err := Lay(spec, fonts); err != nil || layout.Write(io.Discard, PNG) != nil {
				b.Error("the picture cannot be drawn")
			}
		}
	})
}

func BenchmarkStyles(b *testing.B) {
	for _, style := range styles() {
		for _, format := range []Format{PNG, SVG, PDF} {
			spec := monthly(style, 5)
			b.Run(fmt.Sprintf("%s.%s", style, format), func(b *testing.B) { benchmarkWrite(b, format, func() Spec { return spec }) })
		}
	}
}

func benchmarkWrite(b *testing.B, format Format, spec func() Spec) {
	fonts := testFonts(b)
	var file bytes.Buffer
	b.ReportAllocs()
	for b.Loop() {
		file.Reset()
		layout, err := Lay(spec(), fonts)
		if err == nil {
			err = layout.Write(&file, format)
		}
		if err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(file.Len()), "file-bytes")
}
