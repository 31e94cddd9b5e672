package facets

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"kpiserver/internal/text/suggest"
)

// Prefix starts the path of every request.
const Prefix = "/kpi/"

// Parse reads a path that starts with [Prefix] and a query, both still
// escaped. It leaves to the handler table whether the facets exist.
//
// An error is a *Problem. The request then holds what could be read, the type
// at least, so that the error can be given in the form that was asked for.
func (v Vocabulary) Parse(path, query, accept string) (Request, error) {
	path, suffix := v.CutSuffix(strings.TrimSuffix(strings.TrimPrefix(path, Prefix), "/"))
	r, queryErr := v.ParseQuery(query)
	r.Type = cmp.Or(suffix, r.Type)
	if r.Type == "" {
		r.Type = v.Negotiate(accept)
	}
	pathErr := parsePath(&r, path)
	return r, cmp.Or(pathErr, queryErr)
}

// ParseQuery is [Vocabulary.Parse] for a query alone. The type is empty unless the query has type=.
func (v Vocabulary) ParseQuery(query string) (Request, error) {
	var r Request
	asked, err := v.parseQuery(&r, query)
	r.Type = asked
	if err == nil && r.Now.Relative() {
		err = Invalidf("now", "now=%s is not a fixed time. Try now=2020-03-15T14:00:00Z.", r.Now)
	}
	return r, err
}

// CutSuffix takes one known suffix off an escaped path. The type is empty if
// there is none. An escaped dot starts no suffix.
func (v Vocabulary) CutSuffix(path string) (string, Type) {
	if dot := strings.LastIndexByte(path, '.'); dot >= 0 {
		if format, known := v.Format(Type(path[dot+1:])); known {
			return path[:dot], format.Type
		}
	}
	return path, ""
}

func parsePath(r *Request, path string) error {
	escaped := strings.Split(path, "/")
	var segments [4]string
	if len(escaped) > len(segments) || slices.Contains(escaped, "") {
		return NotFoundf("", "A path is /kpi/{metric}/{subject}/{style}/{grouping}.{type}. Write a slash within a key as %%2F.")
	}
	keys, err := unescapeAll(strings.Split(escaped[0], ","))
	if err != nil {
		return err
	}
	words, err := unescapeAll(escaped)
	if err != nil {
		return err
	}
	copy(segments[:], words)
	if err := setMetrics(r, keys); err != nil {
		return err
	}
	r.Subject = cmp.Or(Subject(segments[1]), Values)
	if segments[1] == "" && !r.Every.IsZero() {
		r.Subject = Rollup
	}
	r.Style = cmp.Or(Style(segments[2]), Line)
	r.Grouping = cmp.Or(Grouping(segments[3]), Entities)
	return nil
}

func unescapeAll(escaped []string) ([]string, error) {
	texts := make([]string, len(escaped))
	for i, segment := range escaped {
		var err error
		texts[i], err = url.PathUnescape(segment)
		if err != nil {
			return nil, Invalidf("", "%q in the path is not percent-encoded. Write a percent sign as %%25.", segment)
		}
	}
	return texts, nil
}

func setMetrics(r *Request, keys []string) error {
	if len(keys) > MaxMetrics {
		return Invalidf("", "A URL can name %d metrics, and this one has %d. Leave some out.", MaxMetrics, len(keys))
	}
	for i, key := range keys {
		if key == "" {
			return Invalidf("", "Commas stand between metrics, and one has none beside it. Write a comma within a key as %%2C.")
		}
		if slices.Contains(keys[:i], key) {
			return Invalidf("", "The metric %q is named twice. Keep one.", key)
		}
	}
	r.Metric = keys[0]
	if len(keys) > 1 {
		r.More = keys[1:]
	}
	return nil
}

// parseQuery goes on after an error and returns the first, with the value of type=.
func (v Vocabulary) parseQuery(r *Request, query string) (Type, error) {
	var (
		asked    Type
		firstErr error
		names    []string
		values   = url.Values{}
	)
	for pair := range strings.SplitSeq(query, "&") { // url.ParseQuery refuses semicolons, which keys may hold
		escapedName, escapedValue, _ := strings.Cut(pair, "=")
		name, nameErr := url.QueryUnescape(escapedName)
		value, valueErr := url.QueryUnescape(escapedValue)
		switch {
		case pair == "" || name == "_" || name == "fbclid" || strings.HasPrefix(name, "utm_"):
		case nameErr != nil || valueErr != nil:
			firstErr = cmp.Or[error](firstErr, Invalidf(name, "%q is not percent-encoded. Write a percent sign as %%25.", pair))
		case name == "type":
			if _, known := v.Format(Type(value)); known {
				asked = Type(value)
			} else if value != "" {
				firstErr = cmp.Or[error](firstErr, Invalidf(name, "type=%s is not one of %s. Try type=png.", value, suggest.List(v.Types())))
			}
		default:
			if !values.Has(name) {
				names = append(names, name)
			}
			values.Add(name, value)
		}
	}
	for _, name := range names {
		if _, err := lookUp(name); err != nil {
			return asked, cmp.Or(firstErr, err) // suggestions are costly, so one will do
		}
		firstErr = cmp.Or(firstErr, r.Set(name, values[name]...))
	}
	return asked, firstErr
}
