package datafile

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/deprecated"
)

const day2024 = 19723 // since 1970

// parquetRow writes one row. The columns are in the order of their names.
func parquetRow(t *testing.T, columns parquet.Group, values []parquet.Value, options ...parquet.WriterOption) string {
	t.Helper()
	var file bytes.Buffer
	writer := parquet.NewWriter(&file, append(options, parquet.NewSchema("t", columns))...)
	for i, value := range values {
		values[i] = value.Level(0, 0, i)
	}
	_, err := writer.WriteRows([]parquet.Row{values})
	must(t, err, writer.Close())
	return write(t, "f.snappy.parquet", file.String())
}

func TestParquetValues(t *testing.T) {
	fixed := func(raw ...byte) parquet.Value { return parquet.FixedLenByteArrayValue(raw) }
	for _, c := range []struct {
		node  parquet.Node
		value parquet.Value
		want  string
	}{
		{parquet.Leaf(parquet.FloatType), parquet.FloatValue(0.1), "0.1"},
		{parquet.Leaf(parquet.DoubleType), parquet.DoubleValue(1.234), "1.234"},
		{parquet.Leaf(parquet.BooleanType), parquet.BooleanValue(true), "1"},
		{parquet.Int(8), parquet.Int32Value(-5), "-5"},
		{parquet.Uint(32), parquet.Int32Value(-1), "4294967295"},
		{parquet.Uint(64), parquet.Int64Value(math.MinInt64), "9223372036854776000"},
		{parquet.Decimal(3, 9, parquet.Int32Type), parquet.Int32Value(-5), "-0.005"},
		{parquet.Decimal(3, 18, parquet.Int64Type), parquet.Int64Value(1234), "1.234"},
		{parquet.Decimal(1, 4, parquet.FixedLenByteArrayType(2)), fixed(0xff, 0x00), "-25.6"},
		{parquet.Decimal(2, 4, parquet.ByteArrayType), parquet.ByteArrayValue([]byte{1, 0}), "2.56"},
		{parquet.String(), parquet.ByteArrayValue([]byte("7.5")), "7.5"},
	} {
		path := parquetRow(t, parquet.Group{"date": parquet.Date(), "x": c.node}, []parquet.Value{parquet.Int32Value(day2024), c.value})
		if got := mustRead(t, Options{}, path); got.String() != "x f 2024-01-01 "+c.want {
			t.Errorf("%v: got %s, want %s", c.node.Type(), got, c.want)
		}
	}
}

func TestParquetTimes(t *testing.T) {
	const noon, noonNanos = day2024*86400 + 43200, uint64(43200e9)
	int96 := parquet.Int96Value(deprecated.Int96{uint32(noonNanos & math.MaxUint32), uint32(noonNanos >> 32), 2440588 + day2024})
	for _, c := range []struct {
		node         parquet.Node
		value        parquet.Value
		writer, want string
	}{
		{parquet.TimestampAdjusted(parquet.Millisecond, true), parquet.Int64Value(noon*1e3 + 5), "", "12:00:00.005"},
		{parquet.TimestampAdjusted(parquet.Microsecond, false), parquet.Int64Value(noon * 1e6), "", "11:00:00"},
		{parquet.TimestampAdjusted(parquet.Nanosecond, true), parquet.Int64Value(noon*1e9 + 1000), "", "12:00:00.000001"},
		{parquet.Leaf(parquet.Int96Type), int96, "parquet-mr", "12:00:00"},
		{parquet.Leaf(parquet.Int96Type), int96, "impala", "11:00:00"},
	} {
		columns := parquet.Group{"at": c.node, "x": parquet.Int(32)}
		path := parquetRow(t, columns, []parquet.Value{c.value, parquet.Int32Value(1)}, parquet.CreatedBy(c.writer, "1", "1"))
		if got := mustRead(t, Options{Zone: zone(t, "Europe/Berlin")}, path); got.String() != "x f 2024-01-01T"+c.want+" 1" {
			t.Errorf("%v: got %s, want %s", c.node.Type(), got, c.want)
		}
	}
}

func TestParquetFromPandas(t *testing.T) {
	columns := parquet.Group{
		"__index_level_0__": parquet.Int(64), "date": parquet.Date(), "device": parquet.UUID(),
		"time": parquet.Time(parquet.Millisecond), "x": parquet.Int(64),
	}
	values := []parquet.Value{
		parquet.Int64Value(7), parquet.Int32Value(day2024), parquet.FixedLenByteArrayValue(bytes.Repeat([]byte{0xab}, 16)),
		parquet.Int32Value(3600e3), parquet.Int64Value(90e9),
	}
	path := parquetRow(t, columns, values, parquet.KeyValueMetadata("pandas", `{"columns":[{"field_name":"x","numpy_type":"timedelta64[ns]"}]}`))
	if got := mustRead(t, Options{}, path); got.String() != "x abababab-abab-abab-abab-abababababab 2024-01-01T01:00:00 90" {
		t.Errorf("got %s", got)
	}
}

type reading struct {
	Date int32    `parquet:"date,date"`
	Host string   `parquet:"host,dict"`
	Tags []string `parquet:"tags,list"`
	CPU  *load    `parquet:"cpu,optional"`
}

type load struct {
	Max float64 `parquet:"max"`
}

// readings has a value in every other row, and many pages and row groups.
func readings(t *testing.T, rows int, codec compress.Codec) []byte {
	t.Helper()
	var file bytes.Buffer
	writer := parquet.NewGenericWriter[reading](&file, parquet.Compression(codec), parquet.MaxRowsPerRowGroup(700), parquet.PageBufferSize(512))
	for i := range rows {
		row := reading{Date: int32(day2024 + i/4), Host: fmt.Sprint("h", i%4), Tags: make([]string, i%3)}
		if i%2 == 0 {
			row.CPU = &load{Max: float64(i)}
		}
		_, err := writer.Write([]reading{row})
		must(t, err)
	}
	must(t, writer.Close())
	return file.Bytes()
}

func TestParquetGroupsAndCodecs(t *testing.T) {
	for _, codec := range []compress.Codec{&parquet.Uncompressed, &parquet.Snappy, &parquet.Gzip, &parquet.Zstd, &parquet.Brotli, &parquet.Lz4Raw} {
		got := mustRead(t, Options{}, write(t, "f", string(readings(t, 2000, codec))))
		lines := got.lines()
		if len(lines) != 1000 || lines[999] != "cpu.max h2 2025-05-14 1998" || !strings.Contains(got.reports[0].String(), "tags (a list)") {
			t.Errorf("%v: the last is %s of\n%s", codec, lines[len(lines)-1], got.reports[0])
		}
	}
}

func TestParquetRefusals(t *testing.T) {
	sound := string(readings(t, 8, &parquet.Snappy))
	for content, want := range map[string]string{sound[:len(sound)/2]: "cut off", "PAR1": "cut off", "PARE" + sound[4:]: "encrypted"} {
		_, err := read(t, Options{}, write(t, "f.parquet", content))
		wantError(t, err, want)
	}
	columns := parquet.Group{"date": parquet.String(), "x": parquet.Int(32)}
	_, err := read(t, Options{}, parquetRow(t, columns, []parquet.Value{parquet.ValueOf("03/04/2024"), parquet.Int32Value(1)}))
	wantError(t, err, "row 1", "--date-order")
}

// A changed byte may go unnoticed, as in a statistic, but must never crash the reader.
func TestDamagedParquet(t *testing.T) {
	sound, refused := readings(t, 8, &parquet.Snappy), 0
	for at := range sound {
		for _, flip := range []byte{0x01, 0x0e, 0xff} {
			damaged := bytes.Clone(sound)
			damaged[at] ^= flip
			if _, err := readText(t, string(damaged)); err != nil {
				refused++
			}
		}
	}
	if refused < len(sound) {
		t.Errorf("only %d changes to %d bytes were refused", refused, len(sound))
	}
}
