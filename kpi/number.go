package kpi

import (
	"math"
	"strconv"
)

// Finite reports whether value is neither NaN nor infinite. Any other value
// counts as missing.
func Finite(value float64) bool { return math.Abs(value) <= math.MaxFloat64 }

// AppendNumber writes the fewest digits that read back as value, with an
// exponent only below 1e-6 and from 1e21 on.
func AppendNumber(dst []byte, value float64) []byte {
	if value == 0 {
		return append(dst, '0') // never "-0", which some databases keep and others do not
	}
	if size := math.Abs(value); size < 1e-6 || size >= 1e21 {
		return strconv.AppendFloat(dst, value, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, value, 'f', -1, 64)
}
