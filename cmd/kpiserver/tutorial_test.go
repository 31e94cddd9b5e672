package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"kpiserver/internal/test/manual"
	"kpiserver/internal/test/officetest"
	"kpiserver/internal/test/testdb"
)

// TestMain lets a link to the test binary stand in for the program, so that a real shell can run it.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) == "kpiserver" {
		main()
	}
	m.Run()
}

// blocksOf returns a page's fenced blocks of a language, of which there must be one.
func blocksOf(t *testing.T, page, language string) (blocks []string) {
	t.Helper()
	for _, found := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, found[1])
	}
	if blocks == nil {
		t.Fatalf("the page has no block of %s", language)
	}
	return blocks
}

// homeWithProgram makes a home folder that has the program where go install puts it.
func homeWithProgram(t *testing.T) string {
	t.Helper()
	if _, err := exec.LookPath("sh"); err != nil {
		testdb.Skip(t, "the tutorial needs a POSIX shell")
	}
	home := t.TempDir()
	bin := filepath.Join(home, "go", "bin")
	program, err := os.Executable()
	if err := errors.Join(err, os.MkdirAll(bin, 0o700), os.Symlink(program, filepath.Join(bin, "kpiserver"))); err != nil {
		t.Fatal(err)
	}
	return home
}

func runInShell(t *testing.T, line, folder string, variables ...string) {
	t.Helper()
	command := exec.CommandContext(t.Context(), "sh", "-c", line)
	command.Dir, command.Env = folder, variables
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", line, err, output)
	}
}

// mondaysCommand returns what cron would give the shell for a line that is due once each Monday.
func mondaysCommand(t *testing.T, line string) string {
	t.Helper()
	found := regexp.MustCompile(`^\d+ \d+ \* \* 1 +((?:\\%|[^%\n])+)\n$`).FindStringSubmatch(line)
	if found == nil {
		t.Fatalf("this is not for Mondays, or cron would end it at a %%: %s", line)
	}
	return strings.ReplaceAll(found[1], `\%`, "%")
}

// slideTitles are those of the one deck whose name matches.
func slideTitles(t *testing.T, pattern string) (titles []string) {
	t.Helper()
	names, err := filepath.Glob(pattern)
	if err != nil || len(names) != 1 {
		t.Fatalf("%s matches %q: %v", pattern, names, err)
	}
	deck, err := os.ReadFile(names[0])
	if err != nil {
		t.Fatal(err)
	}
	for _, slide := range officetest.Open(t, deck).Slides() {
		titles = append(titles, slide.Title)
	}
	return titles
}

func TestTheTutorialWorksAsWritten(t *testing.T) {
	page, home := manual.Read(t, "../..")["../../docs/tutorial.md"], homeWithProgram(t)
	sh := newShell(t, map[string]string{"sales.csv": blocksOf(t, page, "csv")[0], "review.yaml": blocksOf(t, page, "yaml")[0]})
	folder, err := os.Getwd()
	if err := errors.Join(err, os.Symlink(folder, filepath.Join(home, "review"))); err != nil {
		t.Fatal(err)
	}
	var get func(path string) string
	for line := range strings.Lines(strings.Join(blocksOf(t, page, "sh"), "")) {
		if strings.HasPrefix(line, "kpiserver serve ") {
			get = sh.serve(strings.TrimPrefix(line, "kpiserver "))
		} else {
			runInShell(t, line, folder, "HOME="+home, "PATH="+filepath.Join(home, "go", "bin"))
		}
	}
	runInShell(t, mondaysCommand(t, blocksOf(t, page, "crontab")[0]), home, "HOME="+home, "PATH=/usr/bin:/bin")

	if titles := slideTitles(t, "review.pptx"); !slices.Contains(titles, "Sales by category") {
		t.Errorf("the overview has the slides %q", titles)
	}
	wanted := []string{"Weekly review", "Sales", "Sales by month", "Sales by category"}
	for _, pattern := range []string{"weekly.pptx", "weekly-????-??-??.pptx"} {
		if titles := slideTitles(t, pattern); !slices.Equal(titles, wanted) {
			t.Errorf("%s has the slides %q, want %q", pattern, titles, wanted)
		}
	}

	address := regexp.MustCompile(`<http://127\.0\.0\.1:8080(/[^>]*)>`).FindStringSubmatch(page)
	if get == nil || address == nil {
		t.Fatal("the tutorial starts no server, or names no page of it")
	}
	if board := get(address[1]); strings.Count(board, "<picture>") != len(wanted)-1 {
		t.Errorf("%s lacks a tile:\n%s", address[1], board)
	}
	const onMonday = "/kpi/sales/sum/scorecard/all.csv?now=2026-03-16T07:00" // the file stops on the Friday before
	for path, week := range map[string]string{onMonday: "\n2026-03-02,sales,all,380,", onMonday + "&to=now": "\n2026-03-09,sales,all,930,"} {
		if rows := get(path); !strings.Contains(rows, week) {
			t.Errorf("%s has no %q in\n%s", path, week, rows)
		}
	}
}

func TestTheREADMEsURLsWorkOnItsFile(t *testing.T) {
	_, section, _ := strings.Cut(manual.Read(t, "../..")["../../README.md"], "## Your own data")
	sh := newShell(t, map[string]string{"sales.csv": blocksOf(t, section, "csv")[0]})
	examples := regexp.MustCompile("`(/(?:kpi|board)/[^`]+)`").FindAllStringSubmatch(section, -1)
	for _, found := range examples {
		sh.expect(0, "render "+found[1]+" sales.csv -o reply")
	}
	if len(examples) < 3 {
		t.Errorf("only %d examples were found", len(examples))
	}
}
