package cell

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"kpiserver/kpi"
)

func TestParseNumber(t *testing.T) {
	for text, want := range map[string]string{ // with a decimal point, with a decimal comma, the unit
		"7": "7 7", "-.18": "-0.18 NaN", "+1,5": "NaN 1.5", "1,234": "1234 1.234", "0,234": "NaN 0.234", "1234.567": "1234.567 NaN",
		"1,234.5": "1234.5 NaN", "1.234,5": "NaN 1234.5", "1\u202f234,5": "NaN 1234.5", "1’234.5": "1234.5 NaN",
		"1,234,567": "1.234567e+06 NaN", "12,34,567": "1.234567e+06 NaN", "1.5E-3": "0.0015 NaN", "1,5e3": "NaN 1500", "1e3": "1000 1000",
		"−5": "-5 -5", "5-": "-5 -5", "(5)": "-5 -5", "１２": "12 12", "51.846000000000004": "51.846000000000004 NaN",
		"-$5": "-5 -5 $", "$ (5.5)": "-5.5 NaN $", "5,5 €": "NaN 5.5 €", "EUR 5": "5 5 EUR", "5 EUR": "5 5 EUR", "12 %": "12 12 %", "21.5°C": "21.5 NaN °C",
	} {
		number, ok := ParseNumber(text)
		if got := strings.TrimSpace(fmt.Sprint(number.Point, number.Comma, " "+number.Unit)); !ok || got != want {
			t.Errorf("%q: got %s, %v; want %s", text, got, ok, want)
		}
	}
	for _, text := range []string{
		"", "-", ".", "NaN", "Inf", "1e999", "0x10", "1_000", "1,23,4", "1.2.3", "12 34", "--5", "(-5)", "<5", "5-6", "10²", "½",
		"2020-01", "1/2", "12:30", "about 5", "A1", "5k", "5M", "1.5B",
	} {
		if number, ok := ParseNumber(text); ok {
			t.Errorf("%q: got %v", text, number)
		}
	}
}

func instant(text string, order Order) string {
	var m Moment
	if !Written.Read(text, order, &m) {
		return "refused"
	}
	wall, _ := m.Wall()
	return strings.TrimSuffix((wall - m.Offset).UTC().Format(time.DateTime+".999999"), " 00:00:00")
}

func TestWrittenTimes(t *testing.T) {
	for want, texts := range map[string][]string{
		"2020-01-31": {
			"2020-01-31", "2020/1/31", "2020.01.31", "31/01/2020", "31.1.20", "31. 1. 2020", "31-Jan-20", "31JAN2020", "Jan 31, 2020", "January 31st 2020",
			"Friday, 31 January 2020", "31. Januar 2020", "31 janv. 2020", "31 de enero de 2020", "2020年1月31日", "2020-W05-5", "31.01.2020 00:00 - 31.01.2020 01:00", "2020-01-30 24:00",
		},
		"2020-04-01": {"2020-04", "4/2020", "Apr 2020", "Apr-20", "2020 APR", "2020M04", "2020-Q2", "2020Q2", "Q2 2020", "Q2/20", "2Q20", "2020年4月"},
		"2024-12-30": {"2025-W01", "2025W1", "KW 1 2025"},
		"1969-07-20": {"20/07/69"},
		"2020-01-31 18:30:00": {
			"2020-01-31T18:30:00Z", "2020-01-31t18:30", "2020-01-31 19:30:00+01", "2020-01-31T13:00:00-0530", "31/01/2020 6:30 PM", "31/01/2020 6:30:00 p.m.",
			"31.01.2020 18.30.00", "31.01.2020, 18:30 Uhr", "31/01/2020 18h30", "20200131T183000Z", "Fri, 31 Jan 2020 18:30:00 GMT", "Fri Jan 31 13:30:00 EST 2020",
			"31/Jan/2020:11:30:00 -0700", "Fri Jan 31 2020 19:30:00 GMT+0100 (CET)", "Jan 31, 2020 at 6:30pm", "2020-01-31 18:30:00 +0000 UTC", "2020-01-31 - 18:30",
		},
		"2020-01-31 18:30:00.123456": {"2020-01-31 18:30:00.123456789", "2020-01-31T18:30:00,123456Z"},
		"refused": {
			"2021-02-29", "2020-13-01", "2020-00-01", "2021-W53", "2020-Q5", "2020-01-31 25:00", "2020-01-31 13:00 PM", "0000-01-01", "31 Jan", "January",
			"2020", "2020.01", "1,234.56", "12:30", "2020-01-31 oops", "10.0.0.1", "2020-01-31 10:00+25",
		},
	} {
		for _, text := range texts {
			if got := instant(text, DMY); got != want {
				t.Errorf("%q: got %s, want %s", text, got, want)
			}
		}
	}
}

func TestSerialTime(t *testing.T) {
	for days, want := range map[float64]string{1: "1900-01-01", 59: "1900-02-28", 61: "1900-03-01", 43831: "2020-01-01"} {
		if wall, ok := SerialTime(days, false); !ok || wall.UTC().Format(time.DateOnly) != want {
			t.Errorf("%v: got %s, want %s", days, wall.UTC(), want)
		}
	}
}

// FuzzNumbers holds the number reader to strconv, and its quick way to its slow one.
func FuzzNumbers(f *testing.F) {
	for _, seed := range []string{"1.5", "-1,234.5", "(5 €)", "1e-7", "0.1234567890123"} {
		f.Add(seed)
	}
	same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
	f.Fuzz(func(t *testing.T, text string) {
		number, ok := ParseNumber(text)
		if slow, slowOK := parseDecorated(text); len(text) < 400 && (ok != slowOK || ok && !(same(number.Point, slow.Point) && same(number.Comma, slow.Comma))) {
			t.Fatalf("got %v, %v, but slowly %v, %v", number, ok, slow, slowOK)
		}
		want, err := strconv.ParseFloat(text, 64)
		if err == nil && kpi.Finite(want) && len(text) < 400 && !strings.ContainsAny(text, "xX_") && (!ok || number.Point != want) {
			t.Fatalf("got %v, %v; want %v", number, ok, want)
		}
	})
}

// FuzzTimes checks that no text upsets any form, and that what the time package writes is read back.
func FuzzTimes(f *testing.F) {
	for _, seed := range []string{"2020-01-31T18:30:00.5+01:00", "Fri, 31 Jan 2020 6:30 PM EST", "Q1 2020", "2020-W05-3", "1577836800.5", "2019/20"} {
		f.Add(seed, int64(1_600_000_000))
	}
	spellings := map[string]Order{
		time.RFC3339: DMY, time.DateTime: MDY, time.RFC1123Z: DMY, time.ANSIC: DMY, "1/2/2006 3:04:05 PM": MDY, "02.01.2006 15.04.05": DMY, "20060102T150405": YMD,
	}
	f.Fuzz(func(t *testing.T, text string, seconds int64) {
		for form := Written; form <= Second; form++ {
			var m Moment
			if form.Read(text, Order(len(text)%3), &m) && form <= DecimalYear && !m.exists() {
				t.Fatalf("as a %s it is %+v, which does not exist", form, m)
			}
		}
		at := (kpi.MinTime + kpi.Time(uint64(seconds)%uint64((kpi.MaxTime-kpi.MinTime)/kpi.OneSecond))*kpi.OneSecond).UTC()
		for spelling, order := range spellings {
			if got := instant(at.Format(spelling), order); got != strings.TrimSuffix(at.Format(time.DateTime), " 00:00:00") {
				t.Fatalf("%s: got %s", at.Format(spelling), got)
			}
		}
	})
}
