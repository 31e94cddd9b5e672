package app_test

import (
	"fmt"
	"html"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/ops/access"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

func TestWithLoginsOnlyHealthChecksAndStaticFilesAreOpen(t *testing.T) {
	withLogins, _ := logins(t)
	s := servertest.StartWith(t, rain(48), withLogins)
	for _, path := range []string{"/", "/kpi.json", "/kpi/rain.png", "/kpi/rain.html", "/kpi/rain.csv", "/menu.json", "/openapi.json", "/-/metrics", "/-/usage"} {
		allowed := s.Get(t, path, as("ops")...) // so that the reply is in the cache
		wantReply(t, path, allowed, http.StatusOK)
		wantHeaders(t, path, allowed, map[string]string{"Cache-Control": "private"})
		for _, login := range [][]string{nil, {"If-None-Match", "*"}, {"X-Forwarded-User", "ops"}} {
			refused := s.Get(t, path, login...)
			wantReply(t, path, refused, http.StatusUnauthorized)
			wantHeaders(t, path, refused, map[string]string{"WWW-Authenticate": "Basic realm=", "Cache-Control": "no-store"})
			wantNone(t, path, refused.Body, "confidential")
		}
	}
	for _, path := range []string{"/nothing", "/kpi/confidentail.json", "/-/healthy/../metrics"} {
		wantReply(t, path, s.Get(t, path), http.StatusUnauthorized)
	}
	wantReply(t, "a picture", s.Get(t, "/kpi/rain.png"), http.StatusUnauthorized, "\x89PNG")
	wantReply(t, "a wrong password", s.Get(t, "/kpi.json", basic("ann", "bob-password")...), http.StatusUnauthorized, "is wrong")
	wantReply(t, "an unknown name", s.Get(t, "/kpi.json", basic("eve", "ops-password")...), http.StatusUnauthorized, "is wrong")
	wantReply(t, "usage for a user", s.Get(t, "/-/usage.json", as("ann")...), http.StatusForbidden, "auth.admins")
	style := regexp.MustCompile(`/static/[^"]+\.css[^"]*`).FindString(s.Get(t, "/").Body)
	for _, path := range []string{"/-/healthy", "/-/ready", style} {
		s.OK(t, path)
	}
}

func TestGuessesAreSlowedAndOtherUsersAreNot(t *testing.T) {
	withLogins, _ := logins(t)
	var log logbook
	s := servertest.StartWith(t, rain(1), withLogins, log.keep)
	var last servertest.Response
	for i := 0; last.Status != http.StatusTooManyRequests; i++ {
		if last = s.Get(t, "/kpi.json", basic("ann", fmt.Sprint("guessed-", i))...); i == 50 {
			t.Fatal("50 guesses went through")
		}
	}
	wantHeaders(t, "the refusal", last, map[string]string{"Retry-After": "5"})
	s.OK(t, "/kpi.json", as("bob")...)
	wantNone(t, "the log", log.String(), "guessed-", "bob-password", as("bob")[1])
}

func TestAHeaderCountsFromTrustedProxiesOnly(t *testing.T) {
	for proxy, status := range map[string]int{"127.0.0.0/8": http.StatusOK, "192.0.2.1": http.StatusUnauthorized} {
		s := servertest.StartWith(t, rain(1), func(o *app.Options) {
			o.Config.Auth = config.Auth{Header: "X-Forwarded-User", TrustedProxies: []string{proxy}, Admins: []string{"ops"}}
		})
		wantReply(t, proxy, s.Get(t, "/-/usage.json", "X-Forwarded-User", "ops", "X-Forwarded-For", "192.0.2.1"), status)
		wantReply(t, "no header", s.Get(t, "/kpi.json"), http.StatusUnauthorized, "proxy")
		wantReply(t, "two headers", s.Get(t, "/kpi.json", "X-Forwarded-User", "ops", "X-Forwarded-User", "ann"), http.StatusUnauthorized)
	}
}

func TestOnLoopbackAForeignHostIsRefused(t *testing.T) {
	s := servertest.StartWith(t, rain(1), func(o *app.Options) { o.LocalOnly, o.Config.BaseURL = true, "https://intranet.example/kpis" })
	for _, host := range []string{"localhost", "LOCALHOST.:80", "kpi.localhost:8080", "127.0.0.2:1", "[::1]:8080", "intranet.example", "Intranet.example:443"} {
		wantReply(t, host, s.Get(t, "/kpi.json", "Host", host), http.StatusOK)
	}
	for _, host := range []string{"other.example", "localhost.other.example", "127.0.0.1.other.example", "notlocalhost", "x.intranet.example", "192.0.2.1"} {
		wantReply(t, host, s.Get(t, "/kpi.json", "Host", host), http.StatusForbidden, "base_url")
	}
}

var shareLinkPattern = regexp.MustCompile(`/kpi/[^"<>\s]*\.png\?[^"<>\s]*share=[\w.-]+`)

func shareLink(t *testing.T, s *servertest.Server, user string) string {
	t.Helper()
	link := shareLinkPattern.FindString(s.OK(t, "/kpi/rain/sum/bars.html?every=day", as(user)...))
	if link == "" {
		t.Fatal("the page offers no share link")
	}
	return html.UnescapeString(link)
}

// signed makes a link that no page offers.
func signed(t *testing.T, s *app.Options, url string, expires time.Time) string {
	t.Helper()
	gate, err := access.New(s.Config.Auth.Settings(), s.Log)
	if err != nil {
		t.Fatal(err)
	}
	separator := "?"
	if strings.Contains(url, "?") {
		separator = "&"
	}
	return url + separator + "share=" + gate.Token(access.Grant{Issuer: "ops", Expires: expires}, url)
}

func TestAShareLinkOpensOneViewWithCurrentData(t *testing.T) {
	withLogins, users := logins(t)
	var log logbook
	var options *app.Options
	url := servertest.Import(t, testdb.SQLite(t), rain(48).Feed)
	s := servertest.Start(t, servertest.DB(url), withLogins, log.keep, func(o *app.Options) {
		options, o.Config.Refresh = o, config.Duration(100*time.Millisecond)
	})
	link := shareLink(t, s, "ann")
	view, token, _ := strings.Cut(link, "&share=")
	opened := s.Get(t, link)
	if opened.Body != s.OK(t, view, as("bob")...) {
		t.Errorf("%s gives %d, and not the view's picture", link, opened.Status)
	}
	wantNone(t, "the reply", opened.Body+fmt.Sprint(opened.Header), token)
	if lines := log.of(t, opened); lines[len(lines)-1].User != "ann" || !lines[len(lines)-1].Shared {
		t.Errorf("it is logged as %+v", lines)
	}
	s.OK(t, link+"&utm_source=slides")

	for _, changed := range []string{
		link + "&entity=a", link + "&trace=1", link + "&nonsense=1", link + "x", strings.Replace(link, "every=day", "every=hour", 1),
		strings.Replace(link, ".png", ".csv", 1), strings.Replace(link, ".png", ".html", 1), strings.Replace(link, "/rain/", "/confidential/", 1),
		strings.Replace(link, "share=1.YW5u.", "share=1.b3Bz.", 1), view + "&share=1",
	} {
		wantReply(t, changed, s.Get(t, changed), http.StatusForbidden)
	}
	wantReply(t, "another route", s.Get(t, "/kpi.json?share="+token), http.StatusUnauthorized)
	wantReply(t, "a changed link with a login", s.Get(t, link+"&entity=a", as("bob")...), http.StatusOK)
	wantReply(t, "an expired link", s.Get(t, signed(t, options, "/kpi/rain/sum/line/all.csv", time.Now().Add(-time.Second))), http.StatusForbidden, "expired")

	later := time.Now().Add(time.Hour)
	wantNone(t, "a shared page", s.OK(t, signed(t, options, "/kpi/rain/sum/line/all.html", later)), "share=", "confidential")
	gone := s.Get(t, signed(t, options, "/kpi/gone/sum/line/all.json", later))
	wantReply(t, "a link to a deleted metric", gone, http.StatusNotFound)
	wantNone(t, "its error", gone.Body, "confidential")

	servertest.Import(t, url, rain(72).Feed)
	eventually(t, "the link shows new data", func() bool { return s.OK(t, link) != opened.Body })
	writeUsers(t, users, "ops", "bob")
	wantReply(t, "the link of a removed user", s.Get(t, link), http.StatusForbidden, "no longer has access")
	wantNone(t, "the log", log.String(), token)
}

func TestEachUserGetsTheirOwnShareLinks(t *testing.T) {
	withLogins, _ := logins(t)
	s := servertest.StartWith(t, rain(48), withLogins)
	for range 2 {
		if ann, bob := shareLink(t, s, "ann"), shareLink(t, s, "bob"); !strings.Contains(ann, "share=1.YW5u.") || !strings.Contains(bob, "share=1.Ym9i.") {
			t.Errorf("ann gets %s, and bob %s", ann, bob)
		}
	}
}

func TestEveryReplyHasAPolicy(t *testing.T) {
	s := servertest.StartWith(t, rain(48))
	for _, path := range []string{"/", "/kpi/rain.html", "/kpi/rain?type=html", "/nothing", "/kpi/rain.svg", "/kpi/rain.pdf", "/kpi/rain.json", "/-/metrics", "/kpi/x.csv"} {
		reply := s.Get(t, path)
		wantHeaders(t, path, reply, map[string]string{"X-Content-Type-Options": "nosniff", "Content-Security-Policy": "default-src 'none'"})
		if strings.HasPrefix(reply.Header.Get("Content-Type"), "text/html") {
			wantNone(t, path, reply.Header.Get("Content-Security-Policy"), "unsafe", "*")
		}
	}
}

func TestOtherSitesReadDataIfTheyAreNamed(t *testing.T) {
	const wiki, allowOrigin, allowLogin = "https://wiki.example", "Access-Control-Allow-Origin", "Access-Control-Allow-Credentials"
	withLogins, _ := logins(t)
	s := servertest.StartWith(t, rain(48), withLogins, func(o *app.Options) { o.Config.CORSOrigins = []string{"https://Wiki.example:443/"} })
	for path, want := range map[string]string{
		"/menu.json": wiki, "/kpi/rain.csv": wiki, "/kpi/rain?type=json": wiki, "/kpi/unknown.json": wiki,
		"/kpi/rain.html": "", "/kpi/rain.json?trace=1": "", "/-/usage.json": "",
	} {
		wantHeaders(t, path, s.Get(t, path, append(as("ops"), "Origin", wiki)...), map[string]string{allowOrigin: want})
	}
	wantHeaders(t, "another origin", s.Get(t, "/kpi.json", append(as("ann"), "Origin", wiki+".example")...), map[string]string{allowOrigin: "", "Vary": "Origin"})
	preflight, err := s.Do(http.MethodOptions, "/kpi/rain.json", "Origin", wiki, "Access-Control-Request-Method", "GET")
	if err != nil {
		t.Fatal(err)
	}
	wantReply(t, "a preflight", preflight, http.StatusNoContent)
	wantHeaders(t, "a preflight", preflight, map[string]string{allowOrigin: wiki, allowLogin: "true", "Access-Control-Allow-Headers": "Authorization"})

	open := servertest.StartWith(t, rain(1), func(o *app.Options) { o.Config.CORSOrigins = []string{"*"} })
	wantHeaders(t, "*", open.Get(t, "/kpi.json", "Origin", wiki), map[string]string{allowOrigin: "*", allowLogin: ""})
	wantHeaders(t, "the default", servertest.StartWith(t, rain(1)).Get(t, "/kpi.json", "Origin", wiki), map[string]string{allowOrigin: ""})
}
