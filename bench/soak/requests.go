package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"
)

// request is a URL with what its reply must be.
type request struct {
	kind     string
	path     string
	check    func(body []byte) (numbers int, err error) // of a 200; nil allows any status below 500
	abandons bool                                       // the client hangs up early
}

func pick[T any](random *rand.Rand, items ...T) T { return items[random.IntN(len(items))] }

func (c *client) next() request {
	switch share := c.random.IntN(100); {
	case share < 10:
		return someOrders(c.random, c.shop)
	case share < 40: // the same few dashboards, over and over
		popular := rand.New(rand.NewPCG(1, c.random.Uint64N(30)))
		r := pick(popular, rollup, picture, page)(popular)
		r.kind = "popular"
		return r
	case share < 55:
		return rollup(c.random)
	case share < 67:
		return picture(c.random)
	case share < 72:
		return page(c.random)
	case share < 78:
		return values(c.random, 1+c.random.IntN(20))
	case share < 79:
		return values(c.random, firstDays)
	case share < 80:
		return request{kind: "abandoned", path: "/kpi/load." + pick(c.random, "csv", "json", "png"), abandons: true}
	case share < 83:
		return newest()
	case share < 85:
		return board(c.random)
	}
	return malformed(c.random)
}

// stretch is some days of the first import.
func stretch(random *rand.Rand, days int) (first int, query string) {
	first = random.IntN(firstDays - days + 1)
	return first, "from=" + dateOf(first) + "&to=" + dateOf(first+days-1)
}

func picture(random *rand.Rand) request {
	_, span := stretch(random, pick(random, 1, 7, 30, 90))
	width := pick(random, 400, 800, 1600)
	path := pick(random, "values/line", "average/line/groups", "sum/bars/groups", "max/heatmap", "average/rank", "sum/area/groups", "median/line")
	return request{
		kind: "picture", path: fmt.Sprintf("/kpi/load/%s.png?%s&group=%s&width=%d", path, span, regionKey(random.IntN(regions)), width),
		check: func(body []byte) (int, error) {
			config, err := png.DecodeConfig(bytes.NewReader(body))
			if err == nil && (config.Width != width || !bytes.Contains(body[len(body)-12:], []byte("IEND"))) {
				err = errors.New("the picture is cut short or of another size")
			}
			return 0, err
		},
	}
}

// board is a file or a page of twelve tiles.
func board(random *rand.Rand) request {
	_, query := stretch(random, pick(random, 30, 90))
	for _, style := range []string{"number", "scorecard", "bars", "panels", "control", "rank"} {
		query += "&tile=/kpi/load/average/" + style + "/all&tile=/kpi/amount/sum/" + style + "/all"
	}
	ending := pick(random, [2]string{"html", "</html>"}, [2]string{"pdf", "%%EOF"}, [2]string{"png", "IEND"},
		[2]string{"pptx", "PK\x05\x06"}, [2]string{"xlsx", "PK\x05\x06"})
	return request{kind: "board", path: "/board." + ending[0] + "?" + query + "&group=" + regionKey(random.IntN(regions)), check: holds(ending[1])}
}

func page(random *rand.Rand) request {
	_, span := stretch(random, pick(random, 7, 30))
	ending := pick(random, [2]string{"line/groups.html", "</html>"}, [2]string{"table/groups.html", "</html>"}, [2]string{"bars/groups.svg", "</svg>"},
		[2]string{"line/groups.pdf", "%%EOF"}, [2]string{"line/groups.xlsx", "PK\x05\x06"}, [2]string{"line/groups.json", `"links"`})
	return request{kind: "other type", path: "/kpi/load/average/" + ending[0] + "?" + span, check: holds(ending[1])}
}

// holds checks for the mark with which a whole reply ends.
func holds(mark string) func(body []byte) (int, error) {
	return func(body []byte) (int, error) {
		if !bytes.Contains(body, []byte(mark)) {
			return 0, fmt.Errorf("the reply lacks its %q", mark)
		}
		return 0, nil
	}
}

// checkRows holds each row of a long CSV against want, and counts the rows.
func checkRows(body []byte, want func(series string, slot int) float64) (int, error) {
	rows, err := csv.NewReader(bytes.NewReader(body)).ReadAll()
	if err != nil || len(rows) == 0 {
		return 0, errors.Join(errors.New("the reply is no CSV"), err)
	}
	seen := make(map[[2]string]bool, len(rows))
	for _, row := range rows[1:] {
		at, timeErr := time.Parse(time.RFC3339, row[0])
		got, valueErr := strconv.ParseFloat(row[3], 64)
		if wanted := want(row[2], slotOf(at)); timeErr != nil || valueErr != nil || got != wanted || seen[[2]string{row[0], row[2]}] {
			return 0, fmt.Errorf("WRONG NUMBER: the row %v should come once, with %v", row, wanted)
		}
		seen[[2]string{row[0], row[2]}] = true
	}
	return len(rows) - 1, nil
}

func exactly(rows int, want func(series string, slot int) float64) func([]byte) (int, error) {
	return func(body []byte) (int, error) {
		got, err := checkRows(body, want)
		if err == nil && got != rows {
			err = fmt.Errorf("WRONG NUMBER of rows: %d, not %d", got, rows)
		}
		return got, err
	}
}

func values(random *rand.Rand, days int) request {
	first, span := stretch(random, days)
	entity := random.IntN(entities)
	return request{kind: "values", path: "/kpi/load.csv?layout=long&entity=" + entityKey(entity) + "&" + span,
		check: exactly(days*perDay, func(series string, slot int) float64 {
			if series != entityKey(entity) || slot < first*perDay || slot >= (first+days)*perDay {
				return math.NaN()
			}
			return valueOf(entity, slot)
		})}
}

// daily works out a subject over one day of a host or a region.
func daily(subject string) func(series string, slot int) float64 {
	return func(series string, slot int) float64 {
		var all []float64
		sum := 0.0
		for entity := range entities {
			if series != entityKey(entity) && series != regionKey(entity) {
				continue
			}
			for i := range perDay {
				all, sum = append(all, valueOf(entity, slot+i)), sum+valueOf(entity, slot+i)
			}
		}
		switch {
		case all == nil:
			return math.NaN()
		case subject == "sum":
			return sum
		case subject == "average":
			return sum / float64(len(all))
		case subject == "max":
			return slices.Max(all)
		}
		slices.Sort(all)
		return (all[len(all)/2-1] + all[len(all)/2]) / 2
	}
}

func rollup(random *rand.Rand) request {
	days, subject := pick(random, 1, 7, 14), pick(random, "sum", "average", "max", "median")
	_, span := stretch(random, days)
	facets, series := "groups.csv?", regions
	if random.IntN(2) == 0 {
		facets, series = "entities.csv?group="+regionKey(random.IntN(regions))+"&", entities/regions
	}
	return request{kind: "roll-up", path: "/kpi/load/" + subject + "/line/" + facets + "layout=long&every=day&" + span, check: exactly(days*series, daily(subject))}
}

// newest reads where the imports write. A day must be whole or absent.
func newest() request {
	return request{kind: "newest", path: "/kpi/load/sum/line/groups.csv?layout=long&every=day&from=latest-3d", check: exactly(3*regions, daily("sum"))}
}

func malformed(random *rand.Rand) request {
	path := pick(random, rollup, picture, page)(random).path
	odd := pick(random, "%", "%00", "%ff", "..%2F..", "'%20OR%20''='", "%3Cb%3E", "%0d%0aX:1", "-1", "1e999", "NaN", "99999999999999999999", "*", ",", "0001", "9999",
		"now-99999y", "1s", strings.Repeat("x", 9000))
	switch at := 1 + random.IntN(len(path)-1); random.IntN(3) {
	case 0:
		path = path[:at] + odd + path[at:]
	case 1:
		path = "/kpi/load/sum/bars/groups." + pick(random, "png", "json", "html") + "?group=region1&from=2020-03&to=2020-03&" +
			pick(random, "every", "tz", "width", "scale", "entity", "by", "limit", "target", "ymin", "now", "share", "trace", "title", "nonsense") + "=" + odd
	default:
		path = pick(random, "/", "/kpi/", "/kpi/load/", "/-/", "/static/", "/menu.json?node=", "/menu.json?q=") + odd
	}
	return request{kind: "malformed", path: path}
}
