//go:build unix

package proxytest

import (
	"encoding/base64"
	"fmt"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/crypto/bcrypt"

	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

// sourceWith gives the sources of a configuration, in which each metric is 7 at the entity a.
func sourceWith(t *testing.T, metrics ...string) string {
	const newYear2020 = 1577836800 * kpi.OneSecond
	var data servertest.Data
	for _, metric := range metrics {
		data.Measurements = append(data.Measurements, kpi.Measurement{Metric: metric, Entity: "a", Time: newYear2020, Value: 7, Weight: 1})
	}
	return fmt.Sprintf("sources: [{db: %q}]\n", servertest.Import(t, testdb.SQLite(t), data.Feed))
}

// users writes a file with the one user ann, and returns its path and her Authorization header.
func users(t *testing.T) (path, login string) {
	hash, err := bcrypt.GenerateFromPassword([]byte("secret"), bcrypt.MinCost)
	check(t, err)
	return write(t, t.TempDir(), "users", "ann:"+string(hash)), "Basic " + base64.StdEncoding.EncodeToString([]byte("ann:secret"))
}

// padding is a parameter of about so many bytes that selects the entity a.
func padding(bytes int) string {
	parameter := "entity=a"
	for i := 0; len(parameter) < bytes; i++ {
		parameter += fmt.Sprintf("&entity=%s%d*", strings.Repeat("x", 40), i)
	}
	return parameter
}

// testHeaders relies on nginx, which answers with 502 to more than 4 KiB of headers.
func (r rig) testHeaders(t *testing.T) {
	keys := []string{"rain", strings.Repeat("雨", 60), strings.Repeat("雨", 170), strings.Repeat("𠮷", 128)}
	var origins []string
	for i := range 300 {
		origins = append(origins, fmt.Sprintf("https://team-%d.wiki.example", i))
	}
	last := origins[len(origins)-1]
	usersPath, login := users(t)
	s := r.serve(t, sourceWith(t, keys...)+
		fmt.Sprintf("cors_origins: [%s]\nauth: {users: %q, admins: ann}", strings.Join(origins, ", "), usersPath))
	proxy := r.proxy(t, s)
	open := func(t *testing.T, path string, headers ...string) reply {
		return r.open(t, proxy+path, append(headers, "Authorization", login, "Origin", last)...)
	}

	t.Run("every length gets through", func(t *testing.T) {
		for _, key := range keys {
			paths := []string{"/open?metric=" + url.QueryEscape(key), "/open?metric=" + url.QueryEscape(key+strings.Repeat("雪", 90))}
			for bytes := 0; bytes < 6400; bytes += 450 {
				for _, view := range []string{".csv?", ".csv?trace=1&", ".html?", ".html?trace=1&"} {
					view = url.PathEscape(key) + view + padding(bytes)
					paths = append(paths, "/kpi/"+view, "/pin/"+view)
				}
			}
			for _, path := range paths {
				if got := open(t, path).status; got != http.StatusOK && got != http.StatusFound {
					t.Fatalf("%.60s…, of %d bytes, has the status %d", path, len(path), got)
				}
			}
		}
		if got := r.open(t, proxy+"/kpi/rain.html").status; got != http.StatusUnauthorized {
			t.Errorf("a page without a login has the status %d", got)
		}
	})
	t.Run("a short URL keeps its links", func(t *testing.T) {
		if got := open(t, "/kpi/rain.csv").header.Get("Link"); strings.Count(got, `rel="alternate"`) != 8 {
			t.Errorf("Link is %s", got)
		}
	})
	t.Run("a long pin gives a program the view", func(t *testing.T) {
		pinned := open(t, "/pin/rain.json?"+padding(7000)).text(t)
		if !strings.Contains(pinned, `"value":7`) || !strings.Contains(pinned, "now=") {
			t.Errorf("got %.300s", pinned)
		}
	})
	t.Run("a long pin leads a browser on", func(t *testing.T) {
		page := open(t, "/pin/rain.html?"+padding(7000), "Accept", "text/html,*/*;q=0.8").text(t)
		found := regexp.MustCompile(`"refresh" content="0; url=(/kpi/[^"]*now=[^"]*)"`).FindStringSubmatch(page)
		if found == nil || !strings.Contains(open(t, html.UnescapeString(found[1])).text(t), "rain") {
			t.Errorf("got %.300s", page)
		}
	})
	t.Run("each origin may frame a page, and no other", func(t *testing.T) {
		for origin, want := range map[string]bool{origins[0]: true, last: true, "https://other.example": false} {
			policy := open(t, "/kpi/rain.html", "Referer", origin+"/page").header.Get("Content-Security-Policy")
			if strings.Contains(policy, " "+origin) != want {
				t.Errorf("for %s the policy is %.300s", origin, policy)
			}
		}
		s.awaitLog(t, "cors_origins is too long")
	})
}
