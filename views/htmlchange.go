package views

import (
	"math"

	"kpiserver/internal/query/rules"
	"kpiserver/internal/text/units"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// cardChange is how a card's value differs from that of the period before.
type cardChange struct {
	Amount  string // with an arrow
	Verdict string // "better", "worse" or neither; also a class
	Against string
}

// newCardChange is nil if there is nothing to compare with.
func newCardChange(s model.Standing) *cardChange {
	if s.Change == nil {
		return nil
	}
	change := &cardChange{Amount: "No change", Against: "the " + s.Every.Words() + " before"}
	if s.Partial && s.Every != s.Metric.Cadence { // a period of one measurement has no parts
		change.Against = "the same part of " + change.Against
	}
	if words.IsNoChange(s.Change.Change, s.Change.Earlier) {
		return change
	}
	arrow, direction := "▲ ", kpi.Higher
	if s.Change.Change < 0 {
		arrow, direction = "▼ ", kpi.Lower
	}
	change.Amount = arrow + changeSize(s)
	switch rules.Better(s.Metric) {
	case "":
	case direction:
		change.Verdict = "better"
	default:
		change.Verdict = "worse"
	}
	return change
}

// changeSize is in percent, unless that would mislead: of a percentage, of degrees, or of a value that is not positive.
func changeSize(s model.Standing) string {
	size, percent := math.Abs(s.Change.Change), math.Abs(s.Change.ChangePercent)
	switch unit := units.Parse(s.Metric.Unit); {
	case unit.IsPercent():
		return difference(size, s.Metric) + " points"
	case math.IsNaN(percent) || !words.ChangesInPercent(s.Metric.Unit, s.Change.Earlier, s.Value.Value):
		return unit.Captioned(difference(size, s.Metric))
	case percent < 0.05:
		return "under 0.1%"
	}
	return words.Fixed(percent, 1) + "%"
}

// difference has the metric's decimals, or else two, or those that suit its carried unit. It never rounds to 0.
func difference(size float64, metric kpi.Metric) string {
	const usualDecimals, large = 2, 100
	format, decimals := cardFormat(metric, kpi.Target{}), int(metric.Decimals.Or(usualDecimals))
	switch smallest := math.Pow10(-decimals); {
	case format.Unit.Carried() && !metric.Decimals.Valid:
		return format.Headline(size)
	case size < smallest/2:
		return "under " + format.Unit.Attach(words.Fixed(smallest, decimals))
	case size >= large || metric.Decimals.Valid:
		return format.Number(size)
	}
	return words.Fixed(size, decimals)
}

func cardFormat(metric kpi.Metric, target kpi.Target) units.Format {
	return units.Format{Unit: units.Parse(metric.Unit), Decimals: metric.Decimals, Target: target}
}
