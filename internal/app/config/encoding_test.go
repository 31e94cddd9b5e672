package config

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// inEachEncoding gives a text as editors and shells save it.
func inEachEncoding(t *testing.T, text string) map[string]string {
	files := map[string]string{}
	for name, codec := range map[string]encoding.Encoding{
		"UTF-8":                unicode.UTF8,
		"UTF-8 with a mark":    unicode.UTF8BOM,
		"UTF-16LE":             unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":             unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-16LE with a mark": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE with a mark": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-32LE with a mark": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
	} {
		for ending, newline := range map[string]string{"LF": "\n", "CRLF": "\r\n", "CR": "\r"} {
			encoded, err := codec.NewEncoder().String(strings.ReplaceAll(text, "\n", newline))
			if err != nil {
				t.Fatal(err)
			}
			files[name+" and "+ending] = encoded
		}
	}
	return files
}

func TestAFileIsReadInEachEncoding(t *testing.T) {
	const settings = "metrics:\n  rain: {name: Niederschläge 上雨𠮷}\n"
	for _, start := range []string{"", "\n", "\n\n", "#\n", "# 上海\n", "listen: :80\n\uFEFF"} {
		for name, file := range inEachEncoding(t, start+settings) {
			c, _, err := loadText(t, file)
			if err != nil || c.Metrics["rain"]["name"].Text != "Niederschläge 上雨𠮷" {
				t.Errorf("%q in %s: got %+v, %v", start, name, c.Metrics, err)
			}
		}
	}
}

func TestFaultsOfTheWholeFileAreNamedInEachEncoding(t *testing.T) {
	const empty = "the file is empty: it has no settings. If kpiserver inspect"
	for text, want := range map[string]string{
		"": empty, " \n\t\n": empty, "# later\n": empty, "---\n": empty, "--- # later\n...\n": empty, "---\n---\n": empty,

		"```yaml\nrefresh: 1s\n```\n":                        "line 1 is a Markdown fence",
		"timezone:\u00A0UTC\nrefresh: 1s\n":                  "line 1 has a no-break",
		"sources:\n\t- db: x\n":                              "line 2 is indented with a tab",
		"log:\n  level: info\n\tformat: json\n":              "line 3 is indented with a tab",
		"log:\n \tlevel: info\n":                             "line 2 is indented with a tab",
		"sources:\n-\tdb: x\n":                               "line 2 is indented with a tab",
		"sources:\n  - db: x\n    entities: |\n\tSELECT 1\n": "line 4 is indented with a tab",
	} {
		for name, file := range inEachEncoding(t, text) {
			if _, _, err := loadText(t, file); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q in %s: got %v, want %s", text, name, err, want)
			}
		}
	}
}

func TestAnEncodingThatCannotBeReadIsNamed(t *testing.T) {
	for file, want := range map[string]string{
		"refresh: 1s\n# caf\xE9\n":       "line 2 is neither UTF-8 nor UTF-16",
		"refresh: 1s\n#\x00 \x00\n\x00":  "line 2 has zero bytes",
		"\xFF\xFE#\x00\n\x00refresh: 1s": "starts as UTF-16 but does not end so",
	} {
		if _, _, err := loadText(t, file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", file, err, want)
		}
	}
}

func TestFilesThatSayLittleOrHaveTabsInValuesAreRead(t *testing.T) {
	for _, text := range []string{"{}", "refresh: 5s", "sources:", "sources:\n  - db: x\n    entities: |\n      SELECT\n      \tkey FROM t\n"} {
		if _, _, err := loadText(t, text); err != nil {
			t.Errorf("%q: %v", text, err)
		}
	}
}
