package database

import (
	"strings"
	"testing"
)

func TestURLs(t *testing.T) {
	for _, c := range []struct{ url, password, redacted string }{
		{"sqlite:data/kpi.db", "", "sqlite:data/kpi.db"},
		{`C:\Users\me@home\kpi.db`, "", `C:\Users\me@home\kpi.db`},
		{"mysql://kpi@db1/plant", "", "mysql://kpi@db1/plant"},
		{"mysql://kpi:secret@db1:3307/plant?tls=true", "secret", "mysql://kpi@db1:3307/plant?tls=true"},
		{"mariadb://kpi:se%40cret@[::1]/plant", "se@cret", "mariadb://kpi@[::1]/plant"},
		{"mysql://kpi:se@c/r?e#t:100%@db1/plant", "se@c/r?e#t:100%", "mysql://kpi@db1/plant"},
		{"mysql://kpi:12/se?cret=x@db1/plant", "12/se?cret=x", "mysql://kpi@db1/plant"},
		{"mysql://kpi:secret@/plant?socket=/run/mysqld/mysqld.sock", "secret", "mysql://kpi@/plant?socket=/run/mysqld/mysqld.sock"},
		{"postgres://db1/plant?user=me@corp&password=se@c/ret&sslpassword=secret", "", "postgres://db1/plant?user=me@corp"},
		{"postgresql:///plant?host=/run/postgresql", "", "postgresql:///plant?host=/run/postgresql"},
	} {
		parsed, err := parseAddress(c.url)
		if err != nil {
			t.Errorf("%s: %v", c.url, err)
		} else if parsed.server != nil {
			if password, _ := parsed.server.User.Password(); password != c.password {
				t.Errorf("%s has the password %q, want %q", c.url, password, c.password)
			}
		}
		if got := Redact(c.url); got != c.redacted {
			t.Errorf("Redact(%s) = %s, want %s", c.url, got, c.redacted)
		}
	}
	if got, want := ReplacePassword("postgres://kpi:secret@db1/plant", "${PW}"), "postgres://kpi:${PW}@db1/plant"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// None of these gets as far as connecting.
func TestBadURLsAreRefusedWithoutTheirPassword(t *testing.T) {
	for _, url := range []string{
		"", "sqlite:", "oracle://kpi:secret@127.0.0.1/plant", "kpi:secret@tcp(127.0.0.1)/plant", "host=127.0.0.1 password=secret",
		"mysql:kpi:secret@127.0.0.1/plant", "mysql://kpi:secret@127.0.0.1:port/plant", "mysql://kpi:secret/plant", "mysql://kpi:secret@127.0.0.1",
		"mysql://kpi:secret@127.0.0.1/plant?parseTime=perhaps", "postgres://kpi:secret@127.0.0.1/plant?sslmode=perhaps",
	} {
		_, err := Open(t.Context(), url, Options{})
		if err == nil || strings.Contains(err.Error()+Redact(url), "secret") || !strings.Contains(err.Error(), "URL") {
			t.Errorf("%s gives %v, and is shown as %s", url, err, Redact(url))
		}
	}
}
