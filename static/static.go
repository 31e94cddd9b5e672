// Package static holds the site's styles, scripts and icon. Each is served
// under a name that has its hash, so a browser can keep it for ever.
package static

import (
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"fmt"
	"io/fs"
	"path"
	"strings"
	"sync"
)

// Prefix starts the path of every file.
const Prefix = "/static/"

//go:embed *.css *.js *.svg
var embedded embed.FS

// File is one file. Its content must not be changed.
type File struct {
	Name        string // as in the repository
	Path        string // from the server's root
	ContentType string
	Content     []byte
}

// Files lists all files.
func Files() ([]File, error) { return load() }

var load = sync.OnceValues(func() ([]File, error) {
	contentTypes := map[string]string{".css": "text/css; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".svg": "image/svg+xml"}
	names, err := fs.Glob(embedded, "*")
	if err != nil {
		return nil, err
	}
	files := make([]File, len(names))
	for i, name := range names {
		content, err := embedded.ReadFile(name)
		if err != nil {
			return nil, err
		}
		suffix := path.Ext(name)
		content = compact(content, suffix)
		hash := sha256.Sum256(content)
		hashed := strings.TrimSuffix(name, suffix) + "." + hex.EncodeToString(hash[:5]) + suffix
		files[i] = File{Name: name, Path: Prefix + hashed, ContentType: contentTypes[suffix], Content: content}
	}
	return files, nil
})

// compact drops indents and lines of comment. So no string in a file may run over several lines,
// and none in a style sheet may have a space beside a brace or after a semicolon.
func compact(content []byte, suffix string) []byte {
	var kept strings.Builder
	for line := range strings.Lines(string(content)) {
		line = strings.TrimSpace(line)
		isComment := strings.HasPrefix(line, "//") || strings.HasPrefix(line, "/*") && strings.Index(line, "*/") == len(line)-len("*/")
		if line != "" && !isComment {
			kept.WriteString(line + "\n")
		}
	}
	if suffix == ".css" {
		return []byte(strings.NewReplacer(" { ", "{", "; }", "}", "; ", ";").Replace(kept.String()))
	}
	return []byte(kept.String())
}

// Path returns the hashed path of the file with this name.
func Path(name string) (string, error) {
	files, err := load()
	for _, file := range files {
		if file.Name == name {
			return file.Path, nil
		}
	}
	if err == nil {
		err = fmt.Errorf("there is no static file %q", name)
	}
	return "", err
}
