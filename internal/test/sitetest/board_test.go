package sitetest

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"image/png"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"golang.org/x/crypto/bcrypt"

	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/test/servertest"
)

const plantBoards = `boards:
  weekly:
    title: Weekly review
    subtitle: For Monday
    defaults: from=2024-01&to=2024-06
    tiles:
      - /kpi/parts/sum/bars/all?every=month
      - {url: '/kpi/yield/rollup/line/groups?by=hall', span: 2, text: The West leads.}
      - {heading: Details}
      - {url: '/kpi/parts/sum/table/entities?every=week', span: 2}
      - /kpi/yield/values/line/entities?entity=l3
      - {url: '/kpi/noise/max/rank/entities?group=hall:West', span: 3}
`

const weekly = "/board/weekly.html"

func startBoards(t testing.TB, text string, changes ...servertest.Option) *servertest.Server {
	t.Helper()
	var loaded app.Options
	configured(t, text)(&loaded)
	return servertest.StartWith(t, plant(), append(changes, func(o *app.Options) { o.Config.Boards = loaded.Config.Boards })...)
}

// boardOf is the URL of a board with these names and values, in turn.
func boardOf(pairs ...string) string {
	link := "/board.html"
	for i := 0; i < len(pairs); i += 2 {
		link = with(link, pairs[i], pairs[i+1])
	}
	return link
}

func (n node) attributes(selector, name string) (values []string) {
	for _, found := range n.all(selector) {
		values = append(values, found.attribute(name))
	}
	return values
}

// submit is where a form leads, with its fields in their order.
func (n node) submit() string {
	link := n.attribute("action")
	for _, input := range n.all("input") {
		link = with(link, input.attribute("name"), input.attribute("value"))
	}
	return link
}

// tilesOf describes a board's title and tiles as of a fixed present.
func tilesOf(t testing.TB, server *servertest.Server, page string) string {
	t.Helper()
	return server.OK(t, with(strings.Replace(page, ".html", ".json", 1), "now", "2025-01-01"))
}

func TestABoardsPageHasItsTilesInTheirSizes(t *testing.T) {
	server := startBoards(t, plantBoards)
	page := open(t, server, weekly)
	same(t, "headings", append(page.texts("h1"), page.texts(".board-section h2")...), "Weekly review", "Details")
	same(t, "spans", page.attributes("figure", "class"), "tile span-1", "tile span-2", "tile span-2", "tile span-1", "tile span-3")
	same(t, "remarks", page.texts("figcaption"), "The West leads.")
	same(t, "widths", page.attributes(".tile img", "width"), "340", "696", "340", "1052")
	same(t, "the first link", page.attributes(".tile a", "href")[:1], "/kpi/parts/sum/bars/all.html?every=month&from=2024-01&to=2024-06")
	presents := map[string]bool{}
	for _, picture := range append(page.all(".tile img"), page.all(".tile source")...) {
		link, _, _ := strings.Cut(picture.attribute("srcset"), " ")
		size, err := png.DecodeConfig(strings.NewReader(server.OK(t, link)))
		if err != nil {
			t.Fatal(err)
		}
		same(t, link, []string{picture.attribute("width"), picture.attribute("height")}, fmt.Sprint(size.Width/2), fmt.Sprint(size.Height/2))
		_, now, _ := strings.Cut(link, "now=")
		presents[strings.Split(now, "&")[0]] = true
	}
	if len(presents) != 1 || presents[""] {
		t.Errorf("the pictures have the presents %v", presents)
	}
	if alt := page.attributes(".tile img", "alt")[0]; !strings.Contains(alt, "Bar chart: Parts.") || !strings.Contains(alt, "Highest: 43,400") {
		t.Errorf("the alternative text is %q", alt)
	}
}

func TestATableOnABoardHasItsFirstRowsAndSeries(t *testing.T) {
	table := open(t, startBoards(t, plantBoards), weekly).all("figure")[2]
	same(t, "rows, columns and links", []int{len(table.all("tbody tr")), len(table.all("thead th")), len(table.all("table a"))}, 10, 9, 0)
	same(t, "the first row", table.all("tbody tr")[0].texts("td"), "700", "700", "700", "700", "700", "700", "700", "700")
	if text := table.text(); !strings.Contains(text, "The first 10 of 26 rows · The first 8 of 14 series") {
		t.Errorf("it does not say what it leaves out: %s", text)
	}
}

func TestATileSaysThatItFailedOrIsNotNarrowed(t *testing.T) {
	server := startBoards(t, plantBoards)
	same(t, "notes", open(t, server, weekly+"?group=hall:East").texts(".unnarrowed"), "Not narrowed to hall: East.")
	page := open(t, server, boardOf("tile", "/kpi/parts/sum/bars/all", "tile", "/kpi/parts/sum/bars/all?entity=l99", "text", "Stays"))
	failed := page.texts(".failed")
	if len(failed) != 1 || !strings.Contains(failed[0], `"l99"`) || !strings.Contains(failed[0], "Tile 2") || !strings.Contains(failed[0], "Stays") {
		t.Errorf("the failed tiles are %q", failed)
	}
	if len(page.all(".tile img")) != 1 || page.link("PDF") != "" {
		t.Error("the other tile is missing, or a file is offered that would fail")
	}
	same(t, "the way back from a range that fails all", []string{open(t, server, weekly+"?from=2025").link("Usual")}, weekly)
}

func TestNoControlOfABoardMakesATileFail(t *testing.T) {
	server := startBoards(t, plantBoards, func(o *app.Options) { o.Config.Limits.Points = 50_000 })
	for _, start := range []string{
		weekly, weekly + "?group=hall:West&without=l9&compare=1y&from=2024-03&to=2024-03",
		boardOf("tile", "/kpi/yield/average/line/all?every=minute", "from", "latest-1d"),
		boardOf("tile", "/kpi/yield/average/line/all?to=2024-11", "tile", "/kpi/parts/sum/bars/all?from=2024-10", "from", "2024-10"),
	} {
		page := open(t, server, start)
		links := page.attributes(".board-controls a", "href")
		if len(links) < 4 {
			t.Errorf("%s has only the controls %q", start, links)
		}
		for _, link := range append(links, page.all("form.range")[0].submit()) {
			if failed := open(t, server, link).texts(".failed"); failed != nil {
				t.Errorf("%s\nlinks to %s\nwhere %q", start, link, failed)
			}
		}
	}
}

func TestABoardsControlsChangeEveryTile(t *testing.T) {
	server := startBoards(t, plantBoards)
	page := open(t, server, weekly+"?without=l9")
	same(t, "links", []string{page.link("30 days"), page.link("East"), page.link("A year earlier"), page.link("without Line 9"), page.link("PPTX with editable charts")},
		weekly+"?without=l9&from=latest-30d&to=latest/d", weekly+"?group=hall:East&without=l9", weekly+"?without=l9&compare=1y", weekly,
		"/board/weekly.pptx?without=l9&charts=native")
	same(t, "the next range", page.attributes("a.later", "href"), weekly+"?without=l9&from=2024-07-01&to=2024-12-31")
	same(t, "the preset", open(t, server, page.link("30 days")).attributes(".presets a", "aria-current"), "", "true", "", "", "")
	dark := open(t, server, weekly+"?theme=dark")
	if dark.attributes("html", "data-theme")[0] != "dark" || !strings.Contains(dark.attributes(".tile img", "src")[0], "theme=dark") {
		t.Error("theme=dark does not reach the page and its pictures")
	}
}

func TestFormsKeepTheTilesOfAURL(t *testing.T) {
	server := startRead(t, smallShop(t), "amount")
	start := boardOf("tile", "/kpi/orders/sum/bars/all?every=month", "span", "2", "text", "a&b=c +%", "heading", "<b>", "tile", "/kpi/amount/sum/rank/groups?by=product", "title", "T")
	page := open(t, server, start)
	if got, want := tilesOf(t, server, page.all("form.range")[0].submit()), tilesOf(t, server, start+"&from=2023-01-01&to=2024-03-10"); got != want {
		t.Errorf("the range form leads to\n%s, not\n%s", got, want)
	}
	found := open(t, server, page.all("form.find")[0].submit()+"9999").link("Customer 9999")
	if got, want := tilesOf(t, server, found), tilesOf(t, server, with(start, "group", "customer:Customer 9999")); got != want {
		t.Errorf("the search leads to\n%s, not\n%s", got, want)
	}
	same(t, "chips", open(t, server, found).texts("a.filter"), "Customer: Customer 9999")
}

func TestABoardsTextsStayTextAndItsYAMLLoads(t *testing.T) {
	server := servertest.StartWith(t, plant())
	texts := append(awkwardNames(), "${HOME} $${HOME} $$${HOME} ${", "a: b # c", "one\ntwo\t\u0085\u2028\ufeff\x7f\x00", "null", `'"\`)
	pairs := []string{"title", strings.Join(texts, ""), "subtitle", texts[4], "group", "hall:East", "from", "2024-03"}
	for _, text := range texts {
		pairs = append(pairs, "heading", text, "tile", "/kpi/parts/sum/bars/all?note=${X}&title="+url.QueryEscape(text), "span", "2", "text", text)
	}
	start := boardOf(pairs...)
	page := open(t, server, start)
	if len(page.all("main b"))+len(page.all("main script")) > 0 {
		t.Error("a text became markup")
	}
	kept := startBoards(t, page.all(".snippets code")[0].FirstChild.Data)
	same(t, "the kept board", []string{tilesOf(t, kept, open(t, kept, "/menu.html").attributes(".board-links a", "href")[0])}, tilesOf(t, server, start))
}

func TestAGuestGetsTheTilesAndNothingThatNeedsALogin(t *testing.T) {
	hash, err := bcrypt.GenerateFromPassword([]byte("secret"), bcrypt.MinCost)
	if err != nil {
		t.Fatal(err)
	}
	users := filepath.Join(t.TempDir(), "users")
	if err := os.WriteFile(users, append([]byte("ann:"), hash...), 0o600); err != nil {
		t.Fatal(err)
	}
	server := startBoards(t, plantBoards, func(o *app.Options) { o.Config.Auth = config.Auth{Users: users, ShareKey: "a key that is long enough"} })
	own := parse(t, server.OK(t, weekly, "Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte("ann:secret"))))
	same(t, "links", own.texts(".links a"), "Live link", "Pinned link", "Shared page link", "Shared PPTX link", "Shared PDF link", "Shared PNG link")
	shared := strings.TrimPrefix(own.link("Shared page link"), server.URL)
	page := open(t, server, shared)
	same(t, "tiles, menus and forms", []int{len(page.all("figure")), len(page.all("nav")), len(page.all("form"))}, 5, 0, 0)
	for _, element := range page.all("") {
		source, _, _ := strings.Cut(element.attribute("srcset"), " ")
		for _, link := range []string{element.attribute("href"), element.attribute("src"), source} {
			if strings.Contains(link, ".html") {
				t.Errorf("a guest is led to the page %s", link)
			} else if link != "" && link[0] != '#' {
				server.OK(t, link)
			}
		}
	}
	b := newTab(startBrowser(t), t, server.URL)
	b.do(chromedp.Navigate(server.URL + shared))
	b.await(picturesLoaded, "4")
}

func TestBoardsAreInTheMenuButNotAmongItsChildren(t *testing.T) {
	server := startBoards(t, plantBoards)
	for _, path := range []string{"/", "/menu.html"} {
		same(t, path, open(t, server, path).attributes(".board-links a", "href"), weekly, "/board/overview.html")
	}
	same(t, "the side", open(t, server, weekly).attributes(".boards a", "aria-current"), "page", "")
	same(t, "a search", open(t, server, "/menu.html?q=REVIEW").texts(".board-links a"), "Weekly review")
	_, labels := getMenu(t, server, "/menu.json")
	same(t, "children", labels, "Air", "Quality", "Volume")
	for query, want := range map[string]string{"q=week": "[{weekly Weekly review " + weekly + "}]", "q=yield": "[]", "node=category/Air": "[]"} {
		var level struct {
			Boards []struct{ Key, Label, URL string }
		}
		if err := json.Unmarshal([]byte(server.OK(t, "/menu.json?"+query)), &level); err != nil {
			t.Fatal(err)
		}
		same(t, query, []string{fmt.Sprint(level.Boards)}, want)
	}
}
