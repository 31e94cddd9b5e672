package database_test

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"kpiserver/internal/database"
)

func TestAnotherUsersFileGetsNothingThatItsOwnerCannotWrite(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("only root can act as two users")
	}
	const nobody = 65534
	asNobody := func(act func()) {
		check(t, syscall.Seteuid(nobody))
		defer func() { check(t, syscall.Seteuid(0)) }()
		act()
	}
	wantSum := func(path, want string) {
		db := open(t, path, database.Options{})
		wantValue(t, db, sum, want)
		check(t, db.Close())
	}
	folder := t.TempDir()
	check(t, errors.Join(os.Chmod(filepath.Dir(folder), 0o755), os.Chmod(folder, 0o777)))
	path := numbers(t, filepath.Join(folder, "k.db"), 3)
	check(t, os.Chmod(path, 0o644))

	asNobody(func() { wantSum(path, "3") })
	if left := filesBeside(t, path); left != nil {
		t.Fatalf("%v are left", left)
	}

	write, kill := lastingWriter(t, path)
	write("INSERT INTO t (n) VALUES (1)")
	asNobody(func() { wantSum(path, "4") })
	kill()
	asNobody(func() { wantSum(path, "4") })

	check(t, os.Remove(path+"-shm"))
	asNobody(func() {
		_, err := database.Open(t.Context(), path, database.Options{})
		wantUnavailable(t, err, "as that owner, run sqlite3")
	})
	if left := filesBeside(t, path); len(left) != 1 {
		t.Errorf("%v are left, want the log alone", left)
	}
}
