package table

import (
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"kpiserver/kpi"
)

// speller appends a value as the text that a CSV file would have for it.
type speller func(text []byte, value parquet.Value) []byte

// parquetType says how to make cells of a column's values. The zero value is for those that make none.
type parquetType struct {
	spell    speller
	cellType Type
}

// parquetTypes knows what a file says of its columns beyond their logical types.
type parquetTypes struct {
	leaves     []format.SchemaElement
	int96IsUTC bool
	timedeltas map[string]time.Duration // the units of pandas' durations, which it stores as plain integers
}

func newParquetTypes(file *parquet.File) parquetTypes {
	metadata := file.Metadata()
	isGroup := func(element format.SchemaElement) bool { return !element.Type.Valid }
	return parquetTypes{
		leaves:     slices.DeleteFunc(slices.Clone(metadata.Schema), isGroup),
		int96IsUTC: strings.HasPrefix(metadata.CreatedBy, "parquet-mr"), // Spark and Hive; others write the wall clock
		timedeltas: pandasTimedeltas(file),
	}
}

// pandasTimedeltas is empty if the file has no description by pandas that can be read.
func pandasTimedeltas(file *parquet.File) map[string]time.Duration {
	var pandas struct {
		Columns []struct {
			Field string `json:"field_name"`
			Type  string `json:"numpy_type"`
		} `json:"columns"`
	}
	description, _ := file.Lookup("pandas")
	if json.Unmarshal([]byte(description), &pandas) != nil {
		return nil
	}
	units := map[string]time.Duration{}
	for _, column := range pandas.Columns {
		name, isTimedelta := strings.CutPrefix(column.Type, "timedelta64[")
		if unit, err := time.ParseDuration("1" + strings.TrimSuffix(name, "]")); isTimedelta && err == nil {
			units[column.Field] = unit
		}
	}
	return units
}

func (t parquetTypes) of(c *parquet.Column) parquetType {
	element := t.leaves[c.Index()]
	if _, isHalf := element.LogicalType.Value.(*format.Float16Type); isHalf {
		return parquetType{spellFloat16, Number}
	}
	if element.ConvertedType.Valid && element.ConvertedType.V == deprecated.Interval {
		return parquetType{spellInterval, Duration}
	}
	if unit := t.timedeltas[c.Name()]; unit > 0 && c.Type().Kind() == parquet.Int64 {
		return parquetType{clockSpeller(unit), Duration}
	}
	logical := c.Type().LogicalType()
	if logical == nil {
		return t.ofPhysical(c.Type().Kind())
	}
	switch logical := logical.Value.(type) {
	case *format.DateType:
		return parquetType{spell: spellDate}
	case *format.TimeType:
		return parquetType{spell: clockSpeller(unitOf(logical.Unit))}
	case *format.TimestampType:
		return parquetType{spell: timestampSpeller(unitOf(logical.Unit), logical.IsAdjustedToUTC)}
	case *format.DecimalType:
		return parquetType{decimalSpeller(int(logical.Scale)), Number}
	case *format.UUIDType:
		return parquetType{spell: spellUUID}
	case *format.IntType:
		if !logical.IsSigned {
			return parquetType{spellUnsigned, Number}
		}
	case *format.BsonType, *format.GeometryType, *format.GeographyType:
		return parquetType{}
	}
	return t.ofPhysical(c.Type().Kind())
}

func (t parquetTypes) ofPhysical(kind parquet.Kind) parquetType {
	switch kind {
	case parquet.Boolean:
		return parquetType{spell: spellBoolean}
	case parquet.Int32, parquet.Int64:
		return parquetType{spellSigned, Number}
	case parquet.Float, parquet.Double:
		return parquetType{spellFloat, Number}
	case parquet.Int96:
		return parquetType{spell: int96Speller(t.int96IsUTC)}
	}
	return parquetType{spell: spellBytes}
}

func unitOf(unit format.TimeUnit) time.Duration {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.Millisecond
	case *format.MicroSeconds:
		return time.Microsecond
	}
	return time.Nanosecond
}

func integer(value parquet.Value) int64 {
	if value.Kind() == parquet.Int32 {
		return int64(value.Int32())
	}
	return value.Int64()
}

func spellBoolean(text []byte, value parquet.Value) []byte {
	return strconv.AppendBool(text, value.Boolean())
}

func spellSigned(text []byte, value parquet.Value) []byte {
	return strconv.AppendInt(text, integer(value), 10)
}

func spellUnsigned(text []byte, value parquet.Value) []byte {
	if value.Kind() == parquet.Int32 {
		return strconv.AppendUint(text, uint64(value.Uint32()), 10)
	}
	return strconv.AppendUint(text, value.Uint64(), 10)
}

// spellFloat gives a FLOAT only the digits that it holds: 0.1, not 0.10000000149.
func spellFloat(text []byte, value parquet.Value) []byte {
	if value.Kind() == parquet.Float {
		return strconv.AppendFloat(text, float64(value.Float()), 'f', -1, 32)
	}
	return kpi.AppendNumber(text, value.Double())
}

// spellFloat16 gives the fewest digits that are nearer to the value than to its neighbours.
func spellFloat16(text []byte, value parquet.Value) []byte {
	bits := binary.LittleEndian.Uint16(value.ByteArray())
	exponent, significand := int(bits>>10&0x1f), float64(bits&0x3ff)
	if exponent == 0x1f {
		return append(text, "NaN"...)
	}
	if exponent > 0 {
		significand += 0x400
	}
	step := math.Ldexp(1, max(exponent, 1)-25)
	exact := significand * step
	if bits>>15 == 1 {
		exact = -exact
	}
	for scale := 1.0; ; scale *= 10 {
		if short := math.Round(exact*scale) / scale; math.Abs(short-exact) < step/2 {
			return kpi.AppendNumber(text, short)
		}
	}
}

func decimalSpeller(scale int) speller {
	const mostDigits = 400 // beyond any float
	if scale < 0 || scale > mostDigits {
		return nil
	}
	return func(text []byte, value parquet.Value) []byte {
		start := len(text)
		if kind := value.Kind(); kind == parquet.Int32 || kind == parquet.Int64 {
			text = spellSigned(text, value)
		} else {
			text = twosComplement(value.ByteArray()).Append(text, 10)
		}
		if scale == 0 {
			return text
		}
		if text[start] == '-' {
			start++
		}
		for len(text)-start <= scale {
			text = slices.Insert(text, start, '0')
		}
		return slices.Insert(text, len(text)-scale, '.')
	}
}

func twosComplement(bigEndian []byte) *big.Int {
	number := new(big.Int).SetBytes(bigEndian)
	if len(bigEndian) > 0 && bigEndian[0] >= 0x80 {
		number.Sub(number, new(big.Int).Lsh(big.NewInt(1), uint(8*len(bigEndian))))
	}
	return number
}

// spellBytes takes bytes for text if they can be, as older writers mark no strings.
func spellBytes(text []byte, value parquet.Value) []byte {
	if raw := value.ByteArray(); !utf8.Valid(raw) {
		return hex.AppendEncode(append(text, "0x"...), raw)
	}
	return append(text, value.ByteArray()...)
}

func spellUUID(text []byte, value parquet.Value) []byte {
	id := value.ByteArray()
	return fmt.Appendf(text, "%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])
}

func spellDate(text []byte, value parquet.Value) []byte {
	return time.Unix(integer(value)*86400, 0).UTC().AppendFormat(text, time.DateOnly)
}

// appendTime leaves off the Z unless t is an instant, so that a wall clock is read in the source's zone.
func appendTime(text []byte, t time.Time, isInstant bool) []byte {
	text = t.UTC().AppendFormat(text, time.RFC3339Nano)
	if isInstant {
		return text
	}
	return text[:len(text)-1]
}

func timestampSpeller(unit time.Duration, isInstant bool) speller {
	perSecond := int64(time.Second / unit)
	return func(text []byte, value parquet.Value) []byte {
		count := value.Int64()
		return appendTime(text, time.Unix(count/perSecond, count%perSecond*int64(unit)), isInstant)
	}
}

// int96Speller reads nanoseconds since midnight and a Julian day.
func int96Speller(isInstant bool) speller {
	const julianDayOf1970 = 2440588
	return func(text []byte, value parquet.Value) []byte {
		words := value.Int96()
		days, nanoseconds := int64(words[2])-julianDayOf1970, int64(words[1])<<32|int64(words[0])
		return appendTime(text, time.Unix(days*86400, nanoseconds), isInstant)
	}
}

// clockSpeller spells a time of day or a duration.
func clockSpeller(unit time.Duration) speller {
	const longest = 1 << 62 // microseconds
	return func(text []byte, value parquet.Value) []byte {
		microseconds := float64(integer(value)) * float64(unit) / float64(time.Microsecond)
		if integer(value) == math.MinInt64 || math.Abs(microseconds) > longest {
			return append(text, "NaT"...)
		}
		return append(text, spellDuration(kpi.Time(microseconds))...)
	}
}

// spellInterval leaves months in the text, to be refused, as they have no fixed length.
func spellInterval(text []byte, value parquet.Value) []byte {
	part := func(i int) kpi.Time { return kpi.Time(int32(binary.LittleEndian.Uint32(value.ByteArray()[4*i:]))) }
	if months := part(0); months != 0 {
		text = fmt.Appendf(text, "%d months ", int64(months))
	}
	return append(text, spellDuration(part(1)*kpi.OneDay+part(2)*1000)...)
}
