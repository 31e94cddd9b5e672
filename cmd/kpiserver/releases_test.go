package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"kpiserver/internal/database"
	"kpiserver/internal/test/testdb"
)

// eachRelease runs a test for each folder of testdata/releases. Its argument
// gives a shell in a new copy of that folder.
func eachRelease(t *testing.T, test func(t *testing.T, enter func(*testing.T) shell)) {
	tables, err := filepath.Glob("testdata/releases/*/handlers.yaml")
	if err != nil || len(tables) == 0 {
		t.Fatal("no release has fixtures", err)
	}
	for _, table := range tables {
		folder, err := filepath.Abs(filepath.Dir(table))
		if err != nil {
			t.Fatal(err)
		}
		t.Run(filepath.Base(folder), func(t *testing.T) {
			test(t, func(t *testing.T) shell {
				sh := newShell(t, nil)
				if err := os.CopyFS(".", os.DirFS(folder)); err != nil {
					t.Fatal(err)
				}
				return sh
			})
		})
	}
}

func TestTheDatabasesOfEveryReleaseGiveItsReplies(t *testing.T) {
	eachRelease(t, func(t *testing.T, enter func(*testing.T) shell) {
		testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
			sh := enter(t)
			url := "sqlite:kpi.db"
			if engine.Engine != database.SQLite {
				url = engine.NewDatabase(t)
				testdb.Restore(t, url, string(engine.Engine)+".sql")
			}
			sh.variables["DB"] = url
			sh.wantReplies("stored.replies", "serve --config settings.yaml --db "+url)
			sh.wantReplies("mapped.replies", "serve --config mapped.yaml")
			sh.wantReplies("shared.replies", "serve --config shared.yaml --db "+url)

			// An import upgrades the schema, and must find all that the release stored.
			sh.expect(0, "import --db "+url+" weather.csv", ": 0 added, 0 replaced")
			sh.expect(0, "import --db "+url+" --weight samples readings.csv", ": 0 added, 0 replaced")
			sh.wantReplies("stored.replies", "serve --config settings.yaml --db "+url)
		})
	})
}

func TestTheFilesCaptureAndInspectionOfEveryReleaseGiveItsReplies(t *testing.T) {
	eachRelease(t, func(t *testing.T, enter func(*testing.T) shell) {
		sh := enter(t)
		sh.wantReplies("files.replies", "serve --config settings.yaml weather.csv readings.csv")
		sh.wantReplies("stored.replies", "serve --db replay:capture")
		sh.variables["DB"] = "sqlite:kpi.db"
		sh.wantReplies("inspected.replies", "serve --config inspected.yaml")
	})
}

// wantReplies holds a server to a file of replies. Each is a line
// "== STATUS URL", followed by the body if the status is 200.
func (sh shell) wantReplies(file, line string) {
	sh.Helper()
	text, err := os.ReadFile(file)
	replies := strings.Split("\n"+string(text), "\n== ")[1:]
	if err != nil || len(replies) == 0 {
		sh.Fatalf("%s has no replies: %v", file, err)
	}
	address, stop, exited := sh.launch(line)
	for _, reply := range replies {
		head, released, _ := strings.Cut(reply, "\n")
		status, path, _ := strings.Cut(head, " ")
		if err := compareReply(strings.TrimSuffix(address, "/")+path, status, released); err != nil {
			sh.Errorf("%s: %s: %v", file, path, err)
		}
	}
	stop()
	if status := <-exited; status != 0 {
		sh.Errorf("%s ends with the status %d", line, status)
	}
}

func compareReply(url, status, released string) error {
	response, err := http.Get(url)
	if err != nil {
		return err
	}
	body, err := io.ReadAll(response.Body)
	switch err := errors.Join(err, response.Body.Close()); {
	case err != nil:
		return err
	case strconv.Itoa(response.StatusCode) != status:
		return fmt.Errorf("the status was %s, and is now %d: %.200s", status, response.StatusCode, body)
	case response.StatusCode != http.StatusOK:
		return nil
	case strings.Contains(url, ".json"):
		return compareJSON([]byte(released), body)
	default:
		isCatalog := strings.HasSuffix(url, "/kpi.csv") // a new setting is a new column
		return compareCSV(released, string(body), isCatalog || strings.Contains(url, "layout=long"))
	}
}

// compareJSON allows new fields.
func compareJSON(released, now []byte) error {
	var releasedFields, fields map[string]json.RawMessage
	if bytes.HasPrefix(released, []byte("{")) && bytes.HasPrefix(now, []byte("{")) {
		if err := errors.Join(json.Unmarshal(released, &releasedFields), json.Unmarshal(now, &fields)); err != nil {
			return err
		}
		for _, name := range slices.Sorted(maps.Keys(releasedFields)) {
			if err := compareJSON(releasedFields[name], fields[name]); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
		return nil
	}
	var releasedItems, items []json.RawMessage
	if json.Unmarshal(released, &releasedItems) != nil || json.Unmarshal(now, &items) != nil || len(items) != len(releasedItems) {
		return compareValue(string(released), string(now))
	}
	for i := range items {
		if err := compareJSON(releasedItems[i], items[i]); err != nil {
			return fmt.Errorf("item %d: %w", i, err)
		}
	}
	return nil
}

// compareCSV allows new columns at the end of a long table.
func compareCSV(released, now string, long bool) error {
	releasedLines, lines := strings.Split(strings.TrimSpace(released), "\r\n"), strings.Split(strings.TrimSpace(now), "\r\n")
	if len(lines) != len(releasedLines) {
		return fmt.Errorf("it had %d lines, and now has %d", len(releasedLines), len(lines))
	}
	separator := ','
	if strings.Contains(releasedLines[0], ";") {
		separator = ';'
	}
	cellsOf := func(line string) ([]string, error) {
		reader := csv.NewReader(strings.NewReader(line))
		reader.Comma = separator
		return reader.Read()
	}
	for i, line := range lines {
		releasedCells, releasedErr := cellsOf(releasedLines[i])
		cells, err := cellsOf(line)
		if err := errors.Join(releasedErr, err); err != nil {
			return err
		}
		if long && len(cells) > len(releasedCells) {
			cells = cells[:len(releasedCells)]
		}
		if !slices.EqualFunc(releasedCells, cells, func(a, b string) bool { return compareValue(a, b) == nil }) {
			return fmt.Errorf("line %d was %s, and is now %s", i+1, releasedLines[i], line)
		}
	}
	return nil
}

// compareValue allows other last digits, but not another spelling of one number.
func compareValue(released, now string) error {
	a, errA := strconv.ParseFloat(strings.Replace(released, ",", ".", 1), 64)
	b, errB := strconv.ParseFloat(strings.Replace(now, ",", ".", 1), 64)
	near := errA == nil && errB == nil && a != b && math.Abs(a-b) <= 1e-13*math.Abs(a)
	if released != now && !near {
		return fmt.Errorf("it was %.200s, and is now %.200s", released, now)
	}
	return nil
}

func TestOnlyWhatIsPromisedToChangeMayDifferFromARelease(t *testing.T) {
	const document, table = `{"a":[{"b":0.3}],"c":"x"}`, "time,a\r\n2020-01-01,0.3\r\n"
	for now, allowed := range map[string]bool{
		`{"a":[{"b":0.30000000000000004,"new":1}],"c":"x"}`: true, `{"a":[{"b":0.30}],"c":"x"}`: false,
		`{"a":[{"b":0.31}],"c":"x"}`: false, `{"a":[],"c":"x"}`: false, `{"a":[{"b":0.3}]}`: false,
	} {
		if err := compareJSON([]byte(document), []byte(now)); (err == nil) != allowed {
			t.Errorf("%s gives %v", now, err)
		}
	}
	appended := "time,a,new\r\n2020-01-01,0.3,1\r\n"
	if compareCSV(table, appended, true) != nil || compareCSV(table, appended, false) == nil ||
		compareCSV(table, "time,a\r\n2020-01-01,0.4\r\n", true) == nil || compareCSV(table, "time,a\r\n", true) == nil {
		t.Error("tables are compared wrongly")
	}
}
