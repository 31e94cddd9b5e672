package views

import (
	"strings"
	"testing"
)

func TestSheetNames(t *testing.T) {
	long := strings.Repeat("x", 40)
	for _, c := range []struct {
		title, longer string
		taken         []string
		want          string
	}{
		{title: "Sales", longer: "Sales – Total", want: "Sales"},
		{title: "Sales", longer: "Sales – Total", taken: []string{"SALES"}, want: "Sales – Total"},
		{title: "Straße é", taken: []string{"STRAßE É", "straße é (2)"}, want: "Straße é (3)"},
		{title: `a/b\c:d*e?[f]`, want: "a b c d e (f)"},
		{title: " ' 'Quoted' ", want: "Quoted"},
		{title: "one\x00\ttwo\n\uFFFE", want: "one two"},
		{title: "a_x002F_b", want: "a x002F_b"},
		{title: "history", want: "history (2)"},
		{title: "???", want: "Sheet"},
		{title: long[:31], want: long[:31]},
		{title: long, want: long[:30] + "…"},
		{title: long, taken: []string{long[:30] + "…"}, want: long[:26] + "… (2)"},
		{title: "a" + strings.Repeat("📈", 20), want: "a" + strings.Repeat("📈", 14) + "…"},
	} {
		if got := sheetName(c.title, c.longer, c.taken); got != c.want {
			t.Errorf("%q beside %q is named %q, want %q", c.title, c.taken, got, c.want)
		}
	}
}
