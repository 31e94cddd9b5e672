package handlers

import (
	"errors"
	"net/http"
	"strconv"
	"strings"
	"time"

	"kpiserver/facets"
	"kpiserver/internal/ops/access"
	"kpiserver/internal/site/board"
	"kpiserver/model"
)

// Auth says who may see what. The zero value asks nobody for a login.
type Auth struct {
	// Users is the path of an htpasswd file with bcrypt hashes. It is read
	// again when it changes.
	Users string
	// Header, in place of Users, is where a proxy puts the name of a user that
	// it has logged in.
	Header string
	// TrustedProxies are the addresses and networks whose Header and
	// X-Forwarded-For are believed.
	TrustedProxies []string
	Admins         []string // may see traces and the usage report
	ShareKey       string   // signs share links; empty offers none
}

// audience is who a route is for.
type audience uint8

const (
	users    audience = iota
	guests            // users, and whoever has a share token for the URL
	admins            // alone
	everyone          // health checks and static files, which hold no data
)

// user is who a request is from.
type user struct {
	name        string // for a guest, who shared the link; empty without logins
	admin       bool
	sharedUntil time.Time // of a guest's token
}

func (u user) isGuest() bool { return !u.sharedUntil.IsZero() }

// checkHost keeps a foreign page, whose name has been pointed at 127.0.0.1,
// from reading a server that only this machine can reach.
func (x *exchange) checkHost() error {
	s := x.server
	if !s.localOnly || x.r.Host == "" || x.rendering != nil {
		return nil
	}
	if name := access.HostName(x.r.Host); access.IsLocal(name) || name != "" && name == s.baseHost {
		return nil
	}
	return forbidden("This server listens on loopback and does not answer to that host name. " +
		"Use localhost, or set base_url to the address at which users reach it.")
}

// authorize finds out who asks, and whether the route is for them.
func (x *exchange) authorize() (err error) {
	switch {
	case x.route.audience == everyone:
		return nil
	case x.rendering != nil:
		x.user.admin = true
	case x.server.gate.HasLogins():
		x.user, err = x.identify()
		if err != nil {
			return err
		}
	default:
		x.user.admin = x.server.dev
	}
	if x.route.audience == admins && !x.user.admin {
		return forbidden("This is for admins. Log in as one of auth.admins, or start the server with --dev.")
	}
	x.trace.Detailed = x.user.admin && x.asksForTrace()
	return nil
}

// identify lets a login stand in for a share token that does not hold.
func (x *exchange) identify() (user, error) {
	gate := x.server.gate
	grant, tokenErr := x.redeem()
	if tokenErr == nil {
		return user{name: grant.Issuer, sharedUntil: grant.Expires}, nil
	}
	name, err := gate.Login(x.ctx, x.r)
	if errors.Is(err, access.ErrNoLogin) {
		err = tokenErr
	}
	if err != nil {
		return user{}, x.refuse(err)
	}
	return user{name: name, admin: x.server.dev || gate.IsAdmin(name)}, nil
}

func (x *exchange) redeem() (access.Grant, error) {
	if x.route.audience != guests || !strings.Contains(x.r.URL.RawQuery, "share=") {
		return access.Grant{}, access.ErrNoLogin
	}
	token, signed, err := x.readToken()
	switch {
	case token == "":
		return access.Grant{}, access.ErrNoLogin
	case err != nil:
		return access.Grant{}, access.ErrForged
	}
	return x.server.gate.Redeem(token, signed, time.Now())
}

// readToken returns the URL's share token, and the canonical URL that it must have signed.
func (x *exchange) readToken() (token, signed string, err error) {
	if x.route.name == model.BoardPath {
		address, err := board.Parse(x.server.site.Vocabulary, x.path, x.r.URL.RawQuery, x.r.Header.Get("Accept"))
		x.request = address.Request
		token, address.Request.Share = address.Request.Share, ""
		return token, address.URL(), err
	}
	request, err := x.parse()
	x.request = request // so that a refusal has the picture's size
	token, request.Share = request.Share, ""
	return token, request.URL(), err
}

func (x *exchange) refuse(cause error) error {
	const askAgain = " Ask whoever shared it for a new one."
	switch {
	case errors.Is(cause, access.ErrForged):
		return forbidden("This share link is not valid: it was changed, or the server's key was." + askAgain)
	case errors.Is(cause, access.ErrExpired):
		return forbidden("This share link has expired." + askAgain)
	case errors.Is(cause, access.ErrRevoked):
		return forbidden("Whoever shared this link no longer has access. Ask someone who has for a new one.")
	case errors.Is(cause, access.ErrTooMany):
		x.w.Header().Set("Retry-After", strconv.Itoa(int(access.GuessPause.Seconds())))
		const detail = "Too many logins from your address have failed. Wait a few seconds and try again."
		return &refusal{status: http.StatusTooManyRequests, detail: detail}
	case !errors.Is(cause, access.ErrNoLogin) && !errors.Is(cause, access.ErrWrongLogin):
		return cause
	case !x.server.gate.AsksPassword():
		return unauthorized("This needs a login. Open it through the proxy that logs users in.")
	}
	x.w.Header().Set("WWW-Authenticate", `Basic realm="kpiserver", charset="UTF-8"`)
	if errors.Is(cause, access.ErrWrongLogin) {
		return unauthorized("The name or the password is wrong.")
	}
	return unauthorized("This needs a login. For a slide or a sheet, use a share link from the chart's page.")
}

// grant is what the share links on this page would say. Only pages have any,
// and a guest's has none.
func (x *exchange) grant() (access.Grant, bool) {
	if !x.server.gate.CanShare() || x.user.name == "" || x.user.isGuest() || !x.format().Page {
		return access.Grant{}, false
	}
	return access.Grant{Issuer: x.user.name, Expires: access.Expiry(x.began, x.server.limits.ShareLifetime)}, true
}

// sharer is model.Site.Share.
func (x *exchange) sharer(grant access.Grant) func(facets.Request) (facets.Request, time.Time) {
	return func(r facets.Request) (facets.Request, time.Time) {
		r.Trace, r.Share = false, ""
		r.Share = x.server.gate.Token(grant, r.URL())
		return r, grant.Expires
	}
}
