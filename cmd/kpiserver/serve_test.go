package main

import (
	"bufio"
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	"golang.org/x/crypto/bcrypt"
	"golang.org/x/text/encoding/unicode"

	"kpiserver"
	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
)

// launch starts a server. stop does what SIGTERM does, and status then gives the exit status.
func (sh shell) launch(line string) (address string, stop func(), status <-chan int) {
	ctx, stop := context.WithCancel(sh.Context())
	reader, writer := io.Pipe()
	exited := make(chan int, 1)
	go func() {
		exited <- run(ctx, strings.Fields(line+" --listen 127.0.0.1:0"), environment{stdout: writer, stderr: io.Discard, lookUp: sh.lookUp})
		writer.CloseWithError(io.EOF)
	}()
	first, err := bufio.NewReader(reader).ReadString('\n')
	if err != nil {
		sh.Fatalf("%s printed no address: %v", line, err)
	}
	return strings.TrimSpace(first[strings.Index(first, "http"):]), stop, exited
}

func TestStoppingLetsADownloadFinish(t *testing.T) {
	sh := newShell(t, map[string]string{"sales.csv": salesFile})
	address, stop, status := sh.launch("serve sales.csv")
	response, err := (&http.Client{Transport: &http.Transport{DisableCompression: true}}).Get(address + "kpi/sales/sum.json?every=day&from=1700&to=2020")
	if err != nil {
		t.Fatal(err)
	}
	stop()
	for err == nil { // until it takes no more connections
		var conn net.Conn
		if conn, err = net.Dial("tcp", response.Request.URL.Host); err == nil {
			err = conn.Close()
		}
	}
	body, err := io.ReadAll(response.Body)
	if err := errors.Join(err, response.Body.Close()); err != nil || len(body) < 15e6 || !strings.HasSuffix(string(body), "}}\n") {
		t.Errorf("the download ends after %d bytes, with %v", len(body), err)
	}
	if got := <-status; got != 0 {
		t.Errorf("the exit status is %d", got)
	}
}

// certify writes a new certificate with its key, and returns a client that trusts it alone.
func (sh shell) certify() *http.Client {
	public, private, keyErr := ed25519.GenerateKey(nil)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	certificate, signErr := x509.CreateCertificate(rand.Reader, template, template, public, private)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	if err := errors.Join(keyErr, signErr, err); err != nil {
		sh.Fatal(err)
	}
	written, trusted := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}), x509.NewCertPool()
	sh.write("cert.pem", string(written))
	sh.write("key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))
	trusted.AppendCertsFromPEM(written)
	return &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: trusted}, ForceAttemptHTTP2: true}}
}

func TestTLSFollowsARenewalAndLoopbackChecksTheHost(t *testing.T) {
	sh := newShell(t, map[string]string{"sales.csv": salesFile, "kpiserver.yaml": "tls: {cert: cert.pem, key: key.pem}"})
	client := sh.certify()
	address, stop, status := sh.launch("serve sales.csv --config kpiserver.yaml")
	target, err := url.Parse(address + "kpi/sales.csv")
	if err != nil || target.Scheme != "https" {
		t.Fatal(address, err)
	}
	expect := func(client *http.Client, host string, want int) {
		defer client.CloseIdleConnections()
		response, err := client.Do(&http.Request{URL: target, Host: host, Header: http.Header{}})
		if err != nil {
			t.Fatal(err)
		}
		if err := response.Body.Close(); err != nil || response.StatusCode != want {
			t.Errorf("the host %q gets %s, %v", host, response.Status, err)
		}
	}
	expect(client, "other.example", http.StatusForbidden)
	expect(sh.certify(), "", http.StatusOK)
	if stop(); <-status != 0 {
		t.Error("the server did not end well")
	}
}

func TestListeningWidelyWithoutALoginWarns(t *testing.T) {
	for want, options := range map[string]app.Options{
		"with no login": {},
		"unencrypted":   {Config: config.Config{Auth: config.Auth{Users: "users"}}},
		"":              {LocalOnly: true},
	} {
		var log strings.Builder
		options.Log = config.Log{}.Logger(&log)
		if warnOfExposure(options); !strings.Contains(log.String(), want) || want == "" && log.Len() > 0 {
			t.Errorf("the log has %q, want %q", log.String(), want)
		}
	}
}

func TestUnsafeSettingsStopStartUp(t *testing.T) {
	sh := newShell(t, map[string]string{"sales.csv": salesFile})
	sh.variables["EMPTY"] = ""
	sh.expect(exitUsage, "serve sales.csv --dev --listen :0", "only on loopback")
	sh.expect(exitUsage, "serve sales.csv --log-format xml", "neither text nor json")
	for settings, want := range map[string]string{
		"auth:\n  users: ${EMPTY}":                "users is empty",
		"auth: {admins: ops}":                     "need logins",
		"auth: {users: sales.csv}":                "htpasswd -B",
		"auth: {user: x}":                         `"users"`,
		"tls: {cert: sales.csv}":                  "and its key",
		"cors_origins: https://wiki.example/page": "with no path",
		"log: {level: loud}":                      "debug, info",
	} {
		sh.write("kpiserver.yaml", settings)
		sh.expect(exitFailure, "check sales.csv --config kpiserver.yaml", want)
	}
}

func TestRenderCapturesAndReplays(t *testing.T) {
	sh := newShell(t, map[string]string{"sales.csv": salesFile})
	const line = "render /kpi/sales/sum.json?every=year&to=now "
	captured := sh.expect(0, line+"sales.csv --capture bug --timezone Asia/Tokyo")
	if replayed := sh.expect(0, line+"--db replay:bug", "Asia/Tokyo"); !strings.HasPrefix(captured, replayed) {
		t.Errorf("the replay gives\n%s\nand the capture gave\n%s", replayed, captured)
	}
	sh.expect(0, line+"--db replay:bug --timezone UTC", `"tz":"UTC"`)
	sh.expect(0, "check --db replay:bug", "1 metric, 2 entities")
	sh.expect(exitFailure, line+"--db replay:bug --capture bug", "into itself")
	sh.expect(exitFailure, line+"sales.csv --capture .", "holds other files")
	sh.expect(exitFailure, line+"--db replay:.", "has no capture.json")
}

func TestEveryFileOfSettingsMayBeUTF16(t *testing.T) {
	hash, err := bcrypt.GenerateFromPassword([]byte("secret"), bcrypt.MinCost)
	if err != nil {
		t.Fatal(err)
	}
	sh := newShell(t, map[string]string{
		"sales.csv": salesFile, "handlers.yaml": kpiserver.HandlerTable(), "users": "# staff\r\nann:" + string(hash) + "\r\n",
		"kpiserver.yaml": "handlers: handlers.yaml\nauth: {users: users}\ntls: {cert: cert.pem, key: key.pem}\n",
	})
	sh.certify()
	for _, name := range []string{"kpiserver.yaml", "handlers.yaml", "users", "cert.pem", "key.pem"} {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		encoded, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(text)
		if err != nil {
			t.Fatal(err)
		}
		sh.write(name, string(encoded))
	}
	const line = "check sales.csv --config kpiserver.yaml"
	sh.expect(0, line, "are sound")
	sh.write("handlers.yaml", "handlers:\n\t- type: png\n")
	sh.expect(exitFailure, line, "handlers.yaml", "line 2 is indented with a tab")
	sh.write("handlers.yaml", "# none\n")
	sh.expect(exitFailure, line, "handlers.yaml", "the file is empty", "built-in table")
	sh.write("kpiserver.yaml", "")
	sh.expect(exitFailure, line, "kpiserver.yaml: the file is empty")
}
