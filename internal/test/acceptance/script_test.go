package acceptance

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"time"

	"kpiserver/internal/test/servertest"
	"kpiserver/kpi"
)

// scenario is one case of a behaviour test.
type scenario struct {
	name   string
	data   servertest.Data
	checks []*check
}

type check struct {
	line       int
	path       string
	status     int
	lines      []string
	has, lacks []string
}

func parseScript(text string) ([]*scenario, error) {
	var scenarios []*scenario
	for i, line := range strings.Split(text, "\n") {
		if name, starts := strings.CutPrefix(line, "case "); starts {
			scenarios = append(scenarios, &scenario{name: name})
		} else if line != "" && line[0] != '#' {
			if err := scenarios[len(scenarios)-1].add(line, i+1); err != nil {
				return nil, fmt.Errorf("line %d: %w", i+1, err)
			}
		}
	}
	return scenarios, nil
}

func (s *scenario) add(line string, number int) (err error) {
	verb, rest, _ := strings.Cut(line, " ")
	switch verb {
	case "get":
		path, status, _ := strings.Cut(rest, " ")
		next := &check{line: number, path: path}
		next.status, err = strconv.Atoi(cmp.Or(status, "200"))
		s.checks = append(s.checks, next)
	case "":
		s.last().lines = append(s.last().lines, rest[1:])
	case "has":
		s.last().has = append(s.last().has, rest)
	case "lacks":
		s.last().lacks = append(s.last().lacks, rest)
	default:
		words := strings.Fields(rest)
		for i := range words {
			if words[i], err = url.PathUnescape(words[i]); err != nil {
				return err
			}
		}
		return s.addData(verb, words)
	}
	return err
}

func (s *scenario) last() *check { return s.checks[len(s.checks)-1] }

func (s *scenario) addData(verb string, words []string) error {
	switch verb {
	case "metric":
		return s.addMetric(words[0], words[1:])
	case "entity":
		s.data.Entities = append(s.data.Entities, kpi.Entity{Key: words[0], Name: words[1]})
	case "group":
		for _, entity := range words[2:] {
			s.data.Members = append(s.data.Members, servertest.Member{Group: kpi.Group{Classification: words[0], Key: words[1]}, Entity: entity})
		}
	case "load":
		return s.load(words[0], words[1], words[2], words[3], words[4:])
	default:
		return fmt.Errorf("unknown verb %q", verb)
	}
	return nil
}

func (s *scenario) addMetric(key string, settings []string) (err error) {
	m := kpi.Metric{Key: key}
	for _, setting := range settings {
		switch name, value, _ := strings.Cut(setting, "="); name {
		case "dates":
			m.Dates = true
		case "empty":
			m.EmptyIsZero = value == "zero"
		case "name":
			m.Name = value
		case "unit":
			m.Unit = value
		case "rollup":
			m.Rollup = kpi.Rule(value)
		case "combine":
			m.Combine = kpi.Rule(value)
		case "default_from":
			m.DefaultFrom = value
		case "target":
			err = errors.Join(err, m.Target.UnmarshalText([]byte(value)))
		case "cadence":
			err = errors.Join(err, m.Cadence.UnmarshalText([]byte(value)))
		default:
			return fmt.Errorf("unknown setting %q", name)
		}
	}
	s.data.Metrics = append(s.data.Metrics, m)
	return err
}

func (s *scenario) load(metric, entity, startText, stepText string, values []string) error {
	if len(startText) == len(time.DateOnly) {
		startText += "T00:00:00Z"
	}
	start, err := time.Parse(time.RFC3339, startText)
	step := kpi.Period{Unit: kpi.Second}
	if stepText != "0" {
		err = errors.Join(err, step.UnmarshalText([]byte(stepText)))
	}
	steps := 0
	for _, text := range values {
		text, timesText, _ := strings.Cut(text, "x")
		text, weightText, _ := strings.Cut(text, "@")
		times, timesErr := strconv.Atoi(cmp.Or(timesText, "1"))
		weight, weightErr := strconv.ParseFloat(cmp.Or(weightText, "1"), 64)
		value, valueErr := strconv.ParseFloat(strings.ReplaceAll(text, "_", "0"), 64)
		err = errors.Join(err, timesErr, weightErr, valueErr)
		for range times {
			if at := (kpi.Calendar{}).Add(kpi.TimeOf(start), steps, step); text != "_" {
				s.data.Measurements = append(s.data.Measurements, kpi.Measurement{Metric: metric, Entity: entity, Time: at, Value: value, Weight: weight})
			}
			steps++
		}
	}
	return err
}
