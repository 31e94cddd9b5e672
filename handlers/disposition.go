package handlers

import (
	"cmp"
	"mime"
	"strings"
	"unicode"

	"kpiserver/facets"
)

// disposition names the file that a chart is saved as.
func disposition(r facets.Request, format facets.Format) string {
	name := fileName(strings.Join(r.Metrics(), ","), "") + "-" + string(r.Subject)
	return dispositionOf(strings.TrimPrefix(name, "-"), format)
}

// fileName keeps a text's letters and digits, of any script. It gives otherwise if there are none.
func fileName(text, otherwise string) string {
	const longest = 60
	separates := func(c rune) bool {
		return !unicode.IsLetter(c) && !unicode.IsDigit(c) && !unicode.IsMark(c) && c != '_'
	}
	name := []rune(strings.Join(strings.FieldsFunc(text, separates), "-"))
	return cmp.Or(string(name[:min(len(name), longest)]), otherwise)
}

// dispositionOf takes a name without its suffix. A page has none.
func dispositionOf(name string, format facets.Format) string {
	if format.Page {
		return ""
	}
	kind := "inline"
	if format.Download {
		kind = "attachment"
	}
	return mime.FormatMediaType(kind, map[string]string{"filename": name + "." + string(format.Type)})
}
