package app_test

import (
	"html"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/test/servertest"
)

func TestAShareLinkOpensABoardsTilesAndNothingElse(t *testing.T) {
	withLogins, users := logins(t)
	var options *app.Options
	s := servertest.StartWith(t, rain(48), withLogins, func(o *app.Options) {
		options, o.Config.Boards = o, map[string]config.Board{
			"wet":    {Tiles: []config.Tile{{URL: "/kpi/rain/sum/bars/all?every=day"}}},
			"secret": {Title: "Takeover", Tiles: []config.Tile{{URL: "/kpi/confidential/sum/bars/all"}}},
		}
	})
	for _, path := range []string{"/board/wet", "/board/wet.pdf", "/board/overview.json", "/board.json?tile=/kpi/rain", "/pin/board/wet.html"} {
		wantReply(t, path, s.Get(t, path), http.StatusUnauthorized)
	}

	offered := regexp.MustCompile(`/board/wet\.html\?entity=a&amp;share=[\w.-]+`).FindString(s.OK(t, "/board/wet?entity=a", as("ann")...))
	link := html.UnescapeString(offered)
	_, token, _ := strings.Cut(link, "share=")
	page := s.OK(t, link)
	wantNone(t, "a shared board", page, "confidential", "Takeover", token)
	tiles := regexp.MustCompile(`/kpi/rain/[^" ]+`).FindAllString(page, -1)
	if len(tiles) < 2 {
		t.Fatalf("the page has no picture and link, but %q", tiles)
	}
	for _, tile := range tiles {
		tile = html.UnescapeString(tile)
		s.OK(t, tile)
		wantReply(t, "a changed tile", s.Get(t, strings.Replace(tile, "entity=a", "entity=b", 1)), http.StatusForbidden)
	}
	for _, changed := range []string{
		strings.Replace(link, "entity=a&", "", 1), link + "&from=2020", link + "&tile=/kpi/confidential", link + "&trace=1",
		strings.Replace(link, "/wet.", "/secret.", 1), strings.Replace(link, "/wet.", "/overview.", 1), strings.Replace(link, ".html", ".xlsx", 1),
		"/board.html?tile=/kpi/confidential&entity=a&share=" + token, "/kpi/rain/sum/bars/all.html?entity=a&every=day&share=" + token,
	} {
		wantReply(t, changed, s.Get(t, changed), http.StatusForbidden)
	}
	wantReply(t, "its pinned form", s.Get(t, "/pin"+link), http.StatusUnauthorized)
	wantNone(t, "the same board for a user", s.OK(t, "/board/wet.html?entity=a", as("bob")...), "1.YW5u.")

	later := time.Now().Add(time.Hour)
	spelledOut := signed(t, options, "/board.json?tile=/kpi/rain/sum%3Fevery%3Dday", later)
	wantReply(t, spelledOut, s.Get(t, spelledOut), http.StatusOK, "share=")
	wantReply(t, "a further tile", s.Get(t, spelledOut+"&tile=/kpi/confidential"), http.StatusForbidden)
	gone := s.Get(t, signed(t, options, "/board.json?tile=/kpi/confidentia1", later))
	wantReply(t, "a tile that is gone", gone, http.StatusNotFound, "no longer there")
	wantNone(t, "its error", gone.Body, "confidential")
	wantReply(t, "an expired link", s.Get(t, signed(t, options, "/board/wet.html", time.Now().Add(-time.Second))), http.StatusForbidden, "expired")

	writeUsers(t, users, "ops", "bob")
	eventually(t, "the link ends with its issuer", func() bool { return s.Get(t, link).Status == http.StatusForbidden })
	wantReply(t, "its tile", s.Get(t, html.UnescapeString(tiles[0])), http.StatusForbidden)
}
