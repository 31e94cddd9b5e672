package database

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"strings"

	"github.com/go-sql-driver/mysql"
)

// mysqlConfig turns a URL into the driver's settings. Text is always utf8mb4,
// which holds that of every column, so the option charset has no effect.
func mysqlConfig(server *url.URL) (*mysql.Config, error) {
	options, err := url.ParseQuery(server.RawQuery)
	if err != nil { // or an option that asks for TLS could be dropped
		return nil, errors.New("the URL's options cannot be read; put & between them, and percent-encode any ; or %")
	}
	socket, user, password := options.Get("socket"), options.Get("user"), options.Get("password")
	for _, own := range []string{"socket", "user", "password", "charset"} {
		options.Del(own)
	}
	if !strings.HasPrefix(options.Get("collation"), "utf8mb4_") {
		options.Del("collation")
	}
	security, err := takeTLSOptions(options)
	if err != nil {
		return nil, fmt.Errorf("the URL's options: %w", err)
	}
	config, err := mysql.ParseDSN("/?" + options.Encode())
	if err != nil {
		return nil, fmt.Errorf("the URL's options: %w", err)
	}

	host := cmp.Or(server.Hostname(), "127.0.0.1")
	config.Net, config.Addr = "tcp", net.JoinHostPort(host, cmp.Or(server.Port(), "3306"))
	if socket != "" {
		config.Net, config.Addr = "unix", socket
	}
	config.TLS = nil // the driver makes a registered one again, now that the host is known
	if err := security.apply(config, host); err != nil {
		return nil, fmt.Errorf("the URL's options: %w", err)
	}
	config.Passwd, _ = server.User.Password()
	config.User, config.Passwd = cmp.Or(server.User.Username(), user), cmp.Or(config.Passwd, password)
	config.DBName = strings.TrimPrefix(server.Path, "/")
	if config.DBName == "" {
		return nil, errors.New("the URL names no database; write it as mysql://user:password@host:port/database")
	}
	config.ParseTime, config.MultiStatements, config.ColumnsWithAlias, config.Logger = false, false, false, &mysql.NopLogger{}
	return config, nil
}

// tlsMode is how much a connection must be protected. Each asks for more than the one before.
type tlsMode int

const (
	tlsUnset tlsMode = iota
	tlsDisabled
	tlsPreferred
	tlsRequired
	tlsVerifyCA
	tlsVerifyIdentity
)

// tlsOptions are what MySQL's own clients write in a URL, which the driver does not know.
type tlsOptions struct {
	mode          tlsMode
	ca, cert, key string // paths of PEM files
}

// takeTLSOptions removes them from options. Of several modes, the strictest holds.
// The driver would take one that is left for a variable, and set it after logging in.
func takeTLSOptions(options url.Values) (tlsOptions, error) {
	var taken tlsOptions
	for name, values := range options {
		// Any other value names a configuration that a Go program has registered with the driver.
		registered := name == "tls" && tlsModeOf(plainWord(values[0]), tlsVerifyIdentity) == tlsUnset
		if !isAboutTLS(name) || registered {
			continue
		}
		for _, value := range values {
			if err := taken.set(name, value); err != nil {
				return tlsOptions{}, err
			}
		}
		options.Del(name)
	}
	return taken, nil
}

func (o *tlsOptions) set(name, value string) error {
	switch plainWord(name) {
	case "sslca", "sslrootcert":
		o.ca = value
	case "sslcert":
		o.cert = value
	case "sslkey":
		o.key = value
	case "tls", "sslverifyservercert", "verifyservercertificate":
		return o.raise(name, value, tlsVerifyIdentity)
	case "sslmode", "ssl", "usessl", "requiressl":
		return o.raise(name, value, tlsRequired)
	default:
		return fmt.Errorf("%s is not known; ask for TLS with ssl-mode, ssl-ca, ssl-cert and ssl-key", name)
	}
	return nil
}

func (o *tlsOptions) raise(name, value string, ifTrue tlsMode) error {
	mode := tlsModeOf(plainWord(value), ifTrue)
	if mode == tlsUnset {
		return fmt.Errorf("%s is %q; write ssl-mode= with DISABLED, PREFERRED, REQUIRED, VERIFY_CA or VERIFY_IDENTITY", name, value)
	}
	o.mode = max(o.mode, mode)
	return nil
}

// tlsModeOf gives ifTrue for a plain yes, and tlsUnset for a word that it does not know.
func tlsModeOf(word string, ifTrue tlsMode) tlsMode {
	switch word {
	case "true", "1", "on", "yes":
		return ifTrue
	case "disabled", "disable", "false", "0", "off", "no":
		return tlsDisabled
	case "preferred", "prefer":
		return tlsPreferred
	case "required", "require", "skipverify":
		return tlsRequired
	case "verifyca":
		return tlsVerifyCA
	case "verifyidentity", "verifyfull":
		return tlsVerifyIdentity
	}
	return tlsUnset
}

func (o tlsOptions) apply(config *mysql.Config, host string) error {
	if o.ca != "" {
		o.mode = max(o.mode, tlsVerifyCA)
	}
	if o.cert+o.key != "" {
		o.mode = max(o.mode, tlsRequired)
	}
	if o.mode <= tlsDisabled {
		return nil
	}
	config.AllowFallbackToPlaintext = o.mode == tlsPreferred
	config.TLS = &tls.Config{ServerName: host, InsecureSkipVerify: o.mode < tlsVerifyIdentity}
	if o.ca != "" {
		text, err := os.ReadFile(o.ca)
		if err != nil {
			return fmt.Errorf("ssl-ca: %w", err)
		}
		config.TLS.RootCAs = x509.NewCertPool()
		if !config.TLS.RootCAs.AppendCertsFromPEM(text) {
			return fmt.Errorf("ssl-ca: %s holds no certificate in PEM", o.ca)
		}
	}
	if o.mode == tlsVerifyCA {
		config.TLS.VerifyConnection = verifyIssuer(config.TLS.RootCAs)
	}
	if o.cert+o.key != "" {
		pair, err := tls.LoadX509KeyPair(o.cert, cmp.Or(o.key, o.cert))
		if err != nil {
			return fmt.Errorf("ssl-cert and ssl-key: %w", err)
		}
		config.TLS.Certificates = []tls.Certificate{pair}
	}
	return nil
}

// verifyIssuer checks a server's certificate, but not the name in it. Nil roots are the system's.
func verifyIssuer(roots *x509.CertPool) func(tls.ConnectionState) error {
	return func(state tls.ConnectionState) error {
		intermediates := x509.NewCertPool()
		for _, certificate := range state.PeerCertificates[1:] {
			intermediates.AddCert(certificate)
		}
		_, err := state.PeerCertificates[0].Verify(x509.VerifyOptions{Roots: roots, Intermediates: intermediates})
		return err
	}
}
