package access

import (
	"crypto/hmac"
	"encoding/base64"
	"errors"
	"strconv"
	"strings"
	"time"
)

const (
	tokenVersion   = "1"
	signatureBytes = 18
	shortestKey    = 16
)

// The refusals of a share token.
var (
	ErrForged  = errors.New("the share token is not for this URL")
	ErrExpired = errors.New("the share token has expired")
	ErrRevoked = errors.New("the share token's issuer has no access")
)

// Grant is what a share token says.
type Grant struct {
	Issuer  string
	Expires time.Time // in whole seconds
}

// CanShare reports whether there is a key to sign tokens with.
func (g *Gate) CanShare() bool { return g.settings.ShareKey != "" }

// Expiry is a lifetime from now, rounded up by at most a tenth of it, so that
// a page with share links keeps its ETag for a while.
func Expiry(now time.Time, lifetime time.Duration) time.Time {
	step := time.Second
	for _, coarser := range []time.Duration{time.Minute, time.Hour, 24 * time.Hour} {
		if coarser <= lifetime/10 {
			step = coarser
		}
	}
	return now.Add(lifetime).Truncate(step).Add(step).UTC()
}

// Token signs a canonical URL. It has the form VERSION.ISSUER.EXPIRY.SIGNATURE,
// and needs no escaping.
func (g *Gate) Token(grant Grant, url string) string {
	claims := tokenVersion + "." + base64.RawURLEncoding.EncodeToString([]byte(grant.Issuer)) + "." + strconv.FormatInt(grant.Expires.Unix(), 10)
	signature := sign([]byte(g.settings.ShareKey), claims, url)
	return claims + "." + base64.RawURLEncoding.EncodeToString(signature[:signatureBytes])
}

// Redeem checks that a token opens a canonical URL at the time now.
func (g *Gate) Redeem(token, url string, now time.Time) (Grant, error) {
	parts := strings.Split(token, ".")
	if !g.CanShare() || len(parts) != 4 {
		return Grant{}, ErrForged
	}
	issuer, issuerErr := base64.RawURLEncoding.DecodeString(parts[1])
	seconds, expiryErr := strconv.ParseInt(parts[2], 10, 64)
	grant := Grant{Issuer: string(issuer), Expires: time.Unix(seconds, 0).UTC()}
	switch {
	case issuerErr != nil || expiryErr != nil || !hmac.Equal([]byte(token), []byte(g.Token(grant, url))):
		return Grant{}, ErrForged
	case !now.Before(grant.Expires):
		return Grant{}, ErrExpired
	case !g.hasAccess(grant.Issuer):
		return Grant{}, ErrRevoked
	}
	return grant, nil
}
