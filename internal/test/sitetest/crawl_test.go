package sitetest

import (
	"encoding/json"
	"math/rand/v2"
	"net/http"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"kpiserver/internal/app"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

// crawler follows a seeded sample of all that the server links to. It takes
// turns among the kinds of link, so that the many areas of a map do not crowd out a rare one.
type crawler struct {
	t       *testing.T
	server  *servertest.Server
	origin  string // of absolute links
	root    string
	random  *rand.Rand
	source  map[string]string // of each link seen: where it was found
	waiting map[string][]string
	kinds   []string
}

func crawl(t *testing.T, server *servertest.Server, base string, steps int) {
	baseURL, err := url.Parse(base)
	if err != nil {
		t.Fatal(err)
	}
	c := &crawler{
		t: t, server: server, origin: baseURL.Scheme + "://" + baseURL.Host, root: baseURL.Path,
		random: rand.New(rand.NewPCG(1, 2)), source: map[string]string{}, waiting: map[string][]string{},
	}
	for _, start := range []string{"/", "/menu.json", "/menu.html", "/kpi.html"} {
		c.visit(c.root + start)
	}
	for step := 0; step < steps && len(c.kinds) > 0 && !t.Failed(); step++ {
		k := c.random.IntN(len(c.kinds))
		kind := c.kinds[k]
		i := c.random.IntN(len(c.waiting[kind]))
		link := c.waiting[kind][i]
		if c.waiting[kind] = slices.Delete(c.waiting[kind], i, i+1); len(c.waiting[kind]) == 0 {
			c.kinds = slices.Delete(c.kinds, k, k+1)
		}
		c.visit(link)
	}
}

func (c *crawler) add(kind, link, source string) {
	link = strings.TrimPrefix(link, c.origin)
	if _, seen := c.source[link]; seen || link == "" || link[0] == '#' {
		return
	}
	if !strings.HasPrefix(link, c.root+"/") || strings.HasPrefix(link, "//") {
		c.t.Errorf("%s has the link %s, which leaves the site", source, link)
		return
	}
	if c.source[link] = source; len(c.waiting[kind]) == 0 {
		c.kinds = append(c.kinds, kind)
	}
	c.waiting[kind] = append(c.waiting[kind], link)
}

func (c *crawler) visit(link string) {
	reply := c.server.Get(c.t, link)
	if reply.Status != http.StatusOK {
		c.t.Errorf("%s\nlinks to %s\nwhich is %d: %.300s", c.source[link], link, reply.Status, parse(c.t, reply.Body).texts(".lede"))
		return
	}
	switch contentType := reply.Header.Get("Content-Type"); {
	case strings.HasPrefix(contentType, "text/html"):
		c.readPage(link, reply.Body)
	case strings.Contains(link, "/menu.json"):
		var level menu
		if err := json.Unmarshal([]byte(reply.Body), &level); err != nil {
			c.t.Fatal(err)
		}
		c.add("next", level.Next, link)
		for _, child := range level.Children {
			c.add("view of "+child.Kind, child.URL, link)
			if child.Compare != "" {
				c.add("compare", with(child.Compare, "entity", child.Entity), link)
			} else {
				c.add("below "+child.Kind, with(c.root+"/menu.json", "node", child.ID), link)
			}
			c.add("search", with(c.root+"/menu.json", "q", child.Label), link)
		}
	}
}

func with(link, name, value string) string {
	return link + map[bool]string{true: "&", false: "?"}[strings.Contains(link, "?")] + name + "=" + url.QueryEscape(value)
}

var brokenText = regexp.MustCompile(`NaN|[+-]Inf|ZgotmplZ|<no value>|%!|<b>|<script>`)

func (c *crawler) readPage(link, body string) {
	if found := brokenText.FindString(body); found != "" {
		c.t.Errorf("%s has %q", link, found)
	}
	page := parse(c.t, body)
	for _, element := range page.all("") {
		for _, a := range element.Attr {
			if a.Key == "style" || strings.HasPrefix(a.Key, "on") {
				c.t.Errorf("%s has the attribute %s", link, a.Key)
			}
		}
		kind := element.Data
		for above := element.Node; above != nil; above = above.Parent {
			kind += " " + node{above}.attribute("class") + node{above}.attribute("data-name")
		}
		c.add(kind, element.attribute("href")+element.attribute("src")+element.attribute("data-narrow"), link)
		for candidate := range strings.SplitSeq(element.attribute("srcset"), ", ") {
			address, _, _ := strings.Cut(candidate, " ")
			c.add("srcset", address, link)
		}
		switch {
		case element.attribute("property") == "og:image":
			c.add("preview", element.attribute("content"), link)
		case element.Data == "form":
			values := url.Values{}
			for _, input := range element.all("input") {
				values.Add(input.attribute("name"), input.attribute("value"))
			}
			c.add(kind, element.attribute("action")+"?"+values.Encode(), link)
		case element.Data == "img" && element.attribute("alt") == "" && !strings.Contains(element.attribute("src"), "/static/"):
			c.t.Errorf("%s has a picture without alt text", link)
		}
	}
}

const crawlSteps = 400

func TestNoLinkOfTheDemoLeadsToAnError(t *testing.T) {
	t.Parallel()
	server := servertest.Start(t)
	crawl(t, server, server.URL, crawlSteps/2)
}

func TestNoLinkWithAwkwardNamesLeadsToAnErrorOrLeavesTheBaseURL(t *testing.T) {
	t.Parallel()
	const base = "https://intranet.example/kpis"
	crawl(t, servertest.StartWith(t, awkward(), func(o *app.Options) { o.Config.BaseURL = base }), base, 2*crawlSteps)
}

func TestNoLinkOnRealFilesLeadsToAnError(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"uscrn_2020_daily.csv", "worldbank_gini.csv", "ec2_cpu_utilization_5f5533.csv"} {
		file := filepath.Join(testdb.Samples(t), name)
		server := servertest.Start(t, func(o *app.Options) { o.Files = []string{file} })
		crawl(t, server, server.URL, crawlSteps/4)
	}
}

// Each start has parameters that are harmless there, but would be refused in a related view.
func TestNoLinkCarriesAParameterToWhereItFails(t *testing.T) {
	t.Parallel()
	data := plant()
	data.Measurements = append(data.Measurements, series("faults", "l1", day(2024, 1, 1), kpi.OneDay, 90, func(i int) float64 { return float64(i / 60) })...)
	server := servertest.StartWith(t, data)
	for _, start := range []string{
		"parts/values/line/entities.html?every=hour&by=nothing",
		"faults/values/line/entities.html?log=1",
		"faults/values/table/entities.html?log=1&to=2024-01&ymin=5&ymax=1&width=90000&page=7",
		"yield/percentile/rank/groups.html?p=50&limit=1&group=East&group=West",
		"parts/compliance/bars/all.html?target=1..&width=4000&height=4000",
		"yield/average/line/all.html?every=minute&from=2024-03-31&to=2024-03-31&tz=Europe/Berlin",
		"yield/values/line/entities.html?from=9999-12-30",
	} {
		for _, a := range open(t, server, "/kpi/"+start).all("main a") {
			link := strings.TrimPrefix(a.attribute("href"), server.URL)
			if strings.HasPrefix(link, "/kpi/") && strings.Contains(link, ".html") && (!strings.Contains(link, "tz=A") || strings.Contains(link, "Tokyo")) {
				server.OK(t, link)
			}
		}
	}
}

func TestNoLinkLeadsToAnErrorWithOtherHandlerTables(t *testing.T) {
	t.Parallel()
	for name, table := range map[string]string{
		"tables only": `handlers:
  - {type: html, subject: [sum, percentile], style: table, grouping: groups, command: rollup, presentations: [titles, table, controls, takeaway], view: html}`,
		"SVG and no rankings": `handlers:
  - {type: svg, subject: [rollup, max], style: [line, bars], grouping: [entities, groups], command: rollup, presentations: [titles, chart], view: image}
  - {type: html, subject: [rollup, max], style: [line, bars], grouping: [entities, groups], command: rollup, presentations: [titles, chart, imagemap, controls, takeaway], view: html}`,
		"bare pages": `handlers:
  - {type: html, subject: values, style: line, grouping: entities, command: values, presentations: [titles, chart, links], view: html}
  - {type: html, subject: rollup, style: line, grouping: groups, command: rollup, presentations: titles, view: html}`,
		"no pages": `handlers:
  - {type: csv, subject: values, style: table, grouping: entities, command: values, presentations: [titles, table], view: csv}`,
	} {
		t.Run(name, func(t *testing.T) {
			server := servertest.StartWith(t, plant(), withTable(t, table))
			crawl(t, server, server.URL, crawlSteps/4)
		})
	}
}

func TestErrorPagesOfferWaysThatWork(t *testing.T) {
	server := servertest.StartWith(t, plant())
	for _, path := range []string{
		"/nothing", "/kpi/yeild.html", "/kpi/yield/values/rank.html", "/kpi/yield.html?from=never", "/kpi/nothing.html?from=never",
		"/kpi/yield.html?entity=%3Cb%3E", "/?category=nothing", "/?page=0", "/menu.html?node=metric/nothing", "/pin/yield/values/rank/all.html",
	} {
		reply := server.Get(t, path)
		page := parse(t, reply.Body)
		if reply.Status/100 != 4 || len(page.all("main b")) > 0 {
			t.Errorf("%s: status %d, %q", path, reply.Status, page.texts(".lede"))
		}
		same(t, path+": trace key", page.texts("main code"), reply.Header.Get("X-Request-Id"))
		for _, a := range page.all("main a") {
			server.OK(t, a.attribute("href"))
		}
	}
}
