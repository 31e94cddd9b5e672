package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"net/http"
	"strconv"
	"time"

	"kpiserver/bench/internal/rig"
)

// question is a chart of a metric, over the range of its data unless it has days.
type question struct {
	metric, subject string
	drawing         string // the style and the grouping
	every           string
	parameters      string // any others, each after an &
	days            span
}

// span is whole days in UTC. It excludes to.
type span struct{ from, to time.Time }

// trimmed is another span for every round, with nearly all the days.
func (s span) trimmed(round int) span {
	const mostDays = 45
	return span{from: s.from.AddDate(0, 0, 1+round%mostDays), to: s.to.AddDate(0, 0, -round/mostDays)}
}

func monthlyByRegion(metric, subject string) question {
	return question{metric: metric, subject: subject, drawing: "line/groups", every: "month", parameters: "&by=region"}
}

func (q question) over(days span) question {
	q.days = days
	return q
}

func (q question) url(suffix string) string {
	const instant = "2006-01-02T15:04"
	url := fmt.Sprintf("/kpi/%s/%s/%s.%s?every=%s%s", q.metric, q.subject, q.drawing, suffix, q.every, q.parameters)
	if q.days != (span{}) {
		url += "&from=" + q.days.from.Format(instant) + "&to=" + q.days.to.Format(instant)
	}
	return url
}

// draw returns the time to the PNG's last byte.
func (q question) draw(server *rig.Server) (time.Duration, error) {
	took, _, err := server.Get(q.url("png"))
	return took, err
}

// drawPatiently asks again at once whenever time is up, and times all requests together.
func (q question) drawPatiently(server *rig.Server) (took time.Duration, requests int, err error) {
	const mostRequests = 30
	start := time.Now()
	for {
		_, err = q.draw(server)
		requests++
		if !hasStatus(err, http.StatusServiceUnavailable) || requests == mostRequests {
			return time.Since(start), requests, err
		}
	}
}

func hasStatus(err error, status int) bool {
	reply, ok := errors.AsType[*rig.StatusError](err)
	return ok && reply.Status == status
}

// cell is the place of a number in an answer. The bucket is the date on which it starts,
// or empty for the whole range. The series is empty where all is pooled.
type cell struct{ bucket, series string }

// answer has the numbers of the buckets that have rows.
type answer map[cell]float64

// numbers returns what is behind the chart.
func (q question) numbers(server *rig.Server) (answer, error) {
	const timeColumn, seriesColumn, valueColumn, countColumn = 0, 2, 3, 4
	var body bytes.Buffer
	if _, err := server.Fetch(q.url("csv")+"&layout=long", &body); err != nil {
		return nil, err
	}
	rows, err := csv.NewReader(&body).ReadAll()
	if err != nil {
		return nil, err
	}
	numbers := answer{}
	for _, row := range rows[1:] {
		if row[countColumn] == "0" {
			continue
		}
		var place cell
		if q.every != "all" {
			place.bucket = row[timeColumn][:len(time.DateOnly)]
		}
		if q.drawing != pooledLine {
			place.series = row[seriesColumn]
		}
		if _, repeated := numbers[place]; repeated {
			return nil, fmt.Errorf("WRONG NUMBERS: %s has %v twice", q.url("csv"), place)
		}
		numbers[place], err = strconv.ParseFloat(row[valueColumn], 64)
		if err != nil {
			return nil, err
		}
	}
	return numbers, nil
}

const pooledLine = "line/all"

// check fails unless the numbers behind the chart are those wanted.
func (q question) check(server *rig.Server, want answer) error {
	got, err := q.numbers(server)
	if err != nil {
		return err
	}
	if len(got) != len(want) || len(want) == 0 {
		return fmt.Errorf("WRONG NUMBERS: %s has %d, and the peer %d", q.url("csv"), len(got), len(want))
	}
	for place, wanted := range want {
		number, found := got[place]
		if near := math.Abs(number-wanted) <= 1e-9*math.Abs(wanted); !found || !near {
			return fmt.Errorf("WRONG NUMBER: %s has %v at %v, and the peer %v", q.url("csv"), number, place, wanted)
		}
	}
	return nil
}

// dayOf reads the date with which a database's text for a time starts.
func dayOf(text string) (time.Time, error) {
	return time.Parse(time.DateOnly, text[:min(len(text), len(time.DateOnly))])
}
