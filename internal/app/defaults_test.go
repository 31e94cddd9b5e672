package app_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/database"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

func refreshOften(o *app.Options) { o.Config.Refresh = config.Duration(100 * time.Millisecond) }

// shop has values that bad settings would pad, round, respell or cut.
func shop(t *testing.T, url string, engine database.Engine) {
	t.Helper()
	servertest.Import(t, url, rain(1200).Feed)
	instant, span := "TIMESTAMP NULL", "TIME"
	if engine == database.PostgreSQL {
		instant, span = "TIMESTAMPTZ", "INTERVAL"
	}
	testdb.Exec(t, url, "CREATE TABLE shop (day DATE, at "+instant+", site CHAR(9), note VARCHAR(9), whole INT, fine FLOAT4, finer FLOAT8, wait "+span+")",
		`INSERT INTO shop VALUES ('2020-01-02', '2020-01-02 23:30:00', 'Süd 🌧', '1', 1, 0.1234567, 0.12345678901234568, '26:00:00'),
			('2020-02-01', '2020-02-01 00:30:00', 'north', '', 2, 1.5, 1e-7, '00:00:01')`)
}

const shopConfiguration = `
sources:
  - db: %[1]s
  - db: %[1]s
    tables:
      - {table: shop, time: at, entity: site, metrics: [note, fine, finer]}
      - {query: "SELECT CAST(day AS CHAR(10)) AS day, whole / 3.0 AS third, COALESCE(NULL, wait) AS wait FROM shop", time: day, metrics: [third, wait]}
      - query: WITH RECURSIVE c (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < 1500) SELECT n AS clock, 1 AS counted FROM c
        time: {column: clock, format: unix}
        metrics: [counted]
    groups: SELECT 'when', day, site FROM shop
`

// shopReplies serves the shop, and returns all that it has.
func shopReplies(t *testing.T, url string) (*servertest.Server, []string) {
	t.Helper()
	s := servertest.Start(t, configured(t, fmt.Sprintf(shopConfiguration, url)), refreshOften)
	replies := []string{s.OK(t, "/kpi.json"), s.OK(t, "/kpi/fine/sum/bars/groups.csv?every=all")}
	for _, metric := range []string{"rain", "note", "fine", "finer", "third", "wait", "counted"} {
		replies = append(replies, s.OK(t, "/kpi/"+metric+".csv?layout=long"))
	}
	return s, replies
}

func wantSameReplies(t *testing.T, got, want []string) {
	t.Helper()
	for i := range want {
		if got[i] != want[i] {
			t.Errorf("got\n%.400s\nwant\n%.400s", got[i], want[i])
		}
	}
}

func rainTotal(t *testing.T, s *servertest.Server) string {
	t.Helper()
	reply := s.Get(t, "/kpi/rain/sum/line/all.csv?every=all")
	return strings.TrimSpace(reply.Body[strings.LastIndex(reply.Body, ",")+1:]) + reply.Header.Get("X-Stale")
}

const insertRain = "INSERT INTO kpi_measurements (metric, entity, time, value) VALUES ('rain', 'a', '2021-01-01 00:00:00', 400)"

// wantOnlyCommittedRows also shows that the server holds no lock that an owner would wait for.
func wantOnlyCommittedRows(t *testing.T, s *servertest.Server, url string) {
	t.Helper()
	writer, err := database.Open(t.Context(), url, database.Options{Writable: true})
	check(t, err)
	check(t, writer.Session(func(session *database.Session) error {
		return session.Transact(t.Context(), func() error {
			err := session.Do(t.Context(), "test", insertRain)
			time.Sleep(200 * time.Millisecond) // so that what was cached has expired
			if got := rainTotal(t, s); got != "3600" {
				t.Errorf("before the commit, the total is %s", got)
			}
			return err
		})
	}))
	check(t, writer.Close())
	eventually(t, "the new row shows", func() bool { return rainTotal(t, s) == "4000" })
	testdb.Exec(t, url, "ALTER TABLE kpi_measurements ADD COLUMN remark TEXT")
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestNoDefaultOfMariaDBChangesAnAnswer(t *testing.T) {
	t.Parallel()
	clean := testdb.MariaDB(t)
	shop(t, clean, database.MySQL)
	_, want := shopReplies(t, clean)
	if got := strings.Count(want[len(want)-1], "\n"); got != 1501 {
		t.Errorf("the recursive query gives %d lines", got)
	}

	server := testdb.StartMariaDB(t, "--skip-character-set-client-handshake", "--character-set-server=latin1")
	home := server.URL("mysql")
	testdb.Exec(t, home, "CREATE USER plain@'127.0.0.1' IDENTIFIED BY '"+testdb.Password+"'", "GRANT ALL ON `test%`.* TO plain@'127.0.0.1'",
		`SET GLOBAL autocommit = 0, GLOBAL sql_select_limit = 0, GLOBAL max_join_size = 10, GLOBAL sql_safe_updates = 1, GLOBAL sql_auto_is_null = 1,
			GLOBAL tx_isolation = 'READ-UNCOMMITTED', GLOBAL completion_type = 'RELEASE', GLOBAL div_precision_increment = 0,
			GLOBAL max_recursive_iterations = 5, GLOBAL max_sort_length = 64, GLOBAL system_versioning_asof = '2001-01-01',
			GLOBAL init_connect = 'SET character_set_results = utf16; START TRANSACTION WITH CONSISTENT SNAPSHOT'`)
	for _, modes := range []string{"EMPTY_STRING_IS_NULL,PAD_CHAR_TO_FULL_LENGTH,ONLY_FULL_GROUP_BY,HIGH_NOT_PRECEDENCE,TRADITIONAL", "ANSI,NO_BACKSLASH_ESCAPES"} {
		url := strings.Replace(server.NewDatabase(t), "//kpi:", "//plain:", 1) // init_connect passes over administrators
		testdb.Exec(t, url, "ALTER DATABASE CHARACTER SET utf8mb4")
		testdb.Exec(t, home, "SET GLOBAL sql_mode = '"+modes+"'")
		shop(t, url, database.MySQL)
		s, got := shopReplies(t, url)
		wantSameReplies(t, got, want)
		wantOnlyCommittedRows(t, s, url)
	}
}

func TestNoDefaultOfPostgreSQLChangesAnAnswer(t *testing.T) {
	t.Parallel()
	clean, bad := testdb.PostgreSQL(t), testdb.PostgreSQL(t)
	name := bad[strings.LastIndex(bad, "/")+1:]
	for _, setting := range []string{
		"DateStyle = 'SQL, DMY'", "IntervalStyle = iso_8601", "extra_float_digits = -3", "TimeZone = 'Pacific/Apia'", "client_encoding = LATIN1",
		"default_transaction_isolation = serializable", "bytea_output = escape", "standard_conforming_strings = off", "transform_null_equals = on",
		"quote_all_identifiers = on",
	} {
		testdb.Exec(t, bad, "ALTER DATABASE "+name+" SET "+setting)
	}
	shop(t, clean, database.PostgreSQL)
	shop(t, bad, database.PostgreSQL)
	_, want := shopReplies(t, clean+"?target_session_attrs=read-only")
	s, got := shopReplies(t, bad+"?target_session_attrs=read-write")
	wantSameReplies(t, got, want)
	wantOnlyCommittedRows(t, s, bad)
	if !slices.ContainsFunc(got, func(reply string) bool { return strings.Contains(reply, "0.1234567") }) {
		t.Error("no reply has the digits of a float")
	}
}
