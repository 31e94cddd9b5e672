package acceptance

import (
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kpiserver/internal/test/testdb"
)

// monthlyRows makes a line of each pattern for every month of 2024 and 2025. A # stands for the month's number.
func monthlyRows(header string, patterns ...string) []string {
	lines := []string{header}
	for month := range 24 {
		for _, pattern := range patterns {
			lines = append(lines, fmt.Sprintf("%d-%02d-01,", 2024+month/12, month%12+1)+strings.ReplaceAll(pattern, "#", fmt.Sprint(month%12+1)))
		}
	}
	return lines
}

// overviewTiles returns the unescaped URLs of an overview's tiles, none of which may be empty or a tangle.
func (s shop) overviewTiles(query string) (tiles []string) {
	s.t.Helper()
	for _, tile := range s.board("/board/overview.json" + query).Tiles {
		series := fromJSON(s.t, s.OK(s.t, asType(tile.URL, "json"))).Series
		hasValue := false
		for _, one := range series {
			hasValue = hasValue || slices.ContainsFunc(one.Points, func(p point) bool { return p.Value != nil })
		}
		if !hasValue || len(series) > 12 || len(series) > 3 && strings.Contains(tile.URL, "/line/") {
			s.t.Errorf("%s has %d series, and a value: %v", tile.URL, len(series), hasValue)
		}
		tiles = append(tiles, must(url.PathUnescape(tile.URL)))
	}
	return tiles
}

// wantHeadline holds the last value of the overview's first tile.
func (s shop) wantHeadline(query, want string) {
	s.t.Helper()
	s.overviewTiles(query)
	first := s.board("/board/overview.json" + query).Tiles[0].URL
	points := fromJSON(s.t, s.OK(s.t, asType(first, "json"))).Series[0].Points
	if got := points[len(points)-1].text(); got != want || !strings.Contains(first, "/number/") {
		s.t.Errorf("%s ends with %s, want a number of %s", first, got, want)
	}
}

func TestTheOverviewsHeadlineCountsNothingTwiceAndMixesNothing(t *testing.T) {
	countries := []string{"Asia,1000", "Europe,1000", "High income,1000"}
	for i := range 40 {
		countries = append(countries, fmt.Sprintf("Land %c%c,2", 'A'+i/26, 'a'+i%26))
	}
	for name, c := range map[string]struct {
		lines       []string
		query, want string
	}{
		"plain":               {monthlyRows("month,region,sales", "West,#", "East,100"), "", "112"},
		"a filter":            {monthlyRows("month,region,sales", "West,#", "East,100"), "?entity=West", "12"},
		"a total":             {monthlyRows("month,region,sales", "West,1", "East,2", "Total,3"), "", "3"},
		"a total by any name": {monthlyRows("month,region,sales", "West,1", "East,2", "North,4", "Acme,7"), "", "7"},
		"groups of countries": {monthlyRows("month,country,emissions", countries...), "", "80"},
		"only continents":     {monthlyRows("month,region,sales", "Asia,1", "Europe,2", "Africa,4"), "", "7"},
		"a level's whole":     {monthlyRows("month,region,score", "West,10", "East,50", "All,20"), "", "20"},
		"currencies":          {monthlyRows("month,shop,currency,amount", "A,USD,1", "B,USD,2", "C,JPY,900"), "", "3"},
		"a chosen currency":   {monthlyRows("month,shop,currency,amount", "A,USD,1", "B,USD,2", "C,JPY,900"), "?group=currency:JPY", "900"},
		"a budget":            {monthlyRows("month,team,scenario,cost", "A,Budget,9", "B,Budget,9", "A,Actual,1", "B,Actual,2"), "", "3"},
		"only a budget":       {monthlyRows("month,scenario,cost", "Budget,9", "Actual,1"), "", "1"},
		"a stock":             {monthlyRows("month,office,headcount", "A,10", "B,20"), "", "30"},
		"closed accounts":     {slices.Delete(monthlyRows("month,account,mrr", "A,10", "B,20", "C,400"), 72, 73), "", "30"},
		"a placeholder":       {slices.Replace(monthlyRows("month,station,humidity", "A,5#", "B,5#"), 48, 49, "2025-12-01,B,-9999"), "", "512"},
	} {
		t.Run(name, func(t *testing.T) { serveCSV(t, c.lines...).wantHeadline(c.query, c.want) })
	}
}

func TestTheOverviewShowsApartWhatHasNoWhole(t *testing.T) {
	for _, lines := range [][]string{
		monthlyRows("month,station,rainfall", "Hill,#", "Coast,20"),
		monthlyRows("month,symbol,close", "AAA,1#", "BBB,20", "CCC,9000"),
		monthlyRows("month,account,amount", "Revenue,10#", "Cost of sales,40", "Gross profit,6#", "Rent,7"),
		slices.Delete(monthlyRows("month,country,population", "A,10", "B,20", "C,40"), 72, 73),
	} {
		for _, tile := range serveCSV(t, lines...).overviewTiles("") {
			if !strings.Contains(tile, "/entities.html") {
				t.Errorf("%s: %s pools them", lines[0], tile)
			}
		}
	}
}

func TestTheOverviewLeadsWithIncomeAndThenFollowsTheColumns(t *testing.T) {
	lines := monthlyRows("month,region,visits,discount,clicks,sales,revenue,sales_target", "West,#,0.1,7,5#,5#,9", "East,3,0.2,#,40,40,9")
	tiles := serveCSV(t, lines...).overviewTiles("")
	for i, want := range []string{
		"/kpi/sales,visits,clicks/sum/number/all", "/kpi/sales,visits,clicks/sum/scorecard/all",
		"/kpi/sales/sum/bars/all.html?every=month&from=latest-12M/M", "/kpi/sales/sum/bars/entities",
	} {
		if !strings.HasPrefix(tiles[i], want) {
			t.Errorf("tile %d is %s, want %s…", i+1, tiles[i], want)
		}
	}
	if !strings.Contains(tiles[2], "compare=1y") {
		t.Errorf("%s is not held against a year earlier", tiles[2])
	}
}

func TestTheOverviewOfEventsWithoutAmountsLeadsWithTheirCount(t *testing.T) {
	lines := []string{"opened,priority,team,satisfaction score"}
	for i := range 90 {
		lines = append(lines, fmt.Sprintf("2025-%02d-%02d 09:%02d,P%c,T%c,%d", i%6+1, i*i%28+1, i%60, 'a'+i%4, 'a'+i%5, i%5+1))
	}
	if tiles := serveCSV(t, lines...).overviewTiles(""); !strings.HasPrefix(tiles[0], "/kpi/rows/") {
		t.Errorf("the tiles are %q", tiles)
	}
}

func TestTheOverviewOfVeryLittleData(t *testing.T) {
	serveCSV(t, "date,sales", "2026-01-05,3").wantHeadline("", "3")
	fortnightly := serveCSV(t, "date,sales", "2026-01-05,3", "2026-01-19,4", "2026-02-02,5")
	if got := fortnightly.board("/board/overview.json").Subtitle; got != "Data to 2 February 2026" {
		t.Errorf("the subtitle is %q", got)
	}
}

func TestAnOverviewOfAnEmptyRangeKeepsItsTilesAndThatRange(t *testing.T) {
	s := serveCSV(t, monthlyRows("month,region,sales", "West,#", "East,3")...)
	s.wantText("/board/overview.html?from=2001&to=2001", 200, "Sales over time")
	if first := s.board("/board/overview.json?from=2001&to=2001").Tiles[0].URL; !strings.Contains(first, "from=2001&to=2001") {
		t.Errorf("the first tile is %s", first)
	}
}

func TestTheOverviewOfEverySampleHasNoEmptyTile(t *testing.T) {
	for _, pattern := range []string{"*.csv", "*.sqlite", "business/*.csv", "business/*.sqlite"} {
		for _, path := range must(filepath.Glob(filepath.Join(testdb.Samples(t), pattern))) {
			t.Run(filepath.Base(path), func(t *testing.T) {
				var s shop
				if strings.HasSuffix(path, ".sqlite") {
					s = serveInspected(t, "sqlite:"+path)
				} else {
					s = serveFile(t, path)
				}
				if tiles := s.overviewTiles(""); len(tiles) < 2 || len(tiles) > 16 {
					t.Errorf("it has the tiles %q", tiles)
				}
				s.OK(t, "/board/overview.pptx?charts=native")
			})
		}
	}
}

func TestATemperatureChangesByDegreesAndARankingSaysItsChange(t *testing.T) {
	s := serveCSV(t, "date,shop,t_max,sales", "2025-01-01,A,2,100", "2025-01-02,A,4.00001,125", "2025-01-03,A,4.00002,125")
	s.wantText("/kpi/t_max/average/number/all.svg?every=day&to=2025-01-02", 200, ">Up 2<")
	s.wantText("/kpi/t_max/average/number/all.svg?every=day", 200, "Up under 0.001")
	s.wantText("/kpi/sales/sum/rank/entities.svg?every=day&to=2025-01-02&compare=previous", 200, ">125 (+25.0%)<")
}
