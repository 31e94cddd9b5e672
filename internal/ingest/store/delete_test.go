package store

import (
	"testing"
	"time"

	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

func TestDelete(t *testing.T) {
	stored := []string{"m A 2020-01-01 0", "m a 2020-01-01 1", "m a 2020-01-02 2", "m a 2020-01-03 3", "n a 2020-01-02T12:00:00 4"}
	second := kpi.TimeOf(time.Date(2020, time.January, 2, 0, 0, 0, 0, time.UTC))
	day := kpi.Range{From: second, To: second + kpi.OneDay}
	cases := []struct {
		deletion Deletion
		want     Deleted
		left     []int  // of stored
		objects  string // the rows left in the other tables
	}{
		{Deletion{Metric: "m"}, Deleted{Measurements: 4, Metrics: 1}, []int{4}, "1|2|3|3"},
		{Deletion{Entity: "a"}, Deleted{Measurements: 4, Entities: 1, Memberships: 2, Groups: 1}, []int{0}, "2|1|2|1"},
		{Deletion{Metric: "m", Entity: "a"}, Deleted{Measurements: 3}, []int{0, 4}, "2|2|3|3"},
		{Deletion{Metric: "m", Range: day}, Deleted{Measurements: 1}, []int{0, 1, 3, 4}, "2|2|3|3"},
		{Deletion{Range: day}, Deleted{Measurements: 2}, []int{0, 1, 3}, "2|2|3|3"},
		{Deletion{Entity: "a", Range: kpi.Range{From: second + 1, To: 2 * kpi.MaxTime}}, Deleted{Measurements: 2}, []int{0, 1, 2}, "2|2|3|3"},
		{Deletion{Metric: "m", Range: kpi.Range{From: second, To: second}}, Deleted{}, []int{0, 1, 2, 3, 4}, "2|2|3|3"},
		{Deletion{Metric: "M"}, Deleted{}, []int{0, 1, 2, 3, 4}, "2|2|3|3"},
	}
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		s, source := open(t, url), openSource(t, url)
		for _, c := range cases {
			mustImport(t, s, rows(stored...), Refuse)
			testdb.Exec(t, url, "DELETE FROM kpi_groups", "DELETE FROM kpi_group_members",
				"INSERT INTO kpi_groups (classification, group_key) VALUES ('c', 'both'), ('c', 'alone'), ('c', 'empty')",
				"INSERT INTO kpi_group_members VALUES ('c', 'both', 'a'), ('c', 'both', 'A'), ('c', 'alone', 'a')")
			foreseen, err := s.Delete(t.Context(), c.deletion, true)
			check(t, err)
			wantEqual(t, contents(t, source), stored...)
			deleted, err := s.Delete(t.Context(), c.deletion, false)
			check(t, err)
			wantEqual(t, []Deleted{foreseen, deleted}, c.want, c.want)
			var left []string
			for _, i := range c.left {
				left = append(left, stored[i])
			}
			wantEqual(t, contents(t, source), left...)
			wantEqual(t, testdb.Rows(t, url, `SELECT (SELECT COUNT(*) FROM kpi_metrics), (SELECT COUNT(*) FROM kpi_entities),
				(SELECT COUNT(*) FROM kpi_groups), (SELECT COUNT(*) FROM kpi_group_members)`), c.objects)
		}
		_, err := s.Delete(t.Context(), Deletion{}, false)
		wantError(t, err, "say what to delete")
	})
}
