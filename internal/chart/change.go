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
	tone Tone
}

// changeFrom needs finite values. A change from a period that the data does not cover is neither good nor bad.
func (s *sheet) changeFrom(earlier, now Point, better kpi.Better) change {
	difference := now.Value - earlier.Value
	if words.IsNoChange(difference, earlier.Value) || !kpi.Finite(difference) {
		return change{size: s.changeSize(0, earlier.Value, now.Value)}
	}
	c, direction := change{sign: 1, size: s.changeSize(math.Abs(difference), earlier.Value, now.Value)}, kpi.Higher
	if difference < 0 {
		c.sign, direction = -1, kpi.Lower
	}
	switch {
	case better == "" || earlier.Partial:
	case better == direction:
		c.tone = Good
	default:
		c.tone = Bad
	}
	return c
}

func (s *sheet) changeSize(size, earlier, now float64) string {
	const manyPercent = 1000
	if percent := size / earlier * 100; words.ChangesInPercent(cmp.Or(s.suffix(), s.spec.Unit), earlier, now) && kpi.Finite(percent) {
		if percent >= manyPercent {
			return ticks.Rounded(math.Round(percent))[0] + "%"
		}
		return ticks.Fixed(1, percent)[0] + "%"
	}
	plain := *s // a difference has no target to be told from
	plain.spec.Target, plain.spec.Change = kpi.Target{}, false
	label := plain.valueLabels(size)[0]
	if suffix := s.suffix(); suffix != "" {
		return label[:len(label)-len(suffix)] + " pts"
	}
	return label
}

// noPercent is the size of a change that rounds to nothing.
const noPercent = "0.0%"

// signed gives "+2.3%".
func (c change) signed() string {
	if c.size == noPercent {
		return c.size
	}
	return [...]string{"−", "", "+"}[c.sign+1] + c.size
}

// inWords gives "Up 2.3%".
func (c change) inWords() string {
	switch {
	case c.sign == 0:
		return "No change"
	case c.size == noPercent:
		c.size = "under 0.1%"
	}
	if c.sign < 0 {
		return "Down " + c.size
	}
	return "Up " + c.size
}
