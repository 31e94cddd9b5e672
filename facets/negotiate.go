package facets

import (
	"mime"
	"strconv"
	"strings"
)

// Negotiate returns the type that an Accept header likes best, and HTML if it
// likes none. Among equals, one that the header names beats one that only */*
// covers, and then the vocabulary's order decides.
func (v Vocabulary) Negotiate(accept string) Type {
	ranges := parseAccept(accept)
	best, bestMatch := HTML, mediaRange{}
	for _, format := range v.Formats {
		match := closestRange(ranges, format.ContentType)
		if match.quality > bestMatch.quality ||
			match.quality > 0 && match.quality == bestMatch.quality && bestMatch.name == "*/*" && match.name != "*/*" {
			best, bestMatch = format.Type, match
		}
	}
	return best
}

type mediaRange struct {
	name    string
	quality float64
}

func parseAccept(accept string) []mediaRange {
	var ranges []mediaRange
	for item := range strings.SplitSeq(accept, ",") {
		name, parameters, err := mime.ParseMediaType(item)
		if err != nil {
			continue
		}
		quality, err := strconv.ParseFloat(parameters["q"], 64)
		if err != nil {
			quality = 1
		}
		if name == "text/xml" {
			name = "application/xml"
		}
		ranges = append(ranges, mediaRange{name: name, quality: quality})
	}
	return ranges
}

func closestRange(ranges []mediaRange, contentType string) mediaRange {
	name, _, _ := strings.Cut(contentType, ";")
	family, _, _ := strings.Cut(name, "/")
	for _, wanted := range []string{name, family + "/*", "*/*"} {
		for _, candidate := range ranges {
			if candidate.name == wanted {
				return candidate
			}
		}
	}
	return mediaRange{}
}
