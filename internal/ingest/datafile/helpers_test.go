package datafile

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"kpiserver/dao"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// recorder is a sink that holds a feed to its contract.
type recorder struct {
	metrics      map[string]kpi.Metric
	entities     map[string]kpi.Entity
	members      []string
	measurements []kpi.Measurement
	labels       []string // of each of the measurements, such as "[Tea,web]"; empty outside a table with dimensions
	counted      []string // the rows that a metric counts, as lines
	tables       []feed.Table
	reports      []Report
	breach       error
}

func newRecorder() *recorder {
	return &recorder{metrics: map[string]kpi.Metric{}, entities: map[string]kpi.Entity{}}
}

func (r *recorder) expect(holds bool, what string) error {
	if !holds {
		r.breach = fmt.Errorf("the feed sent a bad %s", what)
	}
	return r.breach
}

func (r *recorder) Metric(metric kpi.Metric) error {
	_, twice := r.metrics[metric.Key]
	r.metrics[metric.Key] = metric
	return r.expect(!twice && metric.Key != "", "metric")
}

func (r *recorder) Entity(entity kpi.Entity) error {
	_, twice := r.entities[entity.Key]
	r.entities[entity.Key] = entity
	return r.expect(!twice && entity.Key != "", "entity")
}

func (r *recorder) Member(group kpi.Group, entity string) error {
	member := group.Classification + ":" + group.Key + ">" + entity
	twice := slices.Contains(r.members, member)
	r.members = append(r.members, member)
	return r.expect(!twice && r.entities[entity].Key != "" && group.Key != "", "member")
}

func (r *recorder) Table(table feed.Table) (feed.RowFunc, error) {
	r.tables = append(r.tables, table)
	isUnknown := func(key string) bool { return r.metrics[key].Key == "" }
	isSound := len(table.Metrics) > 0 && !slices.ContainsFunc(table.Metrics, isUnknown) && table.Leading <= len(table.Dimensions) &&
		len(slices.Compact(slices.Sorted(slices.Values(table.Dimensions)))) == len(table.Dimensions)
	return func(row *feed.Row) error { return r.addRow(table, &row.Row) }, r.expect(isSound, "table")
}

func (r *recorder) addRow(table feed.Table, row *dao.Row) error {
	isSound := len(row.Values) == len(table.Metrics) && len(row.Labels) == len(table.Dimensions) && r.entities[string(row.Entity)].Key != ""
	if err := r.expect(isSound, "row"); err != nil {
		return err
	}
	labels := ""
	if len(row.Labels) > 0 {
		labels = "[" + string(bytes.Join(row.Labels, []byte(","))) + "]"
	}
	for i, value := range row.Values {
		m := kpi.Measurement{Metric: table.Metrics[i], Entity: string(row.Entity), Time: row.Time, Value: value, Weight: row.Weight}
		switch {
		case r.metrics[m.Metric].CountsRows:
			r.counted = append(r.counted, r.line(m)+labels)
		case kpi.Finite(value):
			if err := r.Measurement(m); err != nil {
				return err
			}
			r.labels[len(r.labels)-1] = labels
		}
	}
	return nil
}

func (r *recorder) Measurement(m kpi.Measurement) error {
	r.measurements = append(r.measurements, m)
	r.labels = append(r.labels, "")
	metric := r.metrics[m.Metric]
	return r.expect(metric.Key != "" && r.entities[m.Entity].Key != "" && kpi.Finite(m.Value) && m.Weight >= 0 &&
		m.Time >= kpi.MinTime && m.Time <= kpi.MaxTime && (!metric.Dates || m.Time%kpi.OneDay == 0), "measurement")
}

// line spells a measurement as "metric entity time value", a date without a time of day.
func (r *recorder) line(m kpi.Measurement) string {
	spelling := "2006-01-02T15:04:05.999999"
	if r.metrics[m.Metric].Dates {
		spelling = time.DateOnly
	}
	line := fmt.Sprintf("%s %s %s %s", m.Metric, m.Entity, m.Time.UTC().Format(spelling), kpi.AppendNumber(nil, m.Value))
	if m.Weight != 1 {
		line += fmt.Sprint("×", m.Weight)
	}
	return line
}

// lines spells all measurements but the counts of rows, each with its labels.
func (r *recorder) lines() []string {
	var lines []string
	for i, m := range r.measurements {
		lines = append(lines, r.line(m)+r.labels[i])
	}
	return lines
}

func (r *recorder) String() string { return strings.Join(r.lines(), "; ") }

func write(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func read(t testing.TB, options Options, paths ...string) (*recorder, error) {
	t.Helper()
	r := newRecorder()
	err := Feed(paths, options, func(report Report) { r.reports = append(r.reports, report) })(t.Context(), r)
	if r.breach != nil {
		t.Fatal(r.breach)
	}
	return r, err
}

func mustRead(t testing.TB, options Options, paths ...string) *recorder {
	t.Helper()
	r, err := read(t, options, paths...)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

func zone(t *testing.T, name string) *time.Location {
	t.Helper()
	location, err := time.LoadLocation(name)
	if err != nil {
		t.Fatal(err)
	}
	return location
}

// fileCase is the file f.csv, with ¶ for its line ends, and all that it should give.
type fileCase struct {
	name, content, want string
	options             Options
	members, reported   string
}

func runCases(t *testing.T, cases []fileCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			got := mustRead(t, c.options, write(t, "f.csv", strings.ReplaceAll(c.content, "¶", "\n")+"\n"))
			if members := strings.Join(got.members, " "); got.String() != c.want || members != c.members {
				t.Errorf("got  %s\nwant %s\ngot the members %q, want %q\n%s", got, c.want, members, c.members, got.reports[0])
			}
			if !strings.Contains(got.reports[0].String(), c.reported) {
				t.Errorf("the report lacks %q:\n%s", c.reported, got.reports[0])
			}
		})
	}
}
