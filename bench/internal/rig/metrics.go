package rig

import (
	"regexp"
	"strconv"
	"strings"
)

// Metrics is the text of /-/metrics.
type Metrics string

// Metrics asks the server what it has counted.
func (s *Server) Metrics() (Metrics, error) {
	var text strings.Builder
	_, err := s.Fetch("/-/metrics", &text)
	return Metrics(text.String()), err
}

// Value returns the number on the first line whose name and labels match a pattern, or 0.
func (m Metrics) Value(pattern string) float64 {
	match := regexp.MustCompile(`(?m)^` + pattern + `\s+(\S+)`).FindStringSubmatch(string(m))
	if match == nil {
		return 0
	}
	number, err := strconv.ParseFloat(match[1], 64)
	if err != nil {
		return 0
	}
	return number
}
