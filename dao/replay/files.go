package replay

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const suffix = ".jsonl"

// file is one saved call.
type file struct {
	question
	path   string
	number int
}

// index holds the files of each topic, the one that counts most first.
type index map[topic][]file

// listFiles leaves out what editors and unfinished calls leave lying about.
func listFiles(folder string) ([]os.DirEntry, error) {
	entries, err := os.ReadDir(folder)
	return slices.DeleteFunc(entries, func(entry os.DirEntry) bool {
		return !strings.HasSuffix(entry.Name(), suffix) || strings.HasPrefix(entry.Name(), ".")
	}), err
}

func readIndex(folder string) (index, error) {
	entries, err := listFiles(folder)
	if err != nil {
		return nil, err
	}
	files := index{}
	for _, entry := range entries {
		f, err := readQuestion(filepath.Join(folder, entry.Name()))
		if errors.Is(err, os.ErrNotExist) {
			continue // a running capture has just replaced it
		} else if err != nil {
			return nil, err
		}
		files[f.topic()] = append(files[f.topic()], f)
	}
	for _, ofTopic := range files {
		slices.SortFunc(ofTopic, func(a, b file) int { return cmp.Or(cmp.Compare(b.number, a.number), cmp.Compare(b.path, a.path)) })
	}
	return files, nil
}

func readQuestion(path string) (file, error) {
	digits, _, _ := strings.Cut(filepath.Base(path), "-")
	number, err := strconv.Atoi(digits)
	if err != nil {
		return file{}, fmt.Errorf("%s: the name of a call starts with a number and a hyphen", path)
	}
	f := file{path: path, number: number}
	if err := readLines(path, func(line []byte) (bool, error) { return false, decode(line, &f.question) }); err != nil {
		return f, err
	}
	if !slices.Contains([]kind{metrics, entities, groups, members, extents, newestTimes, measurements, tables, tableSize, tableRows}, f.Call) {
		return f, fmt.Errorf(`%s: the first line must name the call, as in {"call":"metrics"}`, path)
	}
	slices.Sort(f.Entities)
	return f, nil
}

// readLines passes on each line that is not blank, for as long as use wants more.
func readLines(path string, use func(line []byte) (more bool, err error)) (err error) {
	opened, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, opened.Close()) }()
	lines := bufio.NewScanner(opened)
	lines.Buffer(nil, 1<<28)
	for number := 1; lines.Scan(); number++ {
		line := bytes.TrimSpace(bytes.TrimPrefix(lines.Bytes(), []byte("\uFEFF")))
		if len(line) == 0 {
			continue
		}
		if more, err := use(line); err != nil {
			return fmt.Errorf("%s: line %d: %w", path, number, err)
		} else if !more {
			return nil
		}
	}
	return lines.Err()
}

func decode[T any](line []byte, into *T) error {
	decoder := json.NewDecoder(bytes.NewReader(line))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return err
	}
	if decoder.InputOffset() < int64(len(line)) {
		return errors.New("a line holds one object, with nothing after it")
	}
	return nil
}

// readRows passes on each row of a file's answer.
func readRows[R row[T], T any](f file, use func(T) error) error {
	asked := false
	return readLines(f.path, func(line []byte) (bool, error) {
		if !asked {
			asked = true
			return true, nil
		}
		var written R
		if err := decode(line, &written); err != nil {
			return false, err
		}
		value, err := written.value()
		if err != nil {
			return false, err
		}
		return true, use(value)
	})
}

func readAnswer[R row[T], T any](f file) (answer []T, err error) {
	err = readRows[R](f, func(value T) error {
		answer = append(answer, value)
		return nil
	})
	return answer, err
}

// writeDraft has answer write its rows below the question, into a hidden file,
// and returns that file's path.
func writeDraft(folder string, q question, answer func(*json.Encoder) error) (string, error) {
	draft, err := os.CreateTemp(folder, ".unfinished-")
	if err != nil {
		return "", err
	}
	buffered := bufio.NewWriterSize(draft, 64<<10)
	lines := newEncoder(buffered)
	err = lines.Encode(q)
	if err == nil {
		err = answer(lines)
	}
	err = errors.Join(err, buffered.Flush(), draft.Close())
	if err != nil {
		return "", errors.Join(err, os.Remove(draft.Name()))
	}
	return draft.Name(), nil
}

func newEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder
}

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9_]+`)

// fileName is safe on every system, whatever the keys hold. The digest keeps
// apart the files of two processes that took the same number.
func fileName(number int, q question) string {
	const longest = 40
	about := unsafeInName.ReplaceAllString(string(q.Call)+"-"+q.about(), "-")
	digest := sha256.Sum256([]byte(q.key()))
	return fmt.Sprintf("%06d-%s-%x%s", number, strings.Trim(about[:min(len(about), longest)], "-"), digest[:3], suffix)
}

// about is the one thing that the question names, if any.
func (q question) about() string { return string(q.Metric + q.Classification + q.Table) }

// key differs for any two questions.
func (q question) key() string {
	return fmt.Sprintf("%q %t %q %d %d", q.topic(), q.Entities == nil, q.Entities, q.span(), q.Limit)
}
