package trace

import (
	"encoding/binary"
	"encoding/hex"
	"math/rand/v2"
	"regexp"
	"strings"
)

// A version, a trace id, a parent id, flags, and what later versions may append.
var parentPattern = regexp.MustCompile(`^([0-9a-f]{2})-([0-9a-f]{32})-([0-9a-f]{16})-[0-9a-f]{2}(-.*)?$`)

// KeyFor returns the trace id of a valid W3C traceparent header, or else a new
// one: 32 hexadecimal digits. A key is no secret.
func KeyFor(traceparent string) string {
	if match := parentPattern.FindStringSubmatch(traceparent); match != nil {
		version, id, parent, more := match[1], match[2], match[3], match[4]
		if version != "ff" && (version != "00" || more == "") && strings.Trim(id, "0") != "" && strings.Trim(parent, "0") != "" {
			return strings.Clone(id) // reports keep it, but need not keep the header
		}
	}
	var id [16]byte
	binary.BigEndian.PutUint64(id[:8], rand.Uint64())
	binary.BigEndian.PutUint64(id[8:], rand.Uint64())
	return hex.EncodeToString(id[:])
}
