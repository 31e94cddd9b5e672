package database

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

const urlForms = "sqlite:PATH, mysql://user:password@host:port/database or postgres://user:password@host:port/database"

// address is a parsed database URL.
type address struct {
	engine Engine
	path   string   // of a SQLite file
	server *url.URL // of any other database
}

var (
	// A login ends at the last @ that a host follows. An @ in an option has none.
	loginPattern    = regexp.MustCompile(`(?s)^.*@[^/?&=@]*/|^[^?]*@|^[^/]*@`)
	passwordPattern = regexp.MustCompile(`[?&]\w*password=`)
	// A driver's own connection string must not be taken for the name of a file.
	connectionStringPattern = regexp.MustCompile(`(?i)^[^/\\:]{2,}:.*@|@(tcp|unix)\(|\b(password|pwd)\s*=`)
)

func parseAddress(text string) (address, error) {
	scheme, rest, _ := strings.Cut(text, ":")
	switch strings.ToLower(scheme) {
	case "sqlite", "sqlite3":
		return fileAddress(strings.TrimPrefix(rest, "//"))
	case "mysql", "mariadb":
		return serverAddress(MySQL, scheme, rest)
	case "postgres", "postgresql":
		return serverAddress(PostgreSQL, scheme, rest)
	case "replay":
		return address{}, errors.New("a capture can only be served, rendered or checked; here, use " + urlForms)
	}
	if strings.Contains(text, "://") || connectionStringPattern.MatchString(text) {
		return address{}, errors.New("this kind of database URL is not supported; use " + urlForms)
	}
	return fileAddress(text)
}

func fileAddress(path string) (address, error) {
	if path == "" || path == ":memory:" {
		return address{}, errors.New("the database URL names no file; use " + urlForms)
	}
	return address{engine: SQLite, path: path}, nil
}

// serverAddress takes the login off by hand, as a password that comes from a
// variable is rarely percent-encoded. Its errors never quote the URL.
func serverAddress(engine Engine, scheme, rest string) (address, error) {
	rest, found := strings.CutPrefix(rest, "//")
	end := len(rest)
	if option := passwordPattern.FindStringIndex(rest); option != nil {
		end = option[0]
	}
	at := strings.LastIndexByte(loginPattern.FindString(rest[:end]), '@')
	server, err := url.Parse(scheme + "://" + rest[at+1:])
	if !found || err != nil {
		return address{}, fmt.Errorf("the database URL cannot be read; write it as %s://user:password@host:port/database", engine)
	}
	if at >= 0 {
		server.User = url.User(unescape(rest[:at]))
		if user, password, found := strings.Cut(rest[:at], ":"); found {
			server.User = url.UserPassword(unescape(user), unescape(password))
		}
	}
	server.Fragment = ""
	return address{engine: engine, server: server}, nil
}

// unescape leaves text as it is unless it is validly percent-encoded.
func unescape(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}

// Redact returns a database URL without its password, for messages and names.
func Redact(text string) string { return ReplacePassword(text, "") }

// ReplacePassword returns a database URL with standIn in place of the password,
// if it has one. Of a URL that cannot be read, only the scheme is left.
func ReplacePassword(text, standIn string) string {
	parsed, err := parseAddress(text)
	switch {
	case err == nil && parsed.engine == SQLite, text == "":
		return text
	case err != nil:
		if scheme, _, found := strings.Cut(text, "://"); found && !strings.ContainsAny(scheme, "@= ") {
			return scheme + "://…"
		}
		return "…"
	}
	server := *parsed.server
	_, hasPassword := server.User.Password()
	login := url.User(server.User.Username()).String()
	options := slices.DeleteFunc(strings.Split(server.RawQuery, "&"), func(option string) bool {
		name, _, _ := strings.Cut(strings.ToLower(unescape(option)), "=")
		hasPassword = hasPassword || name == "password"
		return strings.HasSuffix(name, "password") || name == "pwd"
	})
	if hasPassword && standIn != "" {
		login += ":" + standIn
	}
	if login != "" {
		login += "@"
	}
	server.User, server.RawQuery = nil, strings.Join(options, "&")
	return server.Scheme + "://" + login + strings.TrimPrefix(strings.TrimPrefix(server.String(), server.Scheme+":"), "//")
}

// plainWord evens out the ways in which clients spell an option or its value.
func plainWord(word string) string {
	return strings.ToLower(strings.NewReplacer("-", "", "_", "").Replace(word))
}

// isAboutTLS reports whether an option of a URL may ask for TLS, in any client's spelling.
func isAboutTLS(option string) bool { return tlsOptionPattern.MatchString(option) }

var tlsOptionPattern = regexp.MustCompile(`(?i)^(use|require|enabled?)?[-_]?(ssl|tls)|^encrypt|certificate|^require[-_]?secure`)
