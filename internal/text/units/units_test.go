package units

import (
	"slices"
	"strings"
	"testing"

	"kpiserver/kpi"
)

func TestSpellings(t *testing.T) {
	for want, spellings := range map[string][]string{
		"$12":       {"$", "USD", "usd", " dollars "},
		"€12":       {"€", "EUR", "Euro"},
		"12 CHF":    {"CHF"},
		"€12k":      {"k€", "EUR thousands"},
		"$12M":      {"$M", "USD (millions)", "millions of USD"},
		"12 B":      {"B", "bytes", "Byte"},
		"12 kB":     {"kB", "KB", "kilobytes"},
		"12 MiB":    {"MiB", "mebibytes"},
		"12 GB/s":   {"GB/s", "GB per second"},
		"12 Mbit/s": {"Mb/s", "Mbit/s", "megabits per sec"},
		"12 Mbps":   {"Mbps"},
		"12 µs":     {"us", "µs", "μs", "microseconds"},
		"12 min":    {"min", "Minutes"},
		"12 h":      {"h", "hrs"},
		"12 d":      {"d", "days"},
		"12%":       {"%", "percent"},
	} {
		for _, spelling := range spellings {
			if got := (Format{Unit: Parse(spelling)}).Captioned(12); got != want {
				t.Errorf("12 in %q is %q, want %q", spelling, got, want)
			}
		}
	}
}

func TestDoubtfulUnitsStayAsTheyAre(t *testing.T) {
	for _, text := range []string{"", "m", "S", "H", "mb", "Mb", "bps", "dB", "kWh", "m/s", "GBp", "T€", "all", "XXX", "€/kWh", "GB/user", "<b>"} {
		if unit := Parse(text); unit.Carried() || unit.Caption() != text || Said(text) != text {
			t.Errorf("%q was taken for a known unit", text)
		}
	}
}

func TestLabels(t *testing.T) {
	for _, c := range []struct {
		unit   string
		values []float64
		want   string
	}{
		{"USD", []float64{1_200_000, -45_600, 310, 0}, "$1.2M|-$45.6k|$310|$0"},
		{"USD", []float64{12.5, 3}, "$12.50|$3.00"},
		{"USD", []float64{999_960}, "$1M"},
		{"USD", []float64{1_201_000, 1_204_000}, "$1.201M|$1.204M"},
		{"k€", []float64{2500}, "€2.5M"},
		{"SEK", []float64{2.5e6}, "2.5M SEK"},
		{"B", []float64{4.4512e9, 999.96e6, 12}, "4.45 GB|1 GB|12 B"},
		{"MiB", []float64{1536, 0.5}, "1.5 GiB|512 KiB"},
		{"s", []float64{5400, 3599.9, 125, 0.25, -90, 3e5}, "1 h 30 min|1 h|2 min 5 s|250 ms|-1 min 30 s|3.47 d"},
		{"h", []float64{1.5, 37.52, 1200}, "1 h 30 min|37.5 h|1,200 h"},
		{"B", []float64{1e300}, "1e+300 B"},
	} {
		if got := strings.Join(Parse(c.unit).Labels(c.values...), "|"); got != c.want {
			t.Errorf("%v in %s: got %s, want %s", c.values, c.unit, got, c.want)
		}
	}
}

func TestFormats(t *testing.T) {
	decimals := func(unit string, count float64) Format {
		return Format{Unit: Parse(unit), Decimals: kpi.BoundAt(count)}
	}
	dollars, measured := Format{Unit: Parse("$")}, Format{Unit: Parse("s"), Measured: true}
	nearTarget := Format{Unit: Parse("MB"), Target: kpi.Target{Max: kpi.BoundAt(2000)}}
	for _, c := range [][2]string{
		{dollars.Number(1234567.8), "$1,234,568"},
		{dollars.Number(5.1234), "$5.12"},
		{dollars.Number(0.1234), "$0.1234"},
		{dollars.Headline(1234567.8), "$1.235M"},
		{nearTarget.Number(2000.3), "2.0003 GB"},
		{measured.InColumn(5401, 0), "1 h 30 min 1 s"},
		{measured.InColumn(5401.25, 2), "5,401.25 s"},
		{Format{Unit: Parse("B"), Measured: true}.InColumn(4451234567, 0), "4,451,234,567 B"},
		{Format{Unit: Parse("B")}.InColumn(4451234567, 0), "4.451 GB"},
		{decimals("$", 2).Headline(1234567.8), "$1,234,567.80"},
		{decimals("GB", 1).Number(4460), "4.5 TB"},
		{decimals("GB", 2).Number(0.5), "0.50 GB"},
		{decimals("ms", 0).Number(1499), "1,499 ms"},
		{decimals("ms", 0).Number(-45200), "-45 s"},
		{decimals("s", 0).Number(5400), "1 h 30 min"},
		{decimals("kg", 1).Captioned(3), "3.0 kg"},
		{Parse("s").Target(kpi.Target{Min: kpi.BoundAt(90), Max: kpi.BoundAt(5400)}), "1 min 30 s to 1 h 30 min"},
		{Parse("$").Exact(1234567), "$1,234,567"},
		{Parse("kg").Target(kpi.Target{Min: kpi.BoundAt(1), Max: kpi.BoundAt(5)}), "1 to 5 kg"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestCut(t *testing.T) {
	for _, c := range [][4]string{{"B", "4.45 GB", "4.45", "GB"}, {"$", "$1.2M", "$1.2M", ""}, {"s", "1 h 30 min", "1 h 30 min", ""}, {"kg", "12", "12", "kg"}} {
		if number, unit := Parse(c[0]).Cut(c[1]); !slices.Equal([]string{number, unit}, c[2:]) {
			t.Errorf("%q is cut into %q and %q", c[1], number, unit)
		}
	}
}

func TestExcelFormat(t *testing.T) {
	for _, c := range []struct {
		unit       string
		size, step float64
		want       string
	}{
		{"USD", 8000, 2000, `"$"#,##0`},
		{"USD", 2, 0.5, `"$"#,##0.00`},
		{"EUR", 2.5e6, 5e5, `"€"#,##0.0,,"M"`},
		{"CHF", 4e5, 1e5, `#,##0,"k CHF"`},
		{"MB", 4000, 1000, `#,##0," GB"`},
		{"MiB", 4096, 1024, `#,##0" MiB"`},
		{"s", 5400, 900, `#,##0" s"`},
		{"%", 100, 2.5, `#,##0.0"%"`},
		{`"kg"`, 100, 20, `#,##0`},
	} {
		if got := Parse(c.unit).ExcelFormat(c.size, c.step); got != c.want {
			t.Errorf("%v: got %s", c, got)
		}
	}
}
