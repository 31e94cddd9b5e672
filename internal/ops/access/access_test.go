package access

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"golang.org/x/crypto/bcrypt"
)

func line(t *testing.T, user, password string) string {
	t.Helper()
	hash, err := bcrypt.GenerateFromPassword([]byte(password), bcrypt.MinCost)
	if err != nil {
		t.Fatal(err)
	}
	return user + ":" + strings.Replace(string(hash), "$2a$", "$2y$", 1) + "\r\n" // as htpasswd writes it
}

func write(t *testing.T, path, content string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func newGate(t *testing.T) *Gate {
	t.Helper()
	users := write(t, filepath.Join(t.TempDir(), "users"), "# staff\n"+line(t, "ann", "right")+line(t, "bob", "right"))
	gate, err := New(Settings{Users: users, TrustedProxies: []string{"10.0.0.0/8"}, ShareKey: "key"}, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	return gate
}

func expect(t *testing.T, gate *Gate, client, user, password string, want error) {
	t.Helper()
	request := &http.Request{RemoteAddr: client, Header: http.Header{}}
	request.SetBasicAuth(user, password)
	if _, err := gate.Login(t.Context(), request); !errors.Is(err, want) {
		t.Errorf("%s:%s from %s gives %v, want %v", user, password, client, err, want)
	}
}

func TestARightPasswordCostsBcryptOnce(t *testing.T) {
	gate := newGate(t)
	var pictures sync.WaitGroup
	for range 4 * failuresPerClient {
		pictures.Go(func() { expect(t, gate, "192.0.2.1:1", "ann", "right", nil) })
	}
	pictures.Wait()
	for gate.passwords.workers.TryAcquire(1) { // a further bcrypt would wait for ever
		continue
	}
	expect(t, gate, "192.0.2.2:1", "ann", "right", nil)
}

func TestGuessesAtANameAreSlowedForThatClientOnly(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		gate := newGate(t)
		expect(t, gate, "192.0.2.1:1", "ann", "right", nil)
		for i := range guessesPerName {
			expect(t, gate, fmt.Sprintf("[2001:db8::%d]:1", i), "ann", fmt.Sprint(i), ErrWrongLogin)
		}
		expect(t, gate, "[2001:db8::9]:1", "ann", "more", ErrTooMany)
		expect(t, gate, "[2001:db8::9]:1", "ann", "right", ErrTooMany)
		expect(t, gate, "[2001:db8::9]:1", "bob", "right", nil)
		expect(t, gate, "192.0.2.1:1", "ann", "right", nil)
		time.Sleep(GuessPause)
		expect(t, gate, "[2001:db8::9]:1", "ann", "right", nil)
	})
}

func TestGuessesAtManyNamesSpareWhoeverHasLoggedIn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		gate := newGate(t)
		expect(t, gate, "192.0.2.1:1", "ann", "right", nil)
		for i := range failuresPerClient {
			expect(t, gate, "192.0.2.1:1", fmt.Sprint(i), "right", ErrWrongLogin)
		}
		expect(t, gate, "192.0.2.1:1", "more", "right", ErrTooMany)
		expect(t, gate, "192.0.2.1:1", "ann", "right", nil)
		expect(t, gate, "192.0.2.2:1", "bob", "right", nil)
	})
}

func TestAChangedFileHoldsAtOnce(t *testing.T) {
	gate := newGate(t)
	expect(t, gate, "192.0.2.1:1", "ann", "right", nil)
	write(t, gate.settings.Users, line(t, "ann", "newer")+"a slip\n"+line(t, "eve", "right"))
	expect(t, gate, "192.0.2.1:1", "ann", "right", ErrWrongLogin)
	expect(t, gate, "192.0.2.1:1", "ann", "newer", nil)
	expect(t, gate, "192.0.2.1:1", "bob", "right", ErrWrongLogin)
	expect(t, gate, "192.0.2.1:1", "eve", "right", nil)
	if err := os.Remove(gate.settings.Users); err != nil {
		t.Fatal(err)
	}
	expect(t, gate, "192.0.2.1:1", "eve", "right", ErrWrongLogin)
}

func TestBadSettingsAreRefused(t *testing.T) {
	file := func(content string) string { return write(t, filepath.Join(t.TempDir(), "users"), content) }
	for want, settings := range map[string]Settings{
		"line 2 is not a name with a bcrypt": {Users: file("\nann:hunter2\n")},
		"a second time":                      {Users: file(line(t, "ann", "a") + line(t, "ann", "b"))},
		"reading the users":                  {Users: filepath.Join(t.TempDir(), "absent")},
		"not both":                           {Users: "users", Header: "X-User"},
		"needs trusted_proxies":              {Header: "X-User"},
		`has "proxy.example"`:                {Header: "X-User", TrustedProxies: []string{"proxy.example"}},
		"need logins":                        {Admins: []string{"ops"}},
	} {
		if _, err := New(settings, slog.New(slog.DiscardHandler)); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%+v gives %v, want %q", settings, err, want)
		}
	}
}

func TestOnlyTrustedProxiesNameTheClient(t *testing.T) {
	gate := newGate(t)
	for _, c := range [][3]string{
		{"192.0.2.1:1", "192.0.2.9", "192.0.2.1"},
		{"10.0.0.1:1", "", "10.0.0.1"},
		{"[::ffff:10.0.0.1]:1", "192.0.2.9, 192.0.2.8:55, 10.0.0.2", "192.0.2.8"},
		{"10.0.0.1:1", "192.0.2.9, unknown", "10.0.0.1"},
	} {
		if got := gate.Client(&http.Request{RemoteAddr: c[0], Header: http.Header{"X-Forwarded-For": {c[1]}}}); got.String() != c[2] {
			t.Errorf("%s for %q is %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestATokenHoldsUnchangedUntilItExpires(t *testing.T) {
	gate, now := newGate(t), time.Date(2020, time.March, 15, 14, 0, 0, 0, time.UTC)
	grant := Grant{Issuer: "ann", Expires: Expiry(now, 90*24*time.Hour)}
	if later := Expiry(now.Add(9*time.Hour), 90*24*time.Hour); grant.Expires.Format(time.DateTime) != "2020-06-14 00:00:00" || later != grant.Expires {
		t.Errorf("tokens expire at %s and %s", grant.Expires, later)
	}
	const url = "/kpi/rain/sum/bars/groups.png"
	token := gate.Token(grant, url)
	if want := "1.YW5u.1592092800.E9SezDCDOdqMvVxZRf6tEw0U"; token != want { // links in slides outlive releases
		t.Errorf("the token is %s, want %s", token, want)
	}
	if got, err := gate.Redeem(token, url, grant.Expires.Add(-time.Second)); got != grant || err != nil {
		t.Errorf("it gives %v, %v", got, err)
	}
	if _, err := gate.Redeem(token, url, grant.Expires); !errors.Is(err, ErrExpired) {
		t.Errorf("at its expiry it gives %v", err)
	}
	for i := range token {
		if _, err := gate.Redeem(token[:i]+string(token[i]^1)+token[i+1:], url, now); !errors.Is(err, ErrForged) {
			t.Errorf("changed at %d, it gives %v", i, err)
		}
	}
}
