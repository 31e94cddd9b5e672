package dao

// Wrapper is a Source that stands in front of another. It has each optional
// interface of that one, such as [Versioner], without passing its calls on by
// hand. To change or withhold one, it implements that interface itself.
type Wrapper interface {
	Unwrap() Source
}

// As finds an optional interface of a source: its own, or else that of the
// nearest source that it wraps.
func As[Optional any](source Source) (Optional, bool) {
	for {
		optional, ok := source.(Optional)
		wrapper, wraps := source.(Wrapper)
		if ok || !wraps {
			return optional, ok
		}
		source = wrapper.Unwrap()
	}
}
