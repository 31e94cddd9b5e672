// Package access decides who a request is from: by password, by a proxy's
// header, or by a share token.
package access

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"strings"
)

// Settings are those of handlers.Auth, which describes them.
type Settings struct {
	Users          string
	Header         string
	TrustedProxies []string
	Admins         []string
	ShareKey       string
}

// Validate reports settings that would not protect what they seem to.
func (s Settings) Validate() error {
	switch {
	case s.Users != "" && s.Header != "":
		return errors.New("give users or header, not both")
	case s.Header != "" && len(s.TrustedProxies) == 0:
		return errors.New("header needs trusted_proxies, the addresses that may send it, such as [127.0.0.1]")
	case strings.ContainsAny(s.Header, " :\t\r\n"):
		return fmt.Errorf("header is %q; give a name such as X-Forwarded-User", s.Header)
	case s.Users == "" && s.Header == "" && (len(s.Admins) > 0 || s.ShareKey != ""):
		return errors.New("admins and share_key need logins; give users (an htpasswd file) or header")
	}
	_, err := parseProxies(s.TrustedProxies)
	return err
}

// The refusals of a login.
var (
	ErrNoLogin    = errors.New("the request has no login")
	ErrWrongLogin = errors.New("the name or the password is wrong")
	ErrTooMany    = errors.New("too many logins have failed")
)

// Gate is safe for concurrent use.
type Gate struct {
	settings  Settings
	proxies   proxies
	passwords *passwords // nil without a users file
}

// New reads the users file, if there is one.
func New(settings Settings, log *slog.Logger) (*Gate, error) {
	if err := settings.Validate(); err != nil {
		return nil, err
	}
	g := &Gate{settings: settings}
	var err error
	g.proxies, err = parseProxies(settings.TrustedProxies)
	if err != nil {
		return nil, err
	}
	if settings.Users != "" {
		g.passwords, err = newPasswords(settings.Users, log)
		if err != nil {
			return nil, err
		}
	}
	for _, admin := range settings.Admins {
		if !g.hasAccess(admin) {
			log.Warn("an admin is not in the users file", "admin", admin)
		}
	}
	if key := settings.ShareKey; key != "" && len(key) < shortestKey {
		log.Warn("auth.share_key is short enough to be guessed from a link; make one with: openssl rand -base64 32")
	}
	return g, nil
}

// HasLogins reports whether requests need a login.
func (g *Gate) HasLogins() bool { return g.AsksPassword() || g.settings.Header != "" }

// AsksPassword reports whether logins are by HTTP Basic authentication.
func (g *Gate) AsksPassword() bool { return g.passwords != nil }

// IsAdmin compares names byte for byte.
func (g *Gate) IsAdmin(user string) bool { return slices.Contains(g.settings.Admins, user) }

// hasAccess cannot tell for the users of a proxy, and takes it that they have.
func (g *Gate) hasAccess(user string) bool {
	return !g.AsksPassword() || g.passwords.users.current().hashes[user] != ""
}

// Login returns the user that a request is from. It may wait for its turn to
// check a password.
func (g *Gate) Login(ctx context.Context, r *http.Request) (user string, err error) {
	if !g.AsksPassword() {
		names := r.Header.Values(g.settings.Header)
		if len(names) != 1 || names[0] == "" || !g.proxies.trust(addressOf(r.RemoteAddr)) {
			return "", ErrNoLogin
		}
		return names[0], nil
	}
	user, password, given := r.BasicAuth()
	if !given {
		return "", ErrNoLogin
	}
	if err := g.passwords.check(ctx, networkOf(g.Client(r)), user, password); err != nil {
		return "", err
	}
	return user, nil
}
