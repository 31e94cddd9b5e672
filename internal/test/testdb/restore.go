package testdb

import (
	"bytes"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Restore loads a dump into a server's database, with that server's own client.
func Restore(t testing.TB, database, path string) {
	t.Helper()
	dump, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	address, err := url.Parse(database)
	if err != nil {
		t.Fatal(err)
	}
	var client *exec.Cmd
	if address.Scheme == "mysql" {
		client = exec.Command(Program(t, "mariadb"), "--no-defaults", "--host="+address.Hostname(), "--port="+address.Port(),
			"--user="+address.User.Username(), "--password="+Password, strings.TrimPrefix(address.Path, "/"))
	} else {
		client = exec.Command(Program(t, "psql"), "--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1", database)
	}
	client.Stdin = bytes.NewReader(dump)
	if err := run(client); err != nil {
		t.Fatal(err)
	}
}
