package typeface

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/image/font/sfnt"
)

// mostWarnings bounds the missing characters that are logged and remembered.
const mostWarnings = 4096

// fallbacks finds glyphs in font files. A file is open only while it is
// searched, so a large font costs no memory.
type fallbacks struct {
	configured []string
	installed  func() []string
	log        *slog.Logger

	mu     sync.Mutex
	absent map[rune]bool
}

// SystemFolders returns where this operating system keeps fonts.
func SystemFolders() []string {
	shared, own := []string{"/usr/share/fonts", "/usr/local/share/fonts"}, []string{".local/share/fonts", ".fonts"}
	switch runtime.GOOS {
	case "darwin":
		shared, own = []string{"/System/Library/Fonts", "/Library/Fonts"}, []string{"Library/Fonts"}
	case "windows":
		shared, own = []string{filepath.Join(os.Getenv("WINDIR"), "Fonts")}, []string{"AppData/Local/Microsoft/Windows/Fonts"}
	}
	if home, err := os.UserHomeDir(); err == nil {
		for _, folder := range own {
			shared = append(shared, filepath.Join(home, folder))
		}
	}
	return shared
}

func newFallbacks(files, folders []string, log *slog.Logger) (*fallbacks, error) {
	for _, path := range files {
		if err := withFont(path, func(*sfnt.Font) {}); err != nil {
			return nil, fmt.Errorf("the font %s must be a readable .ttf, .otf or .ttc file: %w", path, err)
		}
	}
	f := &fallbacks{configured: slices.Clone(files), log: cmp.Or(log, slog.Default()), absent: map[rune]bool{}}
	f.installed = sync.OnceValue(func() []string { return f.fontFiles(folders) })
	return f, nil
}

// withFont opens a font file, or the first font of a collection.
func withFont(path string, use func(*sfnt.Font)) (err error) {
	defer recoverDamage(&err)
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	source, err := realign(file)
	if err != nil {
		return err
	}
	first, err := sfnt.ParseReaderAt(source)
	if err != nil {
		return err
	}
	use(first)
	return nil
}

// recoverDamage, when deferred, turns a parser's panic over a font into an error.
func recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the font is damaged: %v", cause)
	}
}

func (f *fallbacks) fontFiles(folders []string) (files []string) {
	for _, folder := range folders {
		err := fs.WalkDir(os.DirFS(folder), ".", func(path string, _ fs.DirEntry, err error) error {
			if err == nil && slices.Contains([]string{".ttf", ".otf", ".ttc", ".otc"}, strings.ToLower(filepath.Ext(path))) {
				files = append(files, filepath.Join(folder, path))
			}
			return nil
		})
		if err != nil {
			f.log.Debug("a font folder cannot be read", "folder", folder, "error", err)
		}
	}
	return files
}

// mismatch guesses from a file's name how ill its font goes with Inter.
func mismatch(path string, bold bool) (score int) {
	name := strings.ToLower(filepath.Base(path))
	for _, word := range []string{"italic", "oblique", "serif", "mono", "condensed", "light", "thin", "black", "math", "lastresort"} {
		if strings.Contains(name, word) {
			score += 4
		}
	}
	if strings.Contains(name, "bold") != bold {
		score += 2
	}
	if !strings.Contains(name, "sans") {
		score++
	}
	return score
}

// search adds to found what any font has of wanted, which share one weight,
// and returns the rest.
func (f *fallbacks) search(wanted []character, found map[character]*Glyph) (missing []character) {
	if len(wanted) == 0 {
		return nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	bold := wanted[0].bold()
	wanted = slices.DeleteFunc(wanted, func(c character) bool {
		if f.absent[c.rune()] {
			missing = append(missing, c)
		}
		return f.absent[c.rune()]
	})
	if wanted = f.searchFiles(f.configured, wanted, found); len(wanted) > 0 {
		installed := slices.Clone(f.installed())
		slices.SortStableFunc(installed, func(a, b string) int { return mismatch(a, bold) - mismatch(b, bold) })
		wanted = f.searchFiles(installed, wanted, found)
	}
	f.warn(wanted)
	return append(missing, wanted...)
}

func (f *fallbacks) searchFiles(files []string, wanted []character, found map[character]*Glyph) []character {
	for _, path := range files {
		if len(wanted) == 0 {
			break
		}
		err := withFont(path, func(source *sfnt.Font) { wanted = collect(source, fontID{path: path}, wanted, found) })
		if err != nil {
			f.log.Debug("a font cannot be read", "file", path, "error", err)
		}
	}
	return wanted
}

func (f *fallbacks) warn(missing []character) {
	if len(missing) == 0 || len(f.absent) >= mostWarnings {
		return
	}
	names := make([]string, len(missing))
	for i, c := range missing {
		f.absent[c.rune()] = true
		names[i] = fmt.Sprintf("%#U", c.rune())
	}
	f.log.Warn("no font has these characters, so pictures show boxes; install or configure a font that has them, and restart",
		"characters", strings.Join(names, ", "))
}
