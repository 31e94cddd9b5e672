package acceptance

import (
	"encoding/json"
	"log/slog"
	"net/http"
	"net/url"
	"os"
	"strings"
	"testing"

	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/test/servertest"
)

const boardOrders = `date,customer,region,product,sales
2024-01-10,c1,West,Tea,1
2024-02-10,c2,East,Jam,2
2025-01-05,c1,West,Tea,10
2025-01-06,c2,East,Tea,20
2025-02-07,c3,West,Jam,40
2025-02-08,c1,North,Tea,80
2025-02-28,c1,West,Oil,160
`

func boardOptions(t *testing.T, configuration string) (app.Options, error) {
	loaded, err := config.Load(writeTemporary(t, "kpiserver.yaml", configuration), func(string) (string, bool) { return "", false })
	files := []string{writeTemporary(t, "orders.csv", boardOrders), writeTemporary(t, "plan.csv", "month,budget\n2025-01-01,7\n2025-02-01,8\n")}
	return app.Options{Config: loaded, Files: files, Log: slog.New(slog.DiscardHandler)}, err
}

func serveBoards(t *testing.T, configuration string) shop {
	options := must(boardOptions(t, configuration))
	return shop{Server: servertest.Start(t, func(o *app.Options) { o.Config, o.Files = options.Config, options.Files }), t: t}
}

type boardReply struct {
	Title, Subtitle, Now string
	Tiles                []struct {
		URL, Live, Heading, Text string
		Span                     int
		NotNarrowed              string `json:"not_narrowed"`
	}
}

func (s shop) board(path string) (board boardReply) {
	s.t.Helper()
	if err := json.Unmarshal([]byte(s.OK(s.t, path)), &board); err != nil {
		s.t.Fatal(err)
	}
	return board
}

func asType(tileURL, suffix string) string { return strings.Replace(tileURL, ".html", "."+suffix, 1) }

func spelledOut(suffix string, tiles ...string) string {
	return "/board." + suffix + "?" + url.Values{"tile": tiles}.Encode()
}

func TestATilesParametersBeatTheBoardsWhichBeatItsDefaults(t *testing.T) {
	s := serveBoards(t, `boards:
  weekly:
    title: Weekly <review>
    defaults: from=2025&every=month&compare=1y
    tiles:
      - /kpi/sales/sum/bars/all
      - {heading: Own}
      - {url: '/kpi/sales/sum/bars/all.png?every=year&compare=', span: 2, text: A & B}
      - /kpi/sales
`)
	for query, want := range map[string][3]string{
		"":                               {"sum/bars/all.html?every=month&from=2025&compare=1y", "sum/bars/all.html?every=year&from=2025", "rollup/line/entities.html?every=month&from=2025&compare=1y"},
		"?every=week&to=2025-01&title=T": {"sum/bars/all.html?every=week&from=2025&to=2025-01&compare=1y", "sum/bars/all.html?every=year&from=2025&to=2025-01", "rollup/line/entities.html?every=week&from=2025&to=2025-01&compare=1y"},
	} {
		board := s.board("/board/weekly.json" + query)
		for i, place := range []int{0, 2, 3} {
			tile := board.Tiles[place]
			if tile.Live != "/kpi/sales/"+want[i] {
				t.Errorf("%q: tile %d is %s, want %s", query, place+1, tile.Live, want[i])
			}
			if now := must(url.Parse(tile.URL)).Query().Get("now"); now != board.Now {
				t.Errorf("tile %d has now=%q, and the board %q", place+1, now, board.Now)
			}
		}
	}
	board := s.board("/board/weekly?type=json")
	if board.Title != "Weekly <review>" || board.Tiles[1].Heading != "Own" || board.Tiles[2].Span != 2 || board.Tiles[2].Text != "A & B" {
		t.Errorf("got %+v", board)
	}
}

func TestFiltersNarrowEveryTileOrItSaysSo(t *testing.T) {
	s := serveBoards(t, `boards:
  b:
    defaults: from=2025&every=all
    tiles:
      - /kpi/sales/sum/rank/all
      - /kpi/sales/sum/rank/all?group=region:West&group=region:East
      - /kpi/sales/sum/rank/all?group=Tea
      - /kpi/budget/sum/rank/all
  west:
    defaults: from=2025&every=all&group=West
    tiles: [/kpi/sales/sum/rank/all]
`)
	// A value with ! is of a tile that says that it is not narrowed.
	for path, want := range map[string]string{
		"b.json":                                     "310 230 110 15",
		"b.json?group=West":                          "210 210 10 15!",
		"b.json?group=region:West&group=North":       "290 210 90 15!",
		"b.json?group=North":                         "80 230! 80 15!",
		"b.json?group=region:*st":                    "230 230 30 15!",
		"b.json?group=West&group=Jam":                "40 40 10! 15!",
		"b.json?without=region:West":                 "100 20 100 15!",
		"b.json?entity=c1":                           "250 170 90 15!",
		"b.json?group=planet:Mars":                   "310! 230! 110! 15!",
		"west.json":                                  "210",
		"west.json?group=East":                       "20",
		"west.json?group=product:Tea&without=c2":     "10",
		"west.json?group=region:East&group=West&p=1": "230",
	} {
		tiles := s.board("/board/" + path).Tiles
		for i, value := range strings.Fields(want) {
			value, says := strings.CutSuffix(value, "!")
			s.wantValues(asType(tiles[i].URL, "json"), value)
			if drawn := strings.Contains(s.OK(t, asType(tiles[i].URL, "svg")), "Not narrowed"); drawn != says || (tiles[i].NotNarrowed != "") != says {
				t.Errorf("%s: tile %d says %q, and its picture %t", path, i+1, tiles[i].NotNarrowed, drawn)
			}
		}
	}
	s.wantText("/board/b.json?group=region:Wst", http.StatusNotFound, "region:West")
	s.wantText("/board/b.json?entity=c11", http.StatusNotFound, "Did you mean")
	if got := s.board("/board/b.json?group=planet:Mars&group=West").Subtitle; got != "region: West · Not narrowed to planet: Mars" {
		t.Errorf("the subtitle is %q", got)
	}
}

func TestAWrongTileStopsStartUpWithItsBoardAndLine(t *testing.T) {
	for tile, want := range map[string]string{
		"http://127.0.0.1/kpi/sales":               "starts with /kpi/",
		"//127.0.0.1/kpi/sales":                    "starts with /kpi/",
		"/board/weekly":                            "starts with /kpi/",
		"/kpi/sale":                                `Did you mean "sales"`,
		"/kpi/sales/sum/pie":                       `no style "pie"`,
		"/kpi/sales/values/control":                "There is no values/control",
		"/kpi/sales/sum?evry=day":                  `"every"`,
		"/kpi/sales/sum?every=hour":                "no time of day",
		"/kpi/sales/sum/bars/groups?by=colour":     "product",
		"/kpi/sales/percentile":                    "p=95",
		"/kpi/sales/sum?every=month&compare=7d":    "whole buckets",
		"/kpi/sales/sum/scorecard/all?window=3":    "takes no window",
		"{url: /kpi/sales, span: 4}":               "3 columns",
		"{url: /kpi/sales, heading: H}":            "a tile of its own",
		"{text: alone}":                            "neither a url nor a heading",
		"/kpi/sales/distinct?of=colour":            "colour",
		"/kpi/sales/sum?now=now-1d":                "not a fixed time",
		"/kpi/sales/sum?from=2025&from=2024&p=200": "twice",
	} {
		options := must(boardOptions(t, "boards:\n  weekly:\n    tiles:\n      - /kpi/sales\n      - "+tile))
		_, err := app.Open(t.Context(), options)
		for _, part := range []string{`line 5: board "weekly": Tile 2`, want} {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("%s gives %v, want %q in it", tile, err, part)
			}
		}
	}
	for configuration, want := range map[string]string{
		"boards:\n  b: {defaults: form=2020, tiles: [/kpi/sales]}":                     `line 2: board "b": defaults: There is no parameter "form"`,
		"boards:\n  b: {tiles: [{heading: H}]}":                                        "needs a tile",
		"boards:\n  b:":                                                                "needs a tile",
		"limits: {tiles: 1}\nboards:\n  b: {tiles: [/kpi/sales, /kpi/sales/sum/bars]}": "limits.tiles",
	} {
		if _, err := app.Open(t.Context(), must(boardOptions(t, configuration))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q in it", configuration, err, want)
		}
	}
}

func TestACommaWithinBracesIsExplained(t *testing.T) {
	_, err := boardOptions(t, "boards:\n  b:\n    tiles:\n      - {url: /kpi/sales,budget/sum, span: 2}")
	if err == nil || !strings.Contains(err.Error(), "line 4") || !strings.Contains(err.Error(), "put quotes around") {
		t.Errorf("the error is %v", err)
	}
}

func TestAWrongTileInAURLIsA400ThatNamesIt(t *testing.T) {
	s := serveBoards(t, "limits: {tiles: 3}")
	const good = "/kpi/sales/sum/bars/all"
	for _, tile := range []string{"http://127.0.0.1/kpi/sales", "/-/usage", "/board/overview", "kpi/sales", "/kpi/sales/sum/pie", "/kpi/sales?every=never"} {
		s.wantText(spelledOut("json", good, tile), http.StatusBadRequest, "Tile 2 ("+tile+")", `"parameter":"tile"`)
		s.wantText(spelledOut("html", good, tile), http.StatusBadRequest, "Tile 2")
	}
	for _, tile := range []string{"/kpi/sale", good + "?group=South", "/kpi/../-/usage"} {
		for _, suffix := range []string{"json", "png", "pdf", "xlsx", "pptx"} {
			s.wantText(spelledOut(suffix, good, tile), http.StatusBadRequest)
		}
	}
	s.wantText(spelledOut("json", good, "/kpi/sale"), http.StatusBadRequest, "Tile 2 (/kpi/sale)")
	s.wantText(spelledOut("html", good, "/kpi/sale"), http.StatusOK, "There is no metric", "/kpi/sales/sum/bars/all.")
	s.wantText(spelledOut("json", good, good, good, good), http.StatusBadRequest, "limits.tiles")
	s.wantText("/board.json", http.StatusBadRequest, "needs a tile")
	s.wantText("/board.json?span=2&tile="+good, http.StatusBadRequest, "the tile before it")
	s.wantText("/board/overview.json?tile="+good, http.StatusBadRequest, "its own tiles")
	s.wantText("/board/overveiw.json", http.StatusNotFound, "Did you mean")
	s.wantText("/board/overview.csv", http.StatusNotFound, "pptx")
}

func TestAPinnedBoardStaysWhenTheDataGrows(t *testing.T) {
	options := must(boardOptions(t, `boards:
  b:
    defaults: from=latest-1M/M&compare=1y
    tiles:
      - {heading: H}
      - {url: '/kpi/sales/sum/bars/all?every=month&compare=&tz=Asia/Tokyo', span: 2, text: T}
      - /kpi/sales/sum/scorecard/all
      - /kpi/budget/sum/rank/all
`))
	start := func() shop {
		return shop{Server: servertest.Start(t, func(o *app.Options) { o.Config, o.Files = options.Config, options.Files }), t: t}
	}
	numbers := func(s shop, path string) (all []string) {
		for _, tile := range s.board(path).Tiles[1:] {
			all = append(all, s.OK(t, asType(tile.URL, "csv")), tile.NotNarrowed)
		}
		return all
	}
	const live = "/board/b.json?group=West"
	before := start()
	pinned := before.Get(t, "/pin"+live).URL
	if tiles := before.board(pinned).Tiles; tiles[0].Heading != "H" || tiles[1].Span != 2 || tiles[1].Text != "T" || !strings.Contains(tiles[3].URL, "Not%20narrowed") {
		t.Errorf("%s has %+v", pinned, tiles)
	}
	want := numbers(before, live)

	if err := os.WriteFile(options.Files[0], []byte(boardOrders+"2025-06-01,c1,West,Tea,320\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	after := start()
	if got := numbers(after, pinned); got[0] != want[0] || got[2] != want[2] || got[4] != want[4] {
		t.Errorf("%s gives %q, want %q", pinned, got, want)
	}
	if got := numbers(after, live); got[0] == want[0] {
		t.Errorf("the live board has stayed at %q", got[0])
	}
}

func TestAMetricNamedBoardKeepsItsPinnedLinks(t *testing.T) {
	s := serveCSV(t, "date,board", "2025-01-01,1", "2025-01-02,2")
	for path, want := range map[string]string{
		"/pin/board.png": "/kpi/board/values/", "/pin/board/sum/bars/all.png": "/kpi/board/sum/",
		"/pin/board/overview.json": "/board.json?tile=", "/pin/board.json?tile=/kpi/board": "/board.json?tile=",
	} {
		if got := s.Get(t, path).URL; !strings.HasPrefix(got, want) {
			t.Errorf("%s leads to %q, want %s…", path, got, want)
		}
	}
}
