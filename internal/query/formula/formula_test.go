package formula

import (
	"math"
	"strings"
	"testing"
)

func TestAFormulaIsArithmeticOnItsParts(t *testing.T) {
	for text, want := range map[string]float64{
		"sum(a) - sum(b) * 2":          2,
		"(sum(a) - sum(b)) / -4 * 100": -125,
		"twice + sum(b)":               19,
		`sum("a") / (sum(b) - 3)`:      math.NaN(),
		"1 / (1 / (sum(a) - 8))":       math.NaN(),
	} {
		f, err := Parse("f", map[string]string{"f": text, "twice": "sum(a) + sum(a)"})
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		var parts []float64
		for _, part := range f.Parts {
			parts = append(parts, map[string]float64{"a": 8, "b": 3}[part.Metric])
		}
		if got := f.Value(parts); got != want && (!math.IsNaN(got) || !math.IsNaN(want)) {
			t.Errorf("%s is %v, want %v", text, got, want)
		}
	}
}

func TestOnlyLinearFormulasAddUp(t *testing.T) {
	for text, want := range map[string]bool{
		"sum(a) - 2 * sum(b) / 3": true, "-sum(a)": true, "sum(a) + 1": false, "sum(a) / sum(b)": false, "sum(a) * sum(b)": false,
	} {
		f, err := Parse("f", map[string]string{"f": text})
		if err != nil || f.AddsUp(func(int) bool { return true }) != want {
			t.Errorf("%s: adds up should be %v; error %v", text, want, err)
		}
	}
}

func TestAFaultHasItsFormulaAndPosition(t *testing.T) {
	for text, want := range map[string]string{
		"sum(a) +":                      "formula of f, at character 9",
		"sum(a) % 2":                    "formula of f, at character 8",
		"1 + exec(a)":                   "formula of f, at character 5",
		"sum(a) + a[0]":                 "formula of f, at character 10",
		"2 * g":                         "formula of g, at character 5",
		strings.Repeat("a+", 600) + "a": "1000",
		strings.Repeat("(", 20) + "a" + strings.Repeat(")", 20): "16",
	} {
		if _, err := Parse("f", map[string]string{"f": text, "g": "1 + f"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30s: the error %v lacks %q", text, err, want)
		}
	}
}
