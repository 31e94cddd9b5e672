package kpi

// sparse has a value for each bucket, and memory only for those that are used.
type sparse[V any] struct {
	slots  []int32 // by bucket: 1 + its index in values, or 0
	values []V
}

// at is valid until the next call.
func (s *sparse[V]) at(bucket int) *V {
	if s.slots[bucket] == 0 {
		var zero V
		s.values = append(s.values, zero)
		s.slots[bucket] = int32(len(s.values))
	}
	return &s.values[s.slots[bucket]-1]
}

func (s *sparse[V]) empty() {
	clear(s.slots)
	clear(s.values)
	s.values = s.values[:0]
}
