package database_test

import (
	"bufio"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/internal/test/testdb"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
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

// sqlite3 runs SQL in another process, which has no busy timeout.
func sqlite3(t *testing.T, path, text string) string {
	t.Helper()
	output, err := exec.Command(testdb.Program(t, "sqlite3"), path, text).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v: %s", text, err, output)
	}
	return strings.TrimSpace(string(output))
}

// numbers makes a file in WAL mode whose table t holds count ones.
func numbers(t *testing.T, path string, count int) string {
	t.Helper()
	sqlite3(t, path, fmt.Sprintf("PRAGMA journal_mode = WAL; CREATE TABLE t AS SELECT 1 AS n, zeroblob(200) AS padding FROM generate_series(1, %d)", count))
	return path
}

// lastingWriter keeps a file open in another process, until kill or the test ends it.
func lastingWriter(t *testing.T, path string) (write func(text string), kill func()) {
	t.Helper()
	command := exec.Command(testdb.Program(t, "sqlite3"), "-bail", path)
	input, inputErr := command.StdinPipe()
	output, outputErr := command.StdoutPipe()
	check(t, errors.Join(inputErr, outputErr, command.Start()))
	lines := bufio.NewReader(output)
	kill = func() {
		if command.ProcessState == nil {
			check(t, command.Process.Kill())
			_, killed := errors.AsType[*exec.ExitError](command.Wait())
			if !killed {
				t.Error("the writer had ended by itself")
			}
		}
	}
	t.Cleanup(kill)
	return func(text string) {
		t.Helper()
		_, err := io.WriteString(input, text+"; SELECT 'done';\n")
		check(t, err)
		_, err = lines.ReadString('\n')
		check(t, err)
	}, kill
}

func value(t *testing.T, db *database.DB, query string) (text database.Text, err error) {
	err = db.Query(t.Context(), database.Statement{Name: "test", SQL: query}, func(row *sql.Rows) error { return row.Scan(&text) })
	return text, err
}

func wantValue(t *testing.T, db *database.DB, query, want string) {
	t.Helper()
	if got, err := value(t, db, query); string(got) != want || err != nil {
		t.Errorf("%s gives %q, %v; want %q", query, got, err, want)
	}
}

const sum = "SELECT SUM(n) FROM t"

func filesBeside(t *testing.T, path string) []string {
	t.Helper()
	paths, err := filepath.Glob(path + "-*")
	check(t, err)
	return paths
}

func TestReadingMakesNoFileAndKeepsNoLogAlive(t *testing.T) {
	folder := t.TempDir()
	path := numbers(t, filepath.Join(folder, "k.db"), 3)
	db := open(t, path, database.Options{})
	for total := 3; total < 30; total++ {
		wantValue(t, db, sum, fmt.Sprint(total))
		sqlite3(t, path, "INSERT INTO t (n) VALUES (1)")
		if left := filesBeside(t, path); left != nil {
			t.Fatalf("%v are left", left)
		}
	}
	check(t, os.Rename(numbers(t, filepath.Join(folder, "new.db"), 500), path))
	wantValue(t, db, sum, "500")
	if got := sqlite3(t, path, "PRAGMA integrity_check; "+sum); got != "ok\n500" {
		t.Errorf("the new file gives %q", got)
	}
}

func TestEveryCommitShowsInEveryJournalMode(t *testing.T) {
	for _, mode := range []string{"WAL", "DELETE", "TRUNCATE", "PERSIST", "MEMORY"} {
		path := numbers(t, filepath.Join(t.TempDir(), "k.db"), 1)
		if mode == "WAL" { // so that the commits stay in the log
			write, _ := lastingWriter(t, path)
			write("UPDATE t SET n = 1")
		}
		db := open(t, path, database.Options{})
		previous := ""
		for n := 2; n < 12; n++ {
			sqlite3(t, path, fmt.Sprintf("PRAGMA busy_timeout = 9000; PRAGMA journal_mode = %s; UPDATE t SET n = %d", mode, n))
			wantValue(t, db, sum, fmt.Sprint(n))
			version, err := db.DataVersion(t.Context())
			if err != nil || version != "" && version == previous {
				t.Errorf("in the mode %s, the version stays %q, %v", mode, version, err)
			}
			previous = version
		}
	}
}

// whileReading runs change after the first row of the table, and sums them all.
func whileReading(t *testing.T, db *database.DB, change func()) (total int, err error) {
	err = db.Query(t.Context(), database.Statement{Name: "test", SQL: "SELECT n FROM t"}, func(row *sql.Rows) error {
		if total == 0 {
			change()
		}
		var n int
		err := row.Scan(&n)
		total += n
		return err
	})
	return total, err
}

func TestAWriterThatComesAndGoesDuringAReadLeavesNoLog(t *testing.T) {
	path := numbers(t, filepath.Join(t.TempDir(), "k.db"), 1000)
	db := open(t, path, database.Options{})
	total, err := whileReading(t, db, func() { sqlite3(t, path, "UPDATE t SET n = 2") })
	if total != 1000 || err != nil {
		t.Errorf("the read gives %d, %v; want what the file held when it began", total, err)
	}
	eventually(t, "the log goes", func() bool { return filesBeside(t, path) == nil })
	wantValue(t, db, sum, "2000")
}

func TestACheckpointDuringAReadIsNeverHalfSeen(t *testing.T) {
	path := numbers(t, filepath.Join(t.TempDir(), "k.db"), 1000)
	db := open(t, path, database.Options{})
	total, err := whileReading(t, db, func() { sqlite3(t, path, "UPDATE t SET n = 2; PRAGMA wal_checkpoint") })
	if !errors.Is(err, dao.ErrInterrupted) {
		t.Errorf("the read gives %d, %v; want to be told to read again", total, err)
	}
	wantValue(t, db, sum, "2000")
}

func TestAFileIsRefusedWhileTheLogOfTheOneBeforeIsThere(t *testing.T) {
	for _, logWasSeen := range []bool{true, false} {
		folder := t.TempDir()
		path, next := numbers(t, filepath.Join(folder, "k.db"), 3), numbers(t, filepath.Join(folder, "new.db"), 500)
		past := time.Now().Add(-time.Minute)
		check(t, os.Chtimes(next, past, past))
		db := open(t, path, database.Options{})
		write, kill := lastingWriter(t, path)
		write("INSERT INTO t (n) VALUES (1)")
		if logWasSeen {
			wantValue(t, db, sum, "4")
		}
		check(t, os.Rename(next, path))
		kill()

		for range 2 {
			_, err := value(t, db, sum)
			wantUnavailable(t, err, "move "+path+"-wal and "+path+"-shm away, and keep them")
		}
		check(t, db.Close())
		check(t, errors.Join(os.Remove(path+"-wal"), os.Remove(path+"-shm")))
		if got := sqlite3(t, path, "PRAGMA integrity_check; "+sum); got != "ok\n500" {
			t.Errorf("the new file gives %q", got)
		}
	}
}

func TestANewFileKeepsItsOwnLogAfterAChmod(t *testing.T) {
	folder := t.TempDir()
	path, next := numbers(t, filepath.Join(folder, "k.db"), 3), numbers(t, filepath.Join(folder, "new.db"), 500)
	db := open(t, path, database.Options{})
	wantValue(t, db, sum, "3")
	check(t, os.Rename(next, path))
	write, _ := lastingWriter(t, path)
	write("INSERT INTO t (n) VALUES (1)")
	time.Sleep(20 * time.Millisecond) // file times advance in steps
	check(t, os.Chmod(path, 0o640))
	wantValue(t, db, sum, "501")
}

func TestTheDocumentedSwapsWorkBesideAWriter(t *testing.T) {
	folder := t.TempDir()
	first, link := numbers(t, filepath.Join(folder, "first.db"), 3), filepath.Join(folder, "k.db")
	check(t, os.Symlink(first, link))
	db := open(t, link, database.Options{})
	write, _ := lastingWriter(t, link)
	write("INSERT INTO t (n) VALUES (1)")
	wantValue(t, db, sum, "4")

	sqlite3(t, link, ".restore "+numbers(t, filepath.Join(folder, "second.db"), 500))
	wantValue(t, db, sum, "500")

	check(t, os.Symlink(numbers(t, filepath.Join(folder, "third.db"), 70), link+".new"))
	check(t, os.Rename(link+".new", link))
	wantValue(t, db, sum, "70")
}

func TestALogThatNoWriterHasUsedIsLeftAlone(t *testing.T) {
	path := numbers(t, filepath.Join(t.TempDir(), "k.db"), 3)
	write, kill := lastingWriter(t, path)
	write("INSERT INTO t (n) VALUES (1)")
	kill()
	before, err := os.ReadFile(path)
	check(t, err)
	db := open(t, path, database.Options{})
	wantValue(t, db, sum, "4")
	check(t, db.Close())
	after, err := os.ReadFile(path)
	if err != nil || !slices.Equal(before, after) || len(filesBeside(t, path)) != 2 {
		t.Errorf("the file or its log has changed: %v", err)
	}
}
