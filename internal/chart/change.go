package chart

import (
	"cmp"
	"math"

	"kpiserver/internal/chart/ticks"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// change is how a value differs from an earlier one.
type change struct {
	sign int    // 0 if it is nothing
	size string // such as "2.3%", without a sign
	// under is set if the size rounds to nothing. It is the least that would not.
	under string
	tone  Tone
}

// changeFrom needs finite values. A change from a period that the data does not cover is neither good nor bad.
func (s *sheet) changeFrom(earlier, now Point, series Series) change {
	difference := now.Value - earlier.Value
	unit := cmp.Or(s.suffix(), s.spec.Unit)
	inPercent := !series.Degrees && words.ChangesInPercent(unit, earlier.Value, now.Value)
	if words.IsNoChange(difference, earlier.Value) || !kpi.Finite(difference) {
		return s.changeOf(0, earlier.Value, now.Value, inPercent)
	}
	c, direction := s.changeOf(math.Abs(difference), earlier.Value, now.Value, inPercent), kpi.Higher
	c.sign = 1
	if difference < 0 {
		c.sign, direction = -1, kpi.Lower
	}
	switch {
	case series.Better == "" || earlier.Partial:
	case series.Better == direction:
		c.tone = Good
	default:
		c.tone = Bad
	}
	return c
}

// changeOf writes a size as a percentage, or else no finer than the fourth digit of the values.
func (s *sheet) changeOf(size, earlier, now float64, inPercent bool) (c change) {
	const manyPercent, leastPercent = 1000, 0.05
	if percent := size / earlier * 100; inPercent && kpi.Finite(percent) {
		if percent >= manyPercent {
			return change{size: ticks.Rounded(math.Round(percent))[0] + "%"}
		}
		if percent < leastPercent {
			c.under = "0.1%"
		}
		c.size = ticks.Fixed(1, percent)[0] + "%"
		return c
	}
	if least := math.Pow(10, math.Floor(math.Log10(max(math.Abs(earlier), math.Abs(now))))-3); least > 0 && least < 1 {
		size = math.Round(size/least) * least
		if size == 0 {
			c.under = s.differenceLabel(least)
		}
	}
	c.size = s.differenceLabel(size)
	return c
}

func (s *sheet) differenceLabel(size float64) string {
	plain := *s // a difference has no target to be told from
	plain.spec.Target, plain.spec.Change = kpi.Target{}, false
	label := plain.valueLabels(size)[0]
	if suffix := s.suffix(); suffix != "" {
		return label[:len(label)-len(suffix)] + " pts"
	}
	return label
}

// signed gives "+2.3%".
func (c change) signed() string {
	if c.under != "" {
		return c.size
	}
	return [...]string{"−", "", "+"}[c.sign+1] + c.size
}

// inWords gives "Up 2.3%".
func (c change) inWords() string {
	switch {
	case c.sign == 0:
		return "No change"
	case c.under != "":
		c.size = "under " + c.under
	}
	if c.sign < 0 {
		return "Down " + c.size
	}
	return "Up " + c.size
}
