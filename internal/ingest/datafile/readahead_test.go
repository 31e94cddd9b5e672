package datafile

import (
	"errors"
	"testing"

	"kpiserver/kpi"
)

var errFull = errors.New("the disk is full")

type failingSink struct{ counter }

func (s *failingSink) Measurement(kpi.Measurement) error {
	s.measurements++
	return errFull
}

func TestAnErrorOfTheSinkEndsTheReading(t *testing.T) {
	path := generate(t, "time,n", 50_000, func(i int) string { return minute(i) + ",1" })
	var sink failingSink
	if err := Feed([]string{path}, Options{}, nil)(t.Context(), &sink); !errors.Is(err, errFull) || sink.measurements != 1 {
		t.Errorf("got %v after %d measurements, want the sink's error after 1", err, sink.measurements)
	}
}
