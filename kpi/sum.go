package kpi

import "math"

// exactSum carries the rounding error of its additions along, which makes it
// as exact as a sum in twice the precision: ten times 0.1 is 1.
type exactSum struct {
	high, low float64
}

func (s exactSum) plus(value float64) exactSum {
	high := s.high + value
	added := high - s.high
	return exactSum{high: high, low: s.low + ((s.high - (high - added)) + (value - added))}
}

func (s exactSum) plusProduct(a, b float64) exactSum {
	product := float64(a * b) // the conversion forbids fusing, so every processor rounds alike
	s = s.plus(product)
	s.low += math.FMA(a, b, -product)
	return s
}

func (s exactSum) value() float64 { return s.high + s.low }

// over divides without rounding either sum first, so that the mean of equal
// values is that value.
func (s exactSum) over(divisor exactSum) float64 {
	quotient := s.high / divisor.high
	rest := math.FMA(-quotient, divisor.high, s.high) + s.low - float64(quotient*divisor.low)
	return quotient + rest/divisor.high
}

// shrink scales the sums of values near 1e308, which would overflow.
const shrink = 0x1p-128

// total is a sum of values with the sum of their weights.
type total struct {
	sum, weight exactSum
	shrunk      bool // sum is scaled by shrink
}

// add takes weights of nil as all 1.
func (t *total) add(values, weights []float64) {
	if !t.shrunk {
		sum, weight := t.sum, t.weight
		if weights == nil {
			for _, value := range values {
				sum = sum.plus(value)
			}
			weight = weight.plus(float64(len(values)))
		} else {
			for i, value := range values {
				sum, weight = sum.plusProduct(value, weights[i]), weight.plus(weights[i])
			}
		}
		if Finite(sum.low) { // an overflow makes it NaN
			t.sum, t.weight = sum, weight
			return
		}
		t.sum, t.shrunk = exactSum{high: t.sum.high * shrink, low: t.sum.low * shrink}, true
	}
	for i, value := range values {
		weight := Block{Weights: weights}.Weight(i)
		t.sum, t.weight = t.sum.plusProduct(value*shrink, weight), t.weight.plus(weight)
	}
}

func (t *total) value() float64 { return t.unshrink(t.sum.value()) }

// mean is NaN if the weights add up to 0.
func (t *total) mean() float64 { return t.unshrink(t.sum.over(t.weight)) }

func (t *total) unshrink(value float64) float64 {
	if t.shrunk {
		return value / shrink
	}
	return value
}
