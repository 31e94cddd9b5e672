package testdb

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// Spider is a MariaDB head whose measurements are on two data nodes. All end with the test.
type Spider struct {
	URL      string // of the head's database, which has no table but kpi_measurements
	Nodes    [2]*Server
	NodeURLs [2]string
}

// StartSpider sets the servers up with the SQL in deploy/spider. The first
// node gets the entities whose keys are below bound.
func StartSpider(t testing.TB, bound string) Spider {
	t.Helper()
	if _, err := os.Stat(filepath.Join(Rows(t, MariaDB(t), "SELECT @@plugin_dir")[0], "ha_spider.so")); err != nil {
		Skip(t, "MariaDB has no Spider plug-in")
	}
	servers := startAtOnce(t, nil, nil, []string{"--plugin-load-add=ha_spider"})
	spider := Spider{URL: servers[2].NewDatabase(t), Nodes: [2]*Server(servers)}
	changes := []string{"change-me", Password, "('K')", "('" + bound + "')"}
	for i, node := range spider.Nodes {
		Exec(t, node.URL(node.home), "CREATE DATABASE kpi")
		spider.NodeURLs[i] = node.URL("kpi")
		Exec(t, spider.NodeURLs[i], spiderScript(t, "node.sql")...)
		changes = append(changes, fmt.Sprintf("'node%d.example', PORT 3306", i+1), fmt.Sprint("'127.0.0.1', PORT ", node.Port))
	}
	Exec(t, spider.URL, spiderScript(t, "head.sql", changes...)...)
	return spider
}

func startAtOnce(t testing.TB, extraArgs ...[]string) []*Server {
	t.Helper()
	servers, errs := make([]*Server, len(extraArgs)), make([]error, len(extraArgs))
	var starting sync.WaitGroup
	for i, args := range extraArgs {
		starting.Go(func() {
			if servers[i], errs[i] = startMariaDB(args); errs[i] == nil {
				t.Cleanup(func() {
					if err := servers[i].stop(); err != nil {
						t.Error(err)
					}
				})
			}
		})
	}
	starting.Wait()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
	return servers
}

// spiderScript returns a file's statements. changes are old and new texts in turn.
func spiderScript(t testing.TB, name string, changes ...string) []string {
	t.Helper()
	for root := "."; len(root) < len("../../../../.."); root = filepath.Join(root, "..") {
		text, err := os.ReadFile(filepath.Join(root, "deploy", "spider", name))
		if err != nil {
			continue
		}
		for i := 0; i < len(changes); i += 2 {
			if !strings.Contains(string(text), changes[i]) {
				t.Fatalf("%s lacks %q", name, changes[i])
			}
		}
		return strings.Split(strings.TrimSpace(strings.NewReplacer(changes...).Replace(string(text))), ";\n")
	}
	t.Fatalf("no folder above this one has deploy/spider/%s", name)
	return nil
}
