package database_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"fmt"
	"math/big"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"kpiserver/internal/database"
	"kpiserver/internal/test/testdb"
)

func TestTextIsUTF8WhateverTheURLAsks(t *testing.T) {
	url := testdb.MariaDB(t)
	testdb.Exec(t, url, "CREATE TABLE t (name VARCHAR(9))", "INSERT INTO t VALUES ('Süd 🌧')")
	for _, options := range []string{"charset=utf8mb4,utf8", "charset=utf8", "charset=latin1&collation=latin1_swedish_ci", "collation=utf8mb4_bin"} {
		wantValue(t, open(t, url+"?"+options, database.Options{}), "SELECT name FROM t WHERE name = 'Süd 🌧'", "Süd 🌧")
	}
}

// certificate writes one that signs itself, and returns its file and its key's.
func certificate(t *testing.T, address net.IP) (cert, key string) {
	t.Helper()
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	check(t, err)
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), Subject: pkix.Name{CommonName: "test"}, IPAddresses: []net.IP{address},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour), IsCA: true, BasicConstraintsValid: true,
	}
	signed, signErr := x509.CreateCertificate(rand.Reader, template, template, private.Public(), private)
	secret, err := x509.MarshalPKCS8PrivateKey(private)
	folder := t.TempDir()
	cert, key = filepath.Join(folder, "cert.pem"), filepath.Join(folder, "key.pem")
	check(t, errors.Join(signErr, err,
		os.WriteFile(cert, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed}), 0o600),
		os.WriteFile(key, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret}), 0o600)))
	return cert, key
}

func TestNoLoginGoesWithoutTheTLSThatWasAskedFor(t *testing.T) {
	// With a wrong password, a login that was sent shows as "denied" or "failed".
	wrong := strings.NewReplacer(testdb.Password, "wrong")
	plain, postgres := wrong.Replace(testdb.MariaDB(t)), wrong.Replace(testdb.PostgreSQL(t))
	for url, cause := range map[string]string{
		plain + "?ssl-mode=REQUIRED": "asks for TLS", plain + "?sslmode=require": "asks for TLS", plain + "?sslMode=VERIFY_IDENTITY": "asks for TLS",
		plain + "?ssl=true": "asks for TLS", plain + "?useSSL=true": "asks for TLS", plain + "?tls=true": "asks for TLS",
		plain + "?tls=skip-verify&allowFallbackToPlaintext=true": "asks for TLS", plain + "?tls=false&ssl_mode=REQUIRED": "asks for TLS",
		plain + "?ssl-mode=REQUIERD": "write ssl-mode=", plain + "?sslaccept=strict": "sslaccept is not known",
		plain + "?ssl-mode=REQUIRED;timeout=5s": "cannot be read", plain + "?ssl-ca=missing.pem": "no such file",
		plain + "?ssl-mode=PREFERRED": "Access denied", plain + "?ssl-mode=DISABLED": "Access denied", plain + "?tls=preferred": "Access denied",
		postgres + "?ssl-mode=REQUIRED": "ask for TLS with sslmode", postgres + "?tls=true": "ask for TLS with sslmode",
		postgres + "?ssl=true": "TLS", postgres + "?sslmode=require": "TLS",
	} {
		if _, err := database.Open(t.Context(), url, database.Options{}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s gives %v, want %q", url, err, cause)
		}
	}
}

func TestEachTLSModeChecksWhatItSays(t *testing.T) {
	cert, key := certificate(t, net.IPv4(127, 0, 0, 2)) // not the server's address
	stranger, _ := certificate(t, net.IPv4(127, 0, 0, 1))
	server := testdb.StartMariaDB(t, "--ssl-cert="+cert, "--ssl-key="+key, "--ssl-ca="+cert)
	url := server.NewDatabase(t)
	const encrypted = "SELECT VARIABLE_VALUE <> '' FROM information_schema.SESSION_STATUS WHERE VARIABLE_NAME = 'Ssl_cipher'"
	for _, options := range []string{"ssl-mode=REQUIRED", "ssl-mode=PREFERRED", "ssl-mode=VERIFY_CA&ssl-ca=" + cert, "ssl-cert=" + cert + "&ssl-key=" + key} {
		wantValue(t, open(t, url+"?"+options, database.Options{}), encrypted, "1")
	}
	wantValue(t, open(t, url, database.Options{}), encrypted, "0")
	for _, options := range []string{"ssl-mode=VERIFY_CA", "ssl-ca=" + stranger, "ssl-mode=VERIFY_IDENTITY&ssl-ca=" + cert, "tls=true"} {
		_, err := database.Open(t.Context(), url+"?"+options, database.Options{})
		wantUnavailable(t, err, "x509")
	}
}

func TestAProcedureMayMakeTemporaryTablesAndChangesNothingElse(t *testing.T) {
	url := testdb.MariaDB(t)
	const staging = "CREATE TEMPORARY TABLE staged SELECT n * 2 AS n FROM t;"
	procedures := []struct{ body, want, refusal string }{
		{body: staging + "SELECT SUM(n) FROM staged;", want: "6"},
		{body: "DROP TEMPORARY TABLE IF EXISTS staged;" + staging + "UPDATE staged SET n = 5; SELECT SUM(n) FROM staged; DROP TEMPORARY TABLE staged;", want: "10"},
		{body: staging + "DELETE FROM t; SELECT SUM(n) FROM staged;", want: "6"},
		{body: "DELETE FROM t; SELECT 1;", refusal: "READ ONLY"},
		{body: staging + "DELETE FROM t; COMMIT; SELECT 1;", refusal: "kpiserver only reads"},
		{body: staging + "TRUNCATE t; SELECT 1;", refusal: "kpiserver only reads"},
		{body: "DROP TABLE t; SELECT 1;", refusal: "kpiserver only reads"},
	}
	testdb.Exec(t, url, "CREATE TABLE t (n INT)", "INSERT INTO t VALUES (1), (2)")
	db := open(t, url, database.Options{MaxConnections: 1})
	for _, p := range procedures {
		testdb.Exec(t, url, "CREATE OR REPLACE PROCEDURE p() BEGIN "+p.body+" END")
		for range 2 {
			got, err := value(t, db, "CALL p()")
			if string(got) != p.want || (err == nil) != (p.refusal == "") || err != nil && !strings.Contains(err.Error(), p.refusal) {
				t.Errorf("%s gives %q, %v", p.body, got, err)
			}
		}
		if run(t.Context(), db, "DELETE FROM t") == nil || !slices.Equal(testdb.Rows(t, url, sum), []string{"3"}) {
			t.Fatalf("after %s, the table could be changed", p.body)
		}
	}

	testdb.Exec(t, url, "ALTER TABLE t ENGINE = MyISAM", "CREATE OR REPLACE PROCEDURE p() BEGIN "+procedures[2].body+" END")
	if _, err := value(t, db, "CALL p()"); err == nil || !strings.Contains(err.Error(), "t is a MyISAM table") {
		t.Errorf("with a table that cannot be rolled back, it gives %v", err)
	}
	wantValue(t, db, sum, "3")
}

func TestAPostgreSQLFunctionMayMakeTemporaryTablesAndChangesNothingElse(t *testing.T) {
	url := testdb.PostgreSQL(t)
	const function = "CREATE FUNCTION %s() RETURNS SETOF bigint LANGUAGE plpgsql AS $$ BEGIN %s END $$"
	testdb.Exec(t, url, "CREATE TABLE t (n INT)", "INSERT INTO t VALUES (1), (2)",
		fmt.Sprintf(function, "staging", "CREATE TEMP TABLE staged AS SELECT n * 2 AS n FROM t; DELETE FROM t; RETURN QUERY SELECT SUM(n) FROM staged;"),
		fmt.Sprintf(function, "writing", "DELETE FROM t;"))
	db := open(t, url, database.Options{MaxConnections: 1})
	for range 2 {
		wantValue(t, db, "SELECT staging()", "6")
		if _, err := value(t, db, "SELECT writing()"); err == nil || !strings.Contains(err.Error(), "read-only") {
			t.Errorf("a function that only writes gives %v", err)
		}
	}
	wantValue(t, db, sum, "3")
}
