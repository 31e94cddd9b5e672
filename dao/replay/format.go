// Package replay saves the calls to a [dao.Source] as files, and answers from
// those files with no database.
//
// A call is one file of JSON lines. The first line is the question, and each
// later one a row of the answer. Where calls overlap, the file whose name
// starts with the higher number holds.
package replay

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"time"
	"unicode/utf8"

	"kpiserver/dao"
	"kpiserver/kpi"
)

// kind is a method of dao.Source or dao.TableSource.
type kind string

const (
	metrics      kind = "metrics"
	entities     kind = "entities"
	groups       kind = "groups"
	members      kind = "members"
	extents      kind = "extents"
	newestTimes  kind = "newest_times"
	measurements kind = "measurements"
	tables       kind = "tables"
	tableSize    kind = "table_size"
	tableRows    kind = "rows"
)

// question is a call's arguments.
type question struct {
	Call           kind     `json:"call"`
	Classification text     `json:"classification,omitempty"`
	Metric         text     `json:"metric,omitempty"`
	Table          text     `json:"table,omitempty"`
	Entities       []text   `json:"entities,omitzero"` // sorted; nil means all
	From           *instant `json:"from,omitempty"`    // nil means without bound
	To             *instant `json:"to,omitempty"`
	Limit          int      `json:"limit,omitempty"`
}

func sortedTexts(keys []string) []text {
	if keys == nil {
		return nil
	}
	texts := make([]text, len(keys))
	for i, key := range keys {
		texts[i] = text(key)
	}
	slices.Sort(texts)
	return slices.Compact(texts)
}

func allTime() kpi.Range { return kpi.Range{From: kpi.MinTime, To: kpi.MaxTime + 1} }

func askMeasurements(selection dao.Selection) question {
	return question{Call: measurements, Metric: text(selection.Metric), Entities: sortedTexts(selection.Entities)}.within(selection.Range)
}

func (q question) within(span kpi.Range) question {
	if span.From > kpi.MinTime {
		q.From = new(instant(min(span.From, kpi.MaxTime)))
	}
	if span.To <= kpi.MaxTime {
		q.To = new(instant(max(span.To, kpi.MinTime)))
	}
	return q
}

func (q question) span() kpi.Range {
	span := allTime()
	if q.From != nil {
		span.From = kpi.Time(*q.From)
	}
	if q.To != nil {
		span.To = kpi.Time(*q.To)
	}
	return span
}

// topic is what calls must share to stand in for each other.
type topic struct {
	call                          kind
	classification, metric, table text
}

func (q question) topic() topic { return topic{q.Call, q.Classification, q.Metric, q.Table} }

func (q question) has(entity text) bool {
	_, found := slices.BinarySearch(q.Entities, entity)
	return found || q.Entities == nil
}

// covers reports whether q's answer holds all of other's, on the same topic.
func (q question) covers(other question) bool {
	return q.Limit >= other.Limit && q.span().Covers(other.span()) &&
		(q.Entities == nil || other.Entities != nil && !slices.ContainsFunc(other.Entities, func(entity text) bool { return !q.has(entity) }))
}

// text is a string, or {"hex":"…"} for bytes that JSON cannot hold.
type text string

type rawText struct {
	Hex string `json:"hex"`
}

func (t text) MarshalJSON() ([]byte, error) {
	if !utf8.ValidString(string(t)) {
		return json.Marshal(rawText{hex.EncodeToString([]byte(t))})
	}
	return json.Marshal(string(t))
}

func (t *text) UnmarshalJSON(data []byte) error {
	if !bytes.HasPrefix(data, []byte("{")) {
		return json.Unmarshal(data, (*string)(t))
	}
	var raw rawText
	if err := json.Unmarshal(data, &raw); err != nil {
		return err
	}
	decoded, err := hex.DecodeString(raw.Hex)
	*t = text(decoded)
	return err
}

// instant is written in RFC 3339. A date is read as its midnight in UTC.
type instant kpi.Time

func (i instant) String() string { return kpi.Time(i).UTC().Format(time.RFC3339Nano) }

func (i instant) MarshalText() ([]byte, error) { return []byte(i.String()), nil }

func (i *instant) UnmarshalText(written []byte) error {
	layout := time.RFC3339Nano
	if len(written) == len(time.DateOnly) {
		layout = time.DateOnly
	}
	parsed, err := time.Parse(layout, string(written))
	if err != nil {
		return fmt.Errorf("%q is not a time such as 2020-03-15T14:00:00Z", written)
	}
	*i = instant(kpi.TimeOf(parsed))
	return nil
}
