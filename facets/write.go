package facets

import "strings"

// URL writes the canonical URL from the server's root: the whole path with
// its suffix, then the parameters in declared order. Parsing it gives r again.
func (r Request) URL() string {
	url := make([]byte, 0, 160)
	url = append(url, Prefix...)
	url = appendEscaped(url, r.Metric, "")
	for _, metric := range r.More {
		url = appendEscaped(append(url, ','), metric, "")
	}
	for _, segment := range []string{string(r.Subject), string(r.Style), string(r.Grouping)} {
		url = appendEscaped(append(url, '/'), segment, "")
	}
	url = append(append(url, '.'), r.Type...)
	return string(r.appendQuery(url))
}

// Query writes the parameters as [Request.URL] does, without the question mark.
func (r Request) Query() string { return strings.TrimPrefix(string(r.appendQuery(nil)), "?") }

// Escape writes a parameter's value as [Request.URL] does.
func Escape(value string) string { return string(appendEscaped(nil, value, keptInValues)) }

const keptInValues = ":/*"

func (r *Request) appendQuery(url []byte) []byte {
	separator := byte('?')
	parameters := declared()
	for i := range parameters {
		for _, value := range parameters[i].Values(r) {
			url = append(append(append(url, separator), parameters[i].Name...), '=')
			url = appendEscaped(url, value, keptInValues)
			separator = '&'
		}
	}
	return url
}

// appendEscaped keeps only what is safe as it stands in a header, in Markdown
// and in a spreadsheet formula.
func appendEscaped(url []byte, text, alsoKept string) []byte {
	const hex = "0123456789ABCDEF"
	for i := range len(text) {
		c := text[i]
		if 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' ||
			c == '-' || c == '.' || c == '_' || c == '~' || strings.IndexByte(alsoKept, c) >= 0 {
			url = append(url, c)
		} else {
			url = append(url, '%', hex[c>>4], hex[c&15])
		}
	}
	return url
}
