package datafile

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"kpiserver/internal/ingest/datafile/table"
)

func TestJSONShapes(t *testing.T) {
	const a, b, want = `{"date":"2024-01-01","n":1}`, `{"n":2.5,"date":"2024-01-02"}`, "n f 2024-01-01 1; n f 2024-01-02 2.5"
	runCases(t, []fileCase{
		{name: "an array", content: "[¶" + a + ",null,{}," + b + "]", want: want, reported: "JSON, UTF-8"},
		{name: "lines", content: a + "¶¶" + b, want: want, reported: "JSON Lines"},
		{name: "one record", content: a, want: "n f 2024-01-01 1"},
		{name: "wrapped", content: `{"ok":true,"errors":[],"data":{"items":[` + a + "," + b + `]},"next":null}`, want: want, reported: `array "data.items"`},
		{name: "after a summary", content: `[{"updated":"2024-05-05","pages":1},[` + a + "," + b + `]]`, want: want},
		{name: "beside other records", content: `{"links":[{"rel":"self"}],"data":[` + a + "," + b + `]}`, want: want, reported: `left out: array "links"`},
		{name: "by flag", content: `{"x":[` + a + `],"y":[` + b + `]}`, options: Options{Sheet: "y"}, want: "n f 2024-01-02 2.5"},
		{name: "rows as arrays", content: `[["date","n"],["2024-01-01",1],["2024-01-02",2.5]]`, want: want},
		{name: "no JSON", content: "[date],n¶2024-01-01,1¶2024-01-02,2.5", want: want},
	})
}

func TestJSONValues(t *testing.T) {
	record := func(members string) string { return `[{"date":"2024-01-01",` + members + `}]` }
	runCases(t, []fileCase{
		{name: "numbers", content: record(`"a":1.234,"b":-2E3,"c":12345678901234567890`), want: "a f 2024-01-01 1.234; b f 2024-01-01 -2000; c f 2024-01-01 12345678901234567000"},
		{name: "a decimal comma in texts", content: record(`"a":1.234,"b":"1,5"`), want: "a f 2024-01-01 1.234; b f 2024-01-01 1.5"},
		{name: "no values", content: record(`"a":null,"b":NaN,"c":-Infinity,"d":[],"n":1,"host":"NaN \"Infinity\u00e9"`), want: "n NaN \"Infinityé 2024-01-01 1"},
		{name: "nested", content: record(`"cpu":{"load":{"max":2},"ok":false},"tags":[{"a":1}]`), want: "cpu.load.max f 2024-01-01 2; cpu.ok f 2024-01-01 0", reported: "tags (a list)"},
		{name: "a long identifier", content: record(`"device_id":9007199254740993,"n":1`), want: "n 9007199254740993 2024-01-01 1"},
		{name: "half an emoji", content: record(`"n":1,"host":"a\ud83d"`), want: "n a\ufffd 2024-01-01 1"},
		{name: "no comment", content: `[{"shop":"# 1","date":"2024-01-01","n":1}]`, want: "n # 1 2024-01-01 1"},
		{name: "dates as keys", content: `[{"country":"A","2019":1,"2020":2}]`, want: "f A 2019-01-01 1; f A 2020-01-01 2"},
	})
}

func TestJSONKeyThatComesLate(t *testing.T) {
	var content strings.Builder
	for i := range 30_000 {
		fmt.Fprintf(&content, `{"ts":%d,"a":NaN,"n":-1}`+"\n", 1_700_000_000+i)
	}
	content.WriteString(`{"late":7,"ts":1800000000}`)
	got := mustRead(t, Options{}, write(t, "f.jsonl", content.String())).lines()
	if len(got) != 30_001 || got[30_000] != "late f 2027-01-15T08:00:00 7" {
		t.Errorf("got %d measurements, the last %s", len(got), got[len(got)-1])
	}
}

func TestJSONEncodings(t *testing.T) {
	const plain = `[{"date":"2024-01-01","Größe":1}]`
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	must(t, err)
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, err = writer.Write([]byte(plain))
	must(t, err, writer.Close())
	for name, content := range map[string]string{"f.txt": "\ufeff" + plain, "f.json": wide, "f.json.gz": packed.String()} {
		if got := mustRead(t, Options{}, write(t, name, content)); got.String() != "Größe f 2024-01-01 1" {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestJSONRefusals(t *testing.T) {
	const a = `{"date":"2024-01-01","n":1}`
	wantRefusal(t, a+"¶"+`{"date":"2024-01-02","n":`, "record 2", "line 2", "cut off")
	wantRefusal(t, "[¶"+a+",¶"+a, "line 3", "cut off")
	wantRefusal(t, a+"¶"+a+"¶oops¶", "line 3", "not valid JSON")
	wantRefusal(t, "["+a+`,{"date":"2024-01-02","n":"many"}]`, "record 2, column 2 (n)", "not a number")
	wantRefusal(t, "["+a+`,{"n":2}]`, "record 2", "no time")
	wantRefusal(t, `[{"date":"2024-01-01","n":1,"n":2}]`, "record 1", `"n" comes twice`)
	wantRefusal(t, "// note¶"+a, "line 1", "not valid JSON")
	wantRefusal(t, `[{"date":"03/04/2024","n":1}]`, "record 1", "--date-order")
	wantRefusal(t, "[{\"date\":\"2024-01-01\",\"Gr\xf6\xdfe\":1}]", "--encoding")
	wantRefusal(t, `{"x":[`+a+`],"y":[`+a+`]}`, `arrays "x", "y"`, "--sheet")
	wantRefusal(t, `{"date":["2024-01-01"],"n":[1]}`, "no records")
	wantRefusal(t, "["+a+",[1,2]]", "record 2", "mixed")
	wantRefusal(t, `[{"a":"`+strings.Repeat("x", 3*table.MaxLineBytes)+`"}]`, "record 1", "limit of 1 MiB")
}
