//go:build unix

package proxytest

import (
	"bufio"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"kpiserver/internal/test/testdb"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, folder, name, content string) string {
	t.Helper()
	path := filepath.Join(folder, name)
	check(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	check(t, err)
	return string(content)
}

// eventually has a deadline only so that a failure ends.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("it never came true that " + what)
		}
	}
}

// rig is what the tests share: the two programs and a certificate for loopback.
type rig struct {
	kpiserver, nginx string
	cert, key        string
	client           *http.Client // follows no redirect
}

func newRig(t *testing.T) rig {
	folder := t.TempDir()
	r := rig{nginx: testdb.Program(t, "nginx"), kpiserver: filepath.Join(folder, "kpiserver")}
	output, err := exec.Command("go", "build", "-o", r.kpiserver, "kpiserver/cmd/kpiserver").CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}

	public, private, err := ed25519.GenerateKey(nil)
	check(t, err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	check(t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	check(t, err)
	certificatePEM := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})
	r.cert = write(t, folder, "cert.pem", string(certificatePEM))
	r.key = write(t, folder, "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))

	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(certificatePEM)
	r.client = &http.Client{
		Transport:     &http.Transport{TLSClientConfig: &tls.Config{RootCAs: trusted}, DisableCompression: true, DisableKeepAlives: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Timeout:       2 * time.Minute,
	}
	return r
}

// start runs a command until the test ends, with its standard error in the file that it returns.
func start(t *testing.T, command *exec.Cmd) (logPath string) {
	t.Helper()
	logFile, err := os.Create(filepath.Join(t.TempDir(), "log"))
	check(t, err)
	command.Stderr = logFile
	check(t, errors.Join(command.Start(), logFile.Close()))
	t.Cleanup(func() {
		check(t, command.Process.Kill())
		_, err := command.Process.Wait()
		check(t, err)
		if t.Failed() {
			t.Logf("%s:\n%.3000s", command.Path, read(t, logFile.Name()))
		}
	})
	return logFile.Name()
}

// server is a running kpiserver.
type server struct {
	url     string // with no slash at its end
	logPath string
	process *os.Process
}

func (r rig) serve(t *testing.T, configuration string) server {
	t.Helper()
	path := write(t, t.TempDir(), "kpiserver.yaml", configuration)
	command := exec.Command(r.kpiserver, "serve", "--config", path, "--listen", "127.0.0.1:0", "--dev")
	stdout, err := command.StdoutPipe()
	check(t, err)
	logPath := start(t, command)
	line, err := bufio.NewReader(stdout).ReadString('\n')
	check(t, err)
	_, url, _ := strings.Cut(line, " at ")
	return server{url: strings.TrimRight(url, "/\n"), logPath: logPath, process: command.Process}
}

func (s server) awaitLog(t *testing.T, text string) {
	t.Helper()
	eventually(t, "the log has "+text, func() bool { return strings.Contains(read(t, s.logPath), text) })
}

// runNginx starts an nginx of its own. site gives the content of its http block for an address.
func (r rig) runNginx(t *testing.T, site func(address string) string) (address string) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	address = listener.Addr().String()
	check(t, listener.Close())

	prefix, settings := t.TempDir(), "access_log off;\n"
	for _, kind := range []string{"client_body", "proxy", "fastcgi", "uwsgi", "scgi"} {
		settings += fmt.Sprintf("%s_temp_path %[1]s;\n", kind)
	}
	path := write(t, prefix, "nginx.conf",
		"daemon off; master_process off; pid nginx.pid; error_log stderr; events {}\nhttp {\n"+settings+site(address)+"\n}\n")
	start(t, exec.Command(r.nginx, "-p", prefix, "-c", path, "-e", "stderr"))
	eventually(t, "nginx listens", func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	})
	return address
}

// proxy puts a bare proxy_pass before a server, and returns its URL. It keeps
// no temporary file, so a download stays in progress while the test does not read.
func (r rig) proxy(t *testing.T, s server) string {
	t.Helper()
	return "http://" + r.runNginx(t, func(address string) string {
		return fmt.Sprintf("server { listen %s; location / { proxy_pass %s; proxy_max_temp_file_size 0; } }", address, s.url)
	})
}

// reply is a response whose body has yet to be read.
type reply struct {
	status int
	header http.Header
	body   io.Reader
}

// open sends a request with headers, which are names and values in turn.
func (r rig) open(t *testing.T, url string, headers ...string) reply {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
	check(t, err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := r.client.Do(request)
	check(t, err)
	t.Cleanup(func() { check(t, response.Body.Close()) })
	return reply{status: response.StatusCode, header: response.Header, body: response.Body}
}

// text returns the body of a reply that must be whole and have the status 200.
func (r reply) text(t *testing.T) string {
	t.Helper()
	body, err := io.ReadAll(r.body)
	if err != nil || r.status != http.StatusOK {
		t.Fatalf("got status %d, %v and %.300q", r.status, err, body)
	}
	return string(body)
}

func TestBehindNginx(t *testing.T) {
	r := newRig(t)
	t.Run("downloads", r.testDownloads)
	t.Run("headers", r.testHeaders)
	t.Run("example", r.testExample)
}
