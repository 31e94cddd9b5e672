package replay_test

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kpiserver/dao"
	"kpiserver/dao/replay"
	"kpiserver/dao/sourcetest"
	"kpiserver/facets"
	"kpiserver/internal/ingest/scratch"
	"kpiserver/internal/test/servertest"
	"kpiserver/kpi"
)

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func recording(t *testing.T, data servertest.Data) (recorder dao.Source, folder string) {
	t.Helper()
	database := must(scratch.Load(t.Context(), data.Feed, scratch.Config{}))(t)
	t.Cleanup(func() {
		if err := database.Close(); err != nil {
			t.Error(err)
		}
	})
	folder = t.TempDir()
	return must(replay.Record(folder, database))(t), folder
}

func TestRecorderAndReplayKeepTheContract(t *testing.T) {
	fixture := sourcetest.Fixture()
	data := servertest.Data{Metrics: fixture.Metrics, Entities: fixture.Entities, Measurements: fixture.Measurements}
	for _, member := range fixture.Members {
		data.Members = append(data.Members, servertest.Member{Group: member.Group, Entity: member.Entity})
	}
	recorder, folder := recording(t, data)
	t.Run("recorder", func(t *testing.T) { sourcetest.Run(t, recorder) })
	source := must(replay.Open(t.Context(), replay.Config{Folder: folder}))(t)
	t.Run("replay", func(t *testing.T) { sourcetest.Run(t, source) })
	if err := source.Check(t.Context()); err != nil {
		t.Error(err)
	}
}

func read(t *testing.T, source dao.Source, from, to kpi.Time, entities ...string) (values []float64, err error) {
	err = source.Measurements(t.Context(), dao.Selection{Metric: "m", Entities: entities, Range: kpi.Range{From: from, To: to}}, func(m kpi.Measurement) error {
		values = append(values, m.Value)
		return nil
	})
	slices.Sort(values)
	return values, err
}

func TestACallIsAnsweredExactlyIfOthersCoverIt(t *testing.T) {
	const length = 30
	entities := []string{"a", "b", "c"}
	var data servertest.Data
	for i := range length * len(entities) {
		data.Measurements = append(data.Measurements, kpi.Measurement{Metric: "m", Entity: entities[i/length], Time: kpi.Time(i % length), Value: float64(i), Weight: 1})
	}
	recorder, folder := recording(t, data)
	random := rand.New(rand.NewPCG(1, 2))
	ask := func(source dao.Source) (got, want []float64, err error) {
		first, from := random.IntN(len(entities)), random.IntN(length)
		last, to := first+random.IntN(len(entities)-first), min(from+1+random.IntN(12), length)
		for i := first * length; i < (last+1)*length; i++ {
			if from <= i%length && i%length < to {
				want = append(want, float64(i))
			}
		}
		got, err = read(t, source, kpi.Time(from), kpi.Time(to), entities[first:last+1]...)
		return got, want, err
	}
	var captured []float64
	for range 14 {
		got, _, err := ask(recorder)
		captured = append(captured, must(got, err)(t)...)
	}
	source, answered := must(replay.Open(t.Context(), replay.Config{Folder: folder}))(t), 0
	for range 500 {
		got, want, err := ask(source)
		if _, refused := errors.AsType[*facets.Problem](err); slices.ContainsFunc(want, func(v float64) bool { return !slices.Contains(captured, v) }) {
			if !refused || got != nil {
				t.Fatalf("%v is not covered, and gives %v, %v", want, got, err)
			}
		} else if answered++; err != nil || !slices.Equal(got, want) {
			t.Fatalf("%v is covered, and gives %v, %v", want, got, err)
		}
	}
	if answered < 50 || answered > 450 {
		t.Errorf("%d of 500 calls were covered, so one case was hardly tried", answered)
	}
}

func TestASlipInEditingNamesItsFileAndLine(t *testing.T) {
	for row, want := range map[string]string{
		`{"entity":"a","time":"2020-01-01"}`:             "needs a time and a value",
		`{"entity":"a","time":"2020-01-01","valeu":1}`:   `unknown field "valeu"`,
		`{"entity":"a","time":"1.1.2020","value":1}`:     "is not a time such as",
		`{"entity":"b","time":"2020-01-01","value":1}`:   "outside the entities",
		`{"entity":"a","time":"2020-01-01","value":1}{}`: "one object",
	} {
		folder := t.TempDir()
		content := `{"call":"measurements","metric":"m","entities":["a"]}` + "\r\n\r\n" + row
		if err := os.WriteFile(filepath.Join(folder, "1-mine.jsonl"), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		source := must(replay.Open(t.Context(), replay.Config{Folder: folder}))(t)
		_, readErr := read(t, source, kpi.MinTime, kpi.MaxTime, "a")
		for _, err := range []error{readErr, source.Check(t.Context())} {
			if err == nil || !strings.Contains(err.Error(), "1-mine.jsonl: line 3: ") || !strings.Contains(err.Error(), want) {
				t.Errorf("%s gives %v, want %q", row, err, want)
			}
		}
	}
}
