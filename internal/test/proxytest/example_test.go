//go:build unix

package proxytest

import (
	"net/http"
	"strings"
	"testing"
)

// testExample runs deploy/nginx.conf with the settings in docs/proxy.md. Only addresses and paths of files are changed.
func (r rig) testExample(t *testing.T) {
	_, settings, _ := strings.Cut(read(t, "../../../docs/proxy.md"), "```yaml\n")
	settings, _, _ = strings.Cut(settings, "```")
	usersPath, login := users(t)
	s := r.serve(t, strings.Replace(settings, "users.htpasswd", usersPath, 1)+sourceWith(t, "in/out"))
	proxy := "https://" + r.runNginx(t, func(address string) string {
		return strings.NewReplacer(
			"listen 443", "listen "+address,
			"127.0.0.1:8080", strings.TrimPrefix(s.url, "http://"),
			"/etc/ssl/intranet/fullchain.pem", r.cert,
			"/etc/ssl/intranet/privkey.pem", r.key,
		).Replace(read(t, "../../../deploy/nginx.conf"))
	})
	open := func(path string, headers ...string) reply {
		return r.open(t, proxy+path, append(headers, "Host", "intranet.example", "Authorization", login)...)
	}

	for path, want := range map[string]string{
		"/kpis/":                  `href="/kpis/static/`,
		"/kpis/kpi/in%2Fout.json": `"https://intranet.example/kpis/kpi/in%2Fout/`,
		"/kpis/kpi/in%2Fout.csv?utm_source=" + strings.Repeat("x", 8160): ",7\r\n",
	} {
		if got := open(path).text(t); !strings.Contains(got, want) {
			t.Errorf("%.40s has no %s in %.300s", path, want, got)
		}
	}
	if got := open("/kpis").status; got != http.StatusMovedPermanently {
		t.Errorf("the sub-path without its slash has the status %d", got)
	}
	if got := open("/kpis/pin/in%2Fout.png").header.Get("Location"); !strings.HasPrefix(got, "/kpis/kpi/in%2Fout/") {
		t.Errorf("a pin leads to %q", got)
	}
	open("/kpis/kpi.json", "X-Forwarded-For", "192.0.2.7").text(t)
	s.awaitLog(t, "client=192.0.2.7")
}
