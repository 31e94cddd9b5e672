package access

import (
	"cmp"
	"fmt"
	"strings"

	"golang.org/x/crypto/bcrypt"

	"kpiserver/internal/text/textfile"
)

// users is the content of an htpasswd file.
type users struct {
	hashes map[string]string
	decoy  string // is checked for an unknown name, which so takes as long as a known one
}

// readUsers returns the good lines along with the first fault, so that a slip
// in one line neither locks the others out nor keeps a removed user in. Its
// errors never quote a line, which may hold a password.
func readUsers(path string) (users, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return users{}, fmt.Errorf("reading the users: %w", err)
	}
	read := users{hashes: map[string]string{}}
	for i, line := range strings.Split(string(text), "\n") {
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' {
			continue
		}
		name, rest, _ := strings.Cut(line, ":")
		hash, _, _ := strings.Cut(rest, ":") // a comment may follow
		switch _, notBcrypt := bcrypt.Cost([]byte(hash)); {
		case name == "" || notBcrypt != nil:
			err = cmp.Or(err, fmt.Errorf("%s: line %d is not a name with a bcrypt hash; write it with: htpasswd -B %[1]s NAME", path, i+1))
		case read.hashes[name] != "":
			err = cmp.Or(err, fmt.Errorf("%s: line %d has the user %q a second time; remove one", path, i+1, name))
		default:
			read.hashes[name], read.decoy = hash, cmp.Or(read.decoy, hash)
		}
	}
	return read, err
}
