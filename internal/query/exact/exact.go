// Package exact adds numbers up without the usual rounding error. It imports
// nothing of this module, so that kpi can use it too.
package exact

import (
	"math"
	"slices"
)

// Sum carries the rounding error of its additions along, which makes it
// as exact as a sum in twice the precision: ten times 0.1 is 1.
type Sum struct {
	high, low float64
}

// Plus returns the sum with one more value. It must not overflow.
func (s Sum) Plus(value float64) Sum {
	high := s.high + value
	added := high - s.high
	return Sum{high: high, low: s.low + ((s.high - (high - added)) + (value - added))}
}

// Merge returns the sum of both.
func (s Sum) Merge(other Sum) Sum { return s.Plus(other.high).Plus(other.low) }

func (s Sum) plusProduct(a, b float64) Sum {
	product := float64(a * b) // the conversion forbids fusing, so every processor rounds alike
	s = s.Plus(product)
	s.low += math.FMA(a, b, -product)
	return s
}

// Value rounds the sum.
func (s Sum) Value() float64 { return s.high + s.low }

// over divides without rounding either sum first, so that the mean of equal
// values is that value.
func (s Sum) over(divisor Sum) float64 {
	quotient := s.high / divisor.high
	rest := math.FMA(-quotient, divisor.high, s.high) + s.low - float64(quotient*divisor.low)
	return quotient + rest/divisor.high
}

// shrink scales the sums of values near 1e308, which would overflow.
const shrink = 0x1p-128

// Total is a sum of values with the sum of their weights. It takes finite values of any size.
type Total struct {
	sum, weight Sum
	shrunk      bool // sum is scaled by shrink
}

// Add takes weights of nil as all 1.
func (t *Total) Add(values, weights []float64) {
	if !t.shrunk {
		sum, weight := t.sum, t.weight
		if weights == nil {
			for _, value := range values {
				sum = sum.Plus(value)
			}
			weight = weight.Plus(float64(len(values)))
		} else {
			for i, value := range values {
				sum, weight = sum.plusProduct(value, weights[i]), weight.Plus(weights[i])
			}
		}
		if !math.IsNaN(sum.low) && !math.IsInf(sum.low, 0) { // as it is after an overflow
			t.sum, t.weight = sum, weight
			return
		}
		t.shrinkOnce()
	}
	for i, value := range values {
		weight := 1.0
		if weights != nil {
			weight = weights[i]
		}
		t.sum, t.weight = t.sum.plusProduct(value*shrink, weight), t.weight.Plus(weight)
	}
}

func (t *Total) shrinkOnce() {
	if !t.shrunk {
		t.sum, t.shrunk = Sum{high: t.sum.high * shrink, low: t.sum.low * shrink}, true
	}
}

// Merge takes all that another total has.
func (t *Total) Merge(other Total) {
	weight := t.weight.Merge(other.weight)
	if other.shrunk {
		t.shrinkOnce()
		t.sum = t.sum.Merge(other.sum)
	} else {
		t.AddSum(other.sum, 0)
	}
	t.weight = weight
}

// AddSum takes the sum of some values, each times its weight, and the sum of those weights.
func (t *Total) AddSum(sum Sum, weight float64) {
	all := t.weight.Plus(weight)
	t.Add([]float64{sum.high, sum.low}, nil)
	t.weight = all
}

// Of is the sum of one value.
func Of(value float64) Sum { return Sum{high: value} }

// Value is the sum of each value times its weight.
func (t *Total) Value() float64 { return t.unshrink(t.sum.Value()) }

// Weight is the sum of the weights.
func (t *Total) Weight() float64 { return t.weight.Value() }

// Mean is NaN if the weights add up to 0.
func (t *Total) Mean() float64 { return t.unshrink(t.sum.over(t.weight)) }

func (t *Total) unshrink(value float64) float64 {
	if t.shrunk {
		return value / shrink
	}
	return value
}

// Percentile interpolates between ranks. It sorts values, of which there must be one at least.
func Percentile(values []float64, percent float64) float64 {
	slices.Sort(values)
	whole, hundredths := math.Floor(percent*float64(len(values)-1)/100), math.Mod(percent*float64(len(values)-1), 100)
	low := values[int(whole)]
	if hundredths == 0 || int(whole) == len(values)-1 {
		return low
	}
	var between Total
	between.Add([]float64{low, values[int(whole)+1]}, []float64{100 - hundredths, hundredths})
	return between.Mean()
}
