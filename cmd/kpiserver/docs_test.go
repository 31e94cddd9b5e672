package main

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"kpiserver/internal/app/config"
	"kpiserver/internal/test/manual"
	"kpiserver/internal/test/servertest"
)

func TestEveryCommandAndFlagIsDocumented(t *testing.T) {
	pages := manual.Read(t, "../..")
	for _, command := range newRoot(environment{}).Commands() {
		if !pages.Names(command.Name()) {
			t.Errorf("no page names the command %s", command.Name())
		}
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if !pages.Names("--" + flag.Name) {
				t.Errorf("no page names the flag --%s of %s", flag.Name, command.Name())
			}
		})
	}
}

// settingsOf lists the YAML keys in a type, at any depth.
func settingsOf(t reflect.Type) (keys []string) {
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map:
		return settingsOf(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			if tag, tagged := field.Tag.Lookup("yaml"); tagged && tag != "-" {
				keys = append(append(keys, strings.Split(tag, ",")[0]), settingsOf(field.Type)...)
			}
		}
	}
	return slices.DeleteFunc(keys, func(key string) bool { return key == "" })
}

func TestEverySettingIsDocumented(t *testing.T) {
	pages, keys := manual.Read(t, "../.."), append(settingsOf(reflect.TypeFor[config.Config]()), config.MetricSettings{}.Keys()...)
	for _, key := range keys {
		if !pages.Names(key) {
			t.Errorf("no page names the setting %s", key)
		}
	}
	if !slices.Contains(keys, "default_from") || !slices.Contains(keys, "share_key") || pages.Names("default_fro") {
		t.Errorf("the check cannot fail: %q", keys)
	}
}

func TestTheExampleURLsWorkOnTheDemo(t *testing.T) {
	server, tried := servertest.Start(t), 0
	example := regexp.MustCompile("(?m)(?:^ *|[`'\"(]|127\\.0\\.0\\.1:8080)(/(?:kpi|menu|openapi|board)[./][^\\s`'\")]*)")
	for page, text := range manual.Read(t, "../..") {
		if filepath.Base(page) == "tutorial.md" { // which has its own data, and its own test
			continue
		}
		for _, found := range example.FindAllStringSubmatch(text, -1) {
			path := strings.ReplaceAll(found[1], "&amp;", "&")
			if strings.ContainsAny(path, "{…") || strings.Contains(path, "=ID") { // a pattern, not an example
				continue
			}
			tried++
			if response := server.Get(t, path); response.Status != 200 {
				t.Errorf("%s: %s has the status %d", page, path, response.Status)
			}
		}
	}
	if tried < 20 {
		t.Errorf("only %d examples were found", tried)
	}
}

func TestTheDocumentedBoardWorksOnTheDemo(t *testing.T) {
	page := manual.Read(t, "../..")["../../docs/boards.md"]
	sh := newShell(t, map[string]string{"shop.yaml": blocksOf(t, page, "yaml")[0]})
	sh.expect(0, "check --config shop.yaml", `The tiles of the board "shop" work.`)
}

func TestLinksBetweenPagesLeadSomewhere(t *testing.T) {
	link, notInAnchor := regexp.MustCompile(`\]\(([\w./-]*)(?:#([\w-]+))?\)`), regexp.MustCompile(`[^\w\n#-]`)
	for page, text := range manual.Read(t, "../..") {
		for _, found := range link.FindAllStringSubmatch(text, -1) {
			target := filepath.Join(filepath.Dir(page), found[1])
			if found[1] == "" {
				target = page
			}
			_, err := os.Stat(target)
			if err == nil && found[2] != "" {
				var content []byte
				content, err = os.ReadFile(target)
				anchors := notInAnchor.ReplaceAllString(strings.ReplaceAll(strings.ToLower(string(content)), " ", "-"), "")
				if !strings.Contains(anchors, "#-"+found[2]+"\n") {
					t.Errorf("%s: %s has no heading %s", page, target, found[2])
				}
			}
			if err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}
