package datafile

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"kpiserver/kpi"
)

func readSample(t *testing.T, name string, missing ...string) *recorder {
	t.Helper()
	folder := os.Getenv("KPISERVER_SAMPLES")
	if folder == "" && os.Getenv("CI") == "true" {
		t.Fatal("KPISERVER_SAMPLES must be set in CI")
	} else if folder == "" {
		t.Skip("KPISERVER_SAMPLES is not set")
	}
	return mustRead(t, Options{Missing: missing}, filepath.Join(folder, name))
}

func TestSamplesGiveTheirKnownAnswers(t *testing.T) {
	mean := func(values []float64) float64 { return sum(values) / float64(len(values)) }
	highest := slices.Max[[]float64]
	cases := []struct {
		file, missing               string
		metric, entity, group, when string // when starts the time
		count                       int
		rollUp                      func([]float64) float64
		want                        float64
	}{
		{file: "uscrn_2020_daily.csv", metric: "p_daily_calc", entity: "Fairbanks", when: "2020-07", count: 31, rollUp: sum, want: 105.4},
		{file: "uscrn_2020_daily.csv", metric: "t_daily_avg", group: "region:Alaska and Hawaii", when: "2020-01", count: 122, rollUp: mean, want: -6.0795082},
		{file: "uscrn_2020_daily.csv", metric: "t_daily_max", entity: "Stovepipe Wells", when: "2020-08-17", count: 1, rollUp: sum, want: 52.1},
		{file: "gapminderDataFiveYear.csv", metric: "pop", group: "continent:Europe", when: "2007", count: 30, rollUp: sum, want: 586098529},
		{file: "ghcn_long_data.csv", metric: "TMAX", entity: "GHCND:USC00280907", count: 31, rollUp: highest, want: 26.7},
		{file: "co2_mm_mlo.csv", metric: "average", count: 798},
		{file: "co2_mm_mlo.csv", metric: "average", when: "2020", count: 12, rollUp: mean, want: 414.2116667},
		{file: "GLB.Ts+dSST.csv", count: 1716},
		{file: "GLB.Ts+dSST.csv", metric: "GLB.Ts+dSST", entity: "GLB.Ts+dSST", when: "2016-02", count: 1, rollUp: sum, want: 1.37},
		{file: "worldbank_gini.csv", metric: "Gini index", entity: "Brazil", when: "2019", count: 1, rollUp: sum, want: 53.5},
		{file: "montreal_bikes.csv", metric: "Côte-Sainte-Catherine", when: "2012-02", count: 29, rollUp: sum, want: 51},
		{file: "AirQualityUCI.csv", metric: "CO(GT)", count: 9357},
		{file: "AirQualityUCI.csv", missing: "-200", metric: "CO(GT)", count: 7674, rollUp: mean, want: 2.1527495},
		{file: "AirQualityUCI.xlsx", missing: "-200", metric: "CO(GT)", count: 7674, rollUp: mean, want: 2.1527495},
		{file: "AirQualityUCI.xlsx", metric: "CO(GT)", when: "2004-03-10T19:00:00", count: 1, rollUp: sum, want: 2},
		{file: "ec2_cpu_utilization_5f5533.csv", metric: "value", count: 4032, rollUp: highest, want: 68.092},
		{file: "ec2_cpu_utilization_5f5533.csv", when: "2014-02-24T21:57", count: 1, rollUp: sum, want: 68.092},
		{file: "xcp_prices.csv", metric: "Price", count: 520},
		{file: "xcp_prices.csv", when: "2016-09-01T07:00:00Z", count: 1, rollUp: sum, want: 3.25},
	}
	for _, c := range cases {
		t.Run(c.file+" "+c.metric+" "+c.when, func(t *testing.T) {
			t.Parallel()
			got := readSample(t, c.file, strings.Fields(c.missing)...)
			var values []float64
			for _, m := range got.measurements {
				if (c.metric == "" || m.Metric == c.metric) && (c.entity == "" || m.Entity == c.entity) &&
					(c.group == "" || slices.Contains(got.members, c.group+">"+m.Entity)) && startsWith(m.Time, c.when) {
					values = append(values, m.Value)
				}
			}
			if len(values) != c.count {
				t.Fatalf("got %d values, want %d", len(values), c.count)
			}
			if c.rollUp != nil && math.Abs(c.rollUp(values)-c.want) > 1e-7 {
				t.Errorf("got %v, want %v", c.rollUp(values), c.want)
			}
		})
	}
}

func startsWith(at kpi.Time, prefix string) bool {
	return strings.HasPrefix(at.UTC().Format(time.RFC3339), prefix)
}

func sum(values []float64) float64 {
	total := 0.0
	for _, value := range values {
		total += value
	}
	return total
}

func TestSampleCountsAndWarnings(t *testing.T) {
	for file, parts := range map[string][]string{
		"uscrn_2020_daily.csv": {"90,165 measurements of 8 metrics and 32 entities", "groups    state, region"},
		"worldbank_gini.csv":   {"2,351 measurements of 1 metric and 171 entities"},
		"co2_mm_mlo.csv":       {"--missing -9.99", "--missing -0.99", "--missing -1\n"},
		"AirQualityUCI.csv":    {"--missing -200", "decimal comma", "day first"},
	} {
		report := readSample(t, file).reports[0].String()
		for _, part := range parts {
			if !strings.Contains(report, part) {
				t.Errorf("the report lacks %q:\n%s", part, report)
			}
		}
	}
}

func TestSuperstoreAddsUpByCategory(t *testing.T) {
	got := readSample(t, "business/superstore.csv")
	sales := map[string]float64{}
	for i, m := range got.measurements {
		for _, category := range []string{"Furniture", "Office Supplies", "Technology"} {
			if m.Metric == "Sales" && strings.Contains(got.labels[i], ","+category+",") {
				sales[category] += m.Value
			}
		}
	}
	for category, want := range map[string]float64{"Furniture": 741_999.7953, "Office Supplies": 719_047.032, "Technology": 836_154.033} {
		if math.Abs(sales[category]-want) > 1e-4 {
			t.Errorf("%s: got %v, want %v", category, sales[category], want)
		}
	}
	if len(got.counted) != 9994 {
		t.Errorf("%d rows are counted, want 9,994", len(got.counted))
	}
}
