package handlers

import (
	"net/http"
	"strings"
)

// maxHeaderBytes keeps a reply within the 4 KiB that nginx takes by default.
// The rest is for the status line and the headers that net/http adds.
const maxHeaderBytes = 4<<10 - 256

// lineBytes is the size of one header as it is sent.
func lineBytes(name, value string) int { return len(name) + len(": ") + len(value) + len("\r\n") }

// roomIn returns how many more bytes of headers a reply may have.
func roomIn(header http.Header) int {
	room := maxHeaderBytes
	for name, values := range header {
		for _, value := range values {
			room -= lineBytes(name, value)
		}
	}
	return room
}

// setWhatFits sets a header that is a list, with those items that there is room for.
func setWhatFits(header http.Header, name string, items []string) {
	if len(items) == 0 {
		return
	}
	list := joinWithin(roomIn(header)-lineBytes(name, ""), items, ", ")
	if list != "" {
		header.Set(name, list)
	}
}

// joinWithin joins items in order, and leaves out each that would pass the limit.
func joinWithin(limit int, items []string, separator string) string {
	var list strings.Builder
	for _, item := range items {
		if list.Len() > 0 {
			item = separator + item
		}
		if list.Len()+len(item) <= limit {
			list.WriteString(item)
		}
	}
	return list.String()
}
