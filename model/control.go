package model

import (
	"fmt"

	"kpiserver/internal/query/derive"
)

// TooShortForLimits says why a series with so many complete buckets has no limits in a control chart.
func (m *Model) TooShortForLimits(series Series, complete int) string {
	whose := "this"
	switch baseline := !m.Request.Baseline.IsZero(); {
	case baseline && len(m.Series) > 1:
		whose = "the baseline of " + m.Label(series)
	case baseline:
		whose = "the baseline"
	case len(m.Series) > 1:
		whose = m.Label(series)
	}
	return fmt.Sprintf("Limits need %d complete periods, and %s has %d.", derive.LeastBasis, whose, complete)
}
