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

// Sum adds up the lines whose name and labels match a pattern. It is 0 if there are none.
func (m Metrics) Sum(pattern string) (sum float64) {
	for _, match := range regexp.MustCompile(`(?m)^`+pattern+`\s+(\S+)`).FindAllStringSubmatch(string(m), -1) {
		if number, err := strconv.ParseFloat(match[1], 64); err == nil {
			sum += number
		}
	}
	return sum
}
