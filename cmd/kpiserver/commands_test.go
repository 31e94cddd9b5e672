package main

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"kpiserver/internal/test/testdb"
)

// shell runs commands in a folder of its own, with its own variables.
type shell struct {
	*testing.T
	variables map[string]string
}

func newShell(t *testing.T, files map[string]string) shell {
	t.Chdir(t.TempDir())
	sh := shell{T: t, variables: map[string]string{}}
	for name, content := range files {
		sh.write(name, content)
	}
	return sh
}

func (sh shell) write(name, content string) {
	if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
		sh.Fatal(err)
	}
}

func (sh shell) lookUp(name string) (string, bool) {
	value, found := sh.variables[name]
	return value, found
}

// expect runs a line and returns its standard output and error together.
func (sh shell) expect(status int, line string, wanted ...string) string {
	sh.Helper()
	var stdout, stderr strings.Builder
	got := run(sh.Context(), strings.Fields(line), environment{stdout: &stdout, stderr: &stderr, lookUp: sh.lookUp})
	output := stdout.String() + stderr.String()
	for _, want := range wanted {
		if !strings.Contains(output, want) {
			sh.Errorf("%s: no %q in\n%s", line, want, output)
		}
	}
	if got != status {
		sh.Errorf("%s: status %d, want %d\n%s", line, got, status, output)
	}
	return output
}

// serve starts a server, which ends with the test, and returns a way to fetch from it.
func (sh shell) serve(line string) func(path string) string {
	ctx, stop := context.WithCancel(sh.Context())
	reader, writer := io.Pipe()
	status := make(chan int, 1)
	go func() {
		status <- run(ctx, strings.Fields(line+" --listen 127.0.0.1:0"), environment{stdout: writer, stderr: sh.Output(), lookUp: sh.lookUp})
		writer.CloseWithError(io.EOF)
	}()
	sh.Cleanup(func() {
		if stop(); <-status != 0 {
			sh.Errorf("%s did not end well", line)
		}
	})
	first, err := bufio.NewReader(reader).ReadString('\n')
	if err != nil {
		sh.Fatalf("%s printed no address: %v", line, err)
	}
	address := regexp.MustCompile(`http://[\d.:]+`).FindString(first)
	return func(path string) string {
		response, err := http.Get(address + path)
		if err != nil {
			sh.Fatal(err)
		}
		body, err := io.ReadAll(response.Body)
		if err := errors.Join(err, response.Body.Close()); err != nil {
			sh.Fatal(err)
		}
		return string(body)
	}
}

const salesFile = "date,shop,sales\n2020-01-01,Ann,1\n2020-01-02,Ann,2\n2020-01-01,Bob,4\n"

func TestWithNoArgumentsTheDemoIsServed(t *testing.T) {
	get := newShell(t, nil).serve("")
	if catalog := get("/kpi.json"); strings.Count(catalog, "Synthetic demo data") != 15 {
		t.Errorf("the catalogue is %s", catalog)
	}
	if rows := get("/kpi/traffic.csv"); !strings.Contains(rows, time.Now().UTC().Add(-time.Minute).Format(time.DateOnly)) || strings.Count(rows, "\n") < 730 {
		t.Errorf("the demo does not run for two years up to today: %d rows", strings.Count(rows, "\n"))
	}
	if got := get("/-/ready") + get("/-/healthy"); got != "ready\nhealthy\n" {
		t.Errorf("got %q", got)
	}
}

func TestAServedFileIsReadAgainAndABrokenSaveChangesNothing(t *testing.T) {
	sh := newShell(t, map[string]string{"sales.csv": salesFile})
	get := sh.serve("serve sales.csv --refresh 50ms")
	eventually := func(want string) {
		for start := time.Now(); !strings.HasSuffix(get("/kpi/sales/sum/rank/all.csv"), want); time.Sleep(20 * time.Millisecond) {
			if time.Since(start) > 30*time.Second {
				t.Fatalf("the total is %q, not %q", get("/kpi/sales/sum/rank/all.csv"), want)
			}
		}
	}
	eventually(",7\r\n")
	for _, broken := range []string{"", "date,shop,sales\n2020-01-01,Ann,1\n2020-13-45,\"Ann"} {
		sh.write("sales.csv", broken)
		time.Sleep(200 * time.Millisecond)
		eventually(",7\r\n")
	}
	sh.write("sales.csv", salesFile+"2020-01-02,Cy,8\n")
	eventually(",15\r\n")
}

func TestImportRenderAndDelete(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		sh := newShell(t, map[string]string{"sales.csv": salesFile, "fix.csv": strings.Replace(salesFile, ",4", ",40", 1)})
		sh.variables["KPISERVER_DB"] = engine.NewDatabase(t)
		sh.expect(0, "import sales.csv", "3 added")
		sh.expect(0, "import sales.csv", "0 added", "3 unchanged")
		sh.expect(1, "import fix.csv", "--replace")
		sh.expect(0, "import fix.csv --replace", "1 replaced")
		sh.expect(0, "check", "1 metric, 2 entities")
		sh.expect(0, "delete --to 2020-01-01 --timezone America/Lima", "would remove 2 measurements")
		sh.expect(0, "render /kpi/sales.csv", "2020-01-01,1,40")
		sh.expect(0, "delete --entity Bob --yes", "Removed 1 measurement, 1 entity")
		sh.expect(0, "render /kpi/sales.csv", "time,Ann\r\n")
	})
}

func TestRenderWritesAWholeFileOrNone(t *testing.T) {
	sh := newShell(t, map[string]string{"sales.csv": salesFile})
	sh.expect(0, "render /kpi/sales sales.csv -o chart.png")
	sh.expect(1, "render /kpi/sale.png sales.csv -o chart.png", `Did you mean "sales"?`)
	content, err := os.ReadFile("chart.png")
	if left, globErr := filepath.Glob("*"); err != nil || globErr != nil || !strings.HasPrefix(string(content), "\x89PNG") || len(left) != 2 {
		t.Errorf("%v: the folder has %q", err, left)
	}
}

func TestRenderFollowsAPinnedLink(t *testing.T) {
	sh := newShell(t, map[string]string{"sales.csv": salesFile, "k.yaml": "base_url: https://example.org/reports"})
	for _, flags := range []string{"", " --config k.yaml"} {
		sh.expect(0, "render /pin/sales.csv sales.csv"+flags, "2020-01-01,1,4")
		sh.expect(0, "render /pin/board/overview.json sales.csv"+flags, `"tiles":[{`)
	}
}

func TestAFlagBeatsItsVariableWhichBeatsTheFile(t *testing.T) {
	sh := newShell(t, map[string]string{"sales.csv": salesFile, "k.yaml": "timezone: Asia/Tokyo\nmetrics: {sales: {unit: kg}, slaes: {}}"})
	const line = "render /kpi/sales.json sales.csv --config k.yaml"
	sh.expect(0, line, `"tz":"Asia/Tokyo"`, `"unit":"kg"`, "metric=slaes")
	sh.variables["KPISERVER_TIMEZONE"] = "Asia/Seoul"
	sh.expect(0, line, `"tz":"Asia/Seoul"`)
	sh.expect(0, line+" --timezone Asia/Dubai", `"tz":"Asia/Dubai"`)
}

func TestMistakesOnTheCommandLine(t *testing.T) {
	sh := newShell(t, map[string]string{"sales.csv": salesFile, "h.yaml": "handlers: [{typ: png}]"})
	sh.expect(2, "serv", `Did you mean "serve"?`)
	sh.expect(2, "sales.csv", "kpiserver serve sales.csv")
	sh.expect(2, "serve --cachesize 1MB", `"--cache-size"`)
	sh.expect(2, "serve --refresh soon", "60s")
	sh.expect(2, "import sales.csv", "give --db")
	sh.expect(2, "import --db a.db --replace --append sales.csv")
	sh.expect(2, "delete --db a.db", "say what to remove")
	sh.expect(2, "delete --db a.db --entity= --metric m", "--entity is empty")
	sh.expect(1, "delete --db a.db --metric m")
	sh.expect(1, "import --db a.db absent.csv", "absent.csv")
	sh.expect(1, "import --db replay:bug sales.csv", "a capture can only be served")
	sh.expect(1, "serve --db a.db", "a.db")
	sh.expect(1, "check --handlers h.yaml", "h.yaml", "line 1", `"type"`)
	if _, err := os.Stat("a.db"); err == nil {
		t.Error("a command that failed left a database behind")
	}
}

func TestADatabaseThatCannotBeReachedGetsOneLineWithoutThePassword(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	address := listener.Addr().String()
	if err := listener.Close(); err != nil {
		t.Fatal(err)
	}
	for _, scheme := range []string{"mysql", "postgres"} {
		output := newShell(t, nil).expect(1, "serve --db "+scheme+"://kpi:hunter2@"+address+"/plant", address)
		if strings.Count(output, "\n") != 1 || strings.Contains(output, "hunter2") {
			t.Errorf("got %q", output)
		}
	}
}
