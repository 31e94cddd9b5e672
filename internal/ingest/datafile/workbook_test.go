package datafile

import (
	"archive/zip"
	"bytes"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

// The styles of a rawWorkbook: 1 is a date and time, 2 is [h]:mm, 3 shows milliseconds, and 4 is mm:ss.0.
const rawStyles = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[h]:mm"/><numFmt numFmtId="165" formatCode="yyyy-mm-dd hh:mm:ss.000"/></numFmts>
<cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="47"/></cellXfs></styleSheet>`

// rawWorkbook writes one row of cells under the header "date", "x", with the main part under an unusual name.
func rawWorkbook(t *testing.T, charset encoding.Encoding, declared, cells string) string {
	t.Helper()
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for name, content := range map[string]string{
		"_rels/.rels":   `<Relationships><Relationship Id="a" Type="x/officeDocument" Target="/b/My%20Book.xml"/></Relationships>`,
		"b/My Book.xml": `<workbook><sheets><sheet name="S" id="a"/></sheets></workbook>`,
		"b/_rels/My Book.xml.rels": `<Relationships><Relationship Id="a" Type="x/worksheet" Target="../s.xml"/>` +
			`<Relationship Id="b" Type="x/styles" Target="styles.xml"/></Relationships>`,
		"b/styles.xml": rawStyles,
		"s.xml": `<worksheet><sheetData><row><c t="str"><v>date</v></c><c t="inlineStr"><is><t>x</t></is></c></row><row>` +
			cells + `</row></sheetData></worksheet>`,
	} {
		part, err := archive.Create(name)
		must(t, err)
		encoded, err := charset.NewEncoder().Bytes([]byte(`<?xml version="1.0" encoding="` + declared + `"?>` + content))
		must(t, err)
		_, err = part.Write(encoded)
		must(t, err)
	}
	must(t, archive.Close())
	return write(t, "f.xlsx", packed.String())
}

func TestRawWorkbookCells(t *testing.T) {
	const day, one = `<c s="1"><v>45292</v></c>`, `<c><v>1</v></c>`
	for cells, want := range map[string]string{
		day + `<c t="inlineStr"><v>7</v><is><t>7</t></is></c>`:        "2024-01-01 7",
		day + `<c><v>7</v><is><t>seven</t></is></c>`:                  "2024-01-01 7",
		day + `<c t="b"><v>1</v></c>`:                                 "2024-01-01 1",
		day + `<c s="2"><v>0.5</v></c>`:                               "2024-01-01 43200",
		day + `<c s="2"><v>400.25</v></c>`:                            "2024-01-01 34581600",
		day + `<c s="2"><v>-0.125</v></c>`:                            "2024-01-01 -10800",
		day + `<c s="2" t="d"><v>PT12H</v></c>`:                       "2024-01-01 43200",
		`<c s="1" t="d"><v>2024-01-01T05:59:59.9999998</v></c>` + one: "2024-01-01T06:00:00 1",
		`<c s="1" t="d"><v>2023-12-31T23:59:59.9999998</v></c>` + one: "2024-01-01 1",
		`<c s="1"><v>45292.24999994213</v></c>` + one:                 "2024-01-01T06:00:00 1",
		`<c s="1"><v>45292.333333</v></c>` + one:                      "2024-01-01T08:00:00 1",
		`<c s="3"><v>45292.24999994213</v></c>` + one:                 "2024-01-01T05:59:59.995 1",
		`<c s="4"><v>45292.25</v></c>` + one:                          "2024-01-01T06:00:00 1",
		`<c s="1"><v>2958465</v></c>` + one:                           "9999-12-31 1",
	} {
		if got := mustRead(t, Options{}, rawWorkbook(t, unicode.UTF8, "UTF-8", cells)); got.String() != "x f "+want {
			t.Errorf("%s: got %s, want %s", cells, got, want)
		}
	}
}

func TestWorkbookPartsInUTF16(t *testing.T) {
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		path := rawWorkbook(t, unicode.UTF16(order, unicode.UseBOM), "UTF-16", `<c s="1"><v>45292</v></c><c><v>1.5</v></c>`)
		if got := mustRead(t, Options{}, path); got.String() != "x f 2024-01-01 1.5" {
			t.Errorf("got %s", got)
		}
	}
}
