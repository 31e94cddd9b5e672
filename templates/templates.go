// Package templates holds the pages, for html/template.
package templates

import (
	"embed"
	"io/fs"
)

//go:embed *.html
var files embed.FS

// Files returns the templates.
func Files() fs.FS { return files }
