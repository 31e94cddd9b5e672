package strictyaml

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"unicode/utf8"

	"go.yaml.in/yaml/v4"

	"kpiserver/internal/text/textfile"
)

// ErrEmpty is the error for a file with nothing but blanks, comments and document markers.
var ErrEmpty = errors.New("the file is empty")

// parse reads the one document of a file.
func parse(content []byte) (*yaml.Node, error) {
	text, err := textfile.Decode(content)
	if err != nil {
		return nil, err
	}
	lines := bytes.Split(text, []byte("\n"))
	if err := checkEncoding(lines); err != nil {
		return nil, err
	}
	var document, second yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	for _, node := range []*yaml.Node{&document, &second} {
		if err := decoder.Decode(node); err != nil && !errors.Is(err, io.EOF) {
			return nil, explainSyntax(err, lines)
		}
	}
	switch {
	case !isNull(&second):
		return nil, fmt.Errorf("line %d: a second document starts here; remove the ---", second.Line)
	case isNull(&document):
		return nil, ErrEmpty
	}
	return &document, nil
}

func isNull(document *yaml.Node) bool {
	return len(document.Content) == 0 || document.Content[0].ShortTag() == "!!null"
}

// checkEncoding does not guess a code page, as a wrong guess would change names and passwords.
func checkEncoding(lines [][]byte) error {
	for i, line := range lines {
		switch {
		case bytes.IndexByte(line, 0) >= 0:
			return fmt.Errorf("line %d has zero bytes, as in a file that is no text, or in UTF-16 that >> added to UTF-8; save it all as UTF-8 text", i+1)
		case !utf8.Valid(line):
			return fmt.Errorf("line %d is neither UTF-8 nor UTF-16, but perhaps a code page such as Windows-1252; save the file as UTF-8", i+1)
		}
	}
	return nil
}

var (
	// tabIndent also matches a tab after the dash of a list, which indents what follows.
	tabIndent = regexp.MustCompile(`^[ -]*\t`)
	// oddSpace matches a space from a web page where YAML needs a plain one: before a key or after its colon.
	oddSpace = regexp.MustCompile(`^[ -]*([\w.-]+:)?[\x{A0}\x{2000}-\x{200B}\x{202F}\x{3000}]`)
)

// explainSyntax looks for a cause only where the parser failed, as SQL in a value may be indented with tabs.
func explainSyntax(err error, lines [][]byte) error {
	loadErr, isLoadErr := errors.AsType[*yaml.LoadError](err)
	if !isLoadErr || loadErr.Mark.Line < 1 {
		return err
	}
	failed := min(loadErr.Mark.Line, len(lines))
	if tabIndent.Match(lines[failed-1]) {
		return fmt.Errorf("line %d is indented with a tab, which YAML does not allow; indent with spaces", failed)
	}
	if bytes.HasPrefix(lines[failed-1], []byte("```")) {
		return fmt.Errorf("line %d is a Markdown fence, which is no part of the YAML; remove the lines with ```", failed)
	}
	if i := slices.IndexFunc(lines[:failed], oddSpace.Match); i >= 0 { // the parser notices only on a later line
		return fmt.Errorf("line %d has a no-break or other special space, as text from a web page may; type a plain space there", i+1)
	}
	return err
}
