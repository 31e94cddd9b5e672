package units

import (
	"math"
	"strings"
)

// ExcelFormat is the number format for an axis whose ticks are step apart and
// reach to size, such as `"$"#,##0` or `#,##0.0,,," GB"`. A format can only
// divide by thousands, so binary units and durations stay in the metric's own
// scale. An unknown unit is left to the axis's caption.
func (u Unit) ExcelFormat(size, step float64) string {
	size, step = math.Abs(size), math.Abs(step)
	s, thousands := u.own, 0
	if ruler, ok := u.Ruler(0, size); ok && step > 0 && (u.kind == money || u.kind == decimalData) {
		if larger := ruler.scaleFor(u.base(step), 0); larger.size > s.size {
			s, thousands = larger, u.scaleIndex(larger.size)-u.scaleIndex(u.own.size)
		}
	}
	decimals := decimalsOf(step / math.Pow10(3*thousands))
	if u.kind == money && s.size == 1 {
		decimals = withCents(decimals)
	}
	number := strings.TrimSuffix("#,##0."+strings.Repeat("0", decimals), ".") + strings.Repeat(",", thousands)
	switch {
	case u.IsPercent():
		return number + quoted("%") // a bare one would multiply by 100
	case !u.Carried():
		return number
	}
	before, after, _ := strings.Cut(u.attach("#", s), "#")
	return quoted(before) + number + quoted(after)
}

func quoted(text string) string {
	if text == "" {
		return ""
	}
	return `"` + text + `"`
}
