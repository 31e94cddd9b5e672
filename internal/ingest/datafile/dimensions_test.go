package datafile

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"kpiserver/kpi"
)

// generate writes a header and so many rows.
func generate(t *testing.T, header string, rows int, row func(i int) string) string {
	t.Helper()
	lines := []string{header}
	for i := range rows {
		lines = append(lines, row(i))
	}
	return write(t, "f.csv", strings.Join(lines, "\n")+"\n")
}

func minute(i int) string {
	return time.Date(2024, 1, 1, 0, i, 0, 0, time.UTC).Format(time.DateTime)
}

func writeRows(t *testing.T, name, content string) string {
	t.Helper()
	return write(t, name, strings.ReplaceAll(content, "¶", "\n")+"\n")
}

func (r *recorder) detail(topic string) string {
	for _, detail := range r.reports[0].Details {
		if detail.Topic == topic {
			return detail.Text
		}
	}
	return ""
}

func (r *recorder) wantDetail(t *testing.T, topic, want string) {
	t.Helper()
	if got := r.detail(topic); got != want {
		t.Errorf("%s is %q, want %q, in\n%s", topic, got, want, r.reports[0])
	}
}

func TestLabelsBelongToTheRowOrToTheEntity(t *testing.T) {
	const drinks = "date,customer,drink,sales¶2024-01-01,A,Tea,1¶2024-01-02,A,Coffee,2¶2024-01-03,B,Tea,3"
	const byDrink = "sales A 2024-01-01 1[Tea]; sales A 2024-01-02 2[Coffee]; sales B 2024-01-03 3[Tea]"
	runCases(t, []fileCase{
		{name: "a label that varies", content: drinks, want: byDrink, reported: "dimension drink"},
		{name: "one that --group names", content: drinks, options: Options{Groups: []string{"drink"}}, want: byDrink},
		{name: "both flags", content: drinks, options: Options{Groups: []string{"drink"}, Dimensions: []string{"drink"}}, want: byDrink},
		{
			name: "one that stays, beside --group", content: "date,shop,region,status,n¶2024-01-01,A,N,open,1¶2024-01-01,B,N,shut,2",
			options: Options{Groups: []string{"region"}}, want: "n A 2024-01-01 1; n B 2024-01-01 2",
			members: "region:N>A region:N>B status:open>A status:shut>B",
		},
		{
			name: "blanks", content: "date,customer,coupon,sales¶2024-01-01,A,C5,1¶2024-01-01,,C5,2¶2024-01-02,A,,3¶2024-01-03,A,n/a,4",
			want: "sales A 2024-01-01 1[C5]; sales (none) 2024-01-01 2[C5]; sales A 2024-01-02 3[]; sales A 2024-01-03 4[]",
		},
		{
			name: "a group named once in a series", content: "date,shop,region,n¶2024-01-01,A,,1¶2024-01-02,A,N,2¶2024-01-03,A,,3",
			options: Options{Groups: []string{"region"}}, want: "n A 2024-01-01 1; n A 2024-01-02 2; n A 2024-01-03 3", members: "region:N>A",
		},
		{
			name: "a group that some events lack", content: "order,date,shop,region,n¶#1,2024-01-01,A,N,1¶#2,2024-01-02,A,,2",
			options: Options{Groups: []string{"region"}}, want: "n A 2024-01-01 1[N]; n A 2024-01-02 2[]",
		},
		{
			name: "spellings", content: "date,n,sky¶2024-01-01,1,Sun¶2024-01-02,2,sun¶2024-01-03,3,Sun¶2024-01-04,4,Light  rain",
			want: "n f 2024-01-01 1[Sun]; n f 2024-01-02 2[Sun]; n f 2024-01-03 3[Sun]; n f 2024-01-04 4[Light rain]",
		},
		{
			name: "an order number", content: "date,shop,order id,n¶2024-01-01,f,7,1¶2024-01-01,f,7,2¶2024-01-02,f,8,3",
			want: "n f 2024-01-01 1[7]; n f 2024-01-01 2[7]; n f 2024-01-02 3[8]",
		},
		{
			name: "numbers as labels", content: "date,stars,n¶2024-01-01,5,1¶2024-01-02,4,2", options: Options{Dimensions: []string{"stars"}},
			want: "n f 2024-01-01 1[5]; n f 2024-01-02 2[4]",
		},
		{
			name: "a constant that --dimension names", content: "date,shop,region,n¶2024-01-01,A,N,1", options: Options{Dimensions: []string{"3"}},
			want: "n A 2024-01-01 1[N]",
		},
		{
			name: "one header twice", content: "date,n,tag,tag¶2024-01-01,1,a,c¶2024-01-02,2,b,d",
			want: "n f 2024-01-01 1[a,c]; n f 2024-01-02 2[b,d]", reported: "dimension tag, tag (2)",
		},
		{
			name: "a metric that starts late", content: "date,a,b,sky¶2024-01-01,1,,sun¶2024-01-02,2,3,fog¶2024-01-03,,4,sun",
			want: "a f 2024-01-01 1[sun]; a f 2024-01-02 2[fog]; b f 2024-01-02 3[fog]; b f 2024-01-03 4[sun]",
		},
		{
			name: "a long file", content: "date,metric,value,status¶2024-01-01,a,1,draft¶2024-01-01,b,2,final¶2024-01-02,a,3,final",
			want: "a f 2024-01-01 1[draft]; b f 2024-01-01 2[final]; a f 2024-01-02 3[final]",
		},
		{
			name: "dates as columns", content: "shop,drink,2023,2024¶A,Tea,1,2¶A,Coffee,3,", options: Options{Entity: "shop", Dimensions: []string{"drink"}},
			want: "f A 2023-01-01 1[Tea]; f A 2024-01-01 2[Tea]; f A 2023-01-01 3[Coffee]",
		},
		{
			name: "weights", content: "date,rate,n,sky¶2024-01-01,1,5,sun¶2024-01-02,2,6,fog", options: Options{Weight: "n"},
			want: "rate f 2024-01-01 1×5[sun]; rate f 2024-01-02 2×6[fog]",
		},
	})
}

func TestOneLateRowMakesADimension(t *testing.T) {
	const rows = 40_000 // more than a sample holds
	for last, want := range map[string]string{"R9": "", "R0": "region"} {
		got := mustRead(t, Options{}, generate(t, "time,host,region,load", rows, func(i int) string {
			region := fmt.Sprint("R", i%10)
			if i == rows-1 {
				region = last
			}
			return fmt.Sprintf("%s,h%d,%s,1", minute(i/20), i%20, region)
		}))
		got.wantDetail(t, "dimension", want)
		if isTable := len(got.tables) > 0; isTable != (want != "") || isTable == (len(got.members) == 20) || len(got.measurements) != rows {
			t.Errorf("with %s last: got the tables %v, %d members and %d measurements", last, got.tables, len(got.members), len(got.measurements))
		}
	}
}

func TestAnEntityThatMovesBetweenFilesIsNotCountedTwice(t *testing.T) {
	got := mustRead(t, Options{},
		writeRows(t, "jan.csv", "date,shop,region,n¶2024-01-01,A,N,1¶2024-01-01,B,N,2"),
		writeRows(t, "feb.csv", "date,shop,region,n¶2024-02-01,A,S,3¶2024-02-01,B,N,4"))
	if want := "n A 2024-01-01 1[N]; n B 2024-01-01 2[N]; n A 2024-02-01 3[S]; n B 2024-02-01 4[N]"; got.String() != want || got.members != nil {
		t.Errorf("got %s and the members %v, want %s and none", got, got.members, want)
	}
}

func TestTheFirstGroupStaysTheDefaultClassification(t *testing.T) {
	path := writeRows(t, "f.csv", "date,shop,pay,region,drink,n¶2024-01-01,A,cash,N,Tea,1¶2024-01-02,A,card,N,Coffee,2¶2024-01-01,B,cash,S,Tea,3")
	for groups, want := range map[string]string{
		"":                 "[pay drink] 0",
		"drink":            "[drink pay] 1",
		"drink region pay": "[drink pay] 1",
		"region drink":     "[drink pay] 0",
	} {
		table := mustRead(t, Options{Groups: strings.Fields(groups)}, path).tables[0]
		if got := fmt.Sprint(table.Dimensions, table.Leading); got != want {
			t.Errorf("--group %q: got %s, want %s", groups, got, want)
		}
	}
}

func TestOtherGroupsComeAfterTheGroupsOfEveryFile(t *testing.T) {
	got := mustRead(t, Options{},
		writeRows(t, "a.csv", "date,host,status,n¶2024-01-01,A,live,1¶2024-01-01,B,spare,2"),
		writeRows(t, "b.csv", "date,shop,region,m¶2024-01-01,C,N,1¶2024-01-01,D,N,2"))
	if want := []string{"region:N>C", "region:N>D", "status:live>A", "status:spare>B"}; !slices.Equal(got.members, want) {
		t.Errorf("got %v, want %v", got.members, want)
	}
}

func TestWhatSortsNoRowsIsLeftOut(t *testing.T) {
	header := "ticket id,opened,Summary,Comment,Description,age band,dose,blob,urgent,invoice,hours,shop"
	got := mustRead(t, Options{Entity: "shop"}, generate(t, header, 200, func(i int) string {
		return fmt.Sprintf("T-%d,%s,Printer %d is on fire,ok,Shop %c,%d0-%[5]d9,<%d.5,%s,%t,%d,1,A",
			i, minute(i*i), min(i, 190), 'A'+i%7, 1+i%5, i, strings.Repeat("x", 1+i/199*600), i%3 == 0, 500+i/2)
	}))
	got.wantDetail(t, "dimension", "Description, age band, urgent, invoice")
	got.wantDetail(t, "metrics", "urgent, invoice, hours")
	got.wantDetail(t, "left out", "ticket id (an identifier that does not repeat); Summary, Comment, blob (free text); dose (text among numbers)")
}

func TestLabelsAreFoundInAnyOfManyColumns(t *testing.T) {
	header := "date,n"
	for i := range 60 {
		header += fmt.Sprint(",answer ", i)
	}
	got := mustRead(t, Options{}, generate(t, header, 20, func(i int) string {
		return minute(i) + ",1" + strings.Repeat([]string{",good", ",bad"}[i%2], 60)
	}))
	if dimensions := got.tables[0].Dimensions; len(dimensions) != 60 {
		t.Errorf("got the dimensions %v, want 60", dimensions)
	}
}

func TestEachOfManyLabelsKeepsItsRows(t *testing.T) {
	const rows, orders = 30_000, 15_000
	order := func(i int) string { return fmt.Sprint("SO-", i*7%orders) }
	customer := func(i int) string { return strings.Repeat("c", 1+i%20) + fmt.Sprint(i%499) }
	got := mustRead(t, Options{}, generate(t, "time,customer,order id,n", rows, func(i int) string {
		return fmt.Sprintf("%s,%s,%s,1", minute(i), customer(i), order(i))
	}))
	for i := range rows {
		if got.labels[i] != "["+order(i)+"]" || got.measurements[i].Entity != customer(i) {
			t.Fatalf("row %d has %s and %s, want %s and %s", i, got.labels[i], got.measurements[i].Entity, order(i), customer(i))
		}
	}
}

func TestRulesAreSetByFlag(t *testing.T) {
	path := writeRows(t, "f.csv", "date,Sales,balance,a=b,price¶2024-01-01,1,2,3,4")
	got := mustRead(t, Options{Rollups: []string{"BALANCE=Last", "a=b=max"}}, path)
	for key, want := range map[string]kpi.Rule{"Sales": "", "balance": kpi.RuleLast, "a=b": kpi.RuleMax} {
		if rule := got.metrics[key].Rollup; rule != want {
			t.Errorf("%s has the rule %q, want %q", key, rule, want)
		}
	}
	got.wantDetail(t, "opens on", "the sum of Sales; the last of balance; the max of a=b; the average of price")
}

func TestWrongFlagsSayWhatWouldWork(t *testing.T) {
	path := writeRows(t, "f.csv", "date,shop,sales,memo¶2024-01-01,A,1,"+strings.Repeat("x", 600))
	for want, options := range map[string]Options{
		`no metric "sale"; the metrics are "sales"`:            {Rollups: []string{"sale=sum"}},
		"use mean, sum, min, max, last or increase":            {Rollups: []string{"sales=total"}},
		"write METRIC=RULE":                                    {Rollups: []string{"sales="}},
		`--dimension: there is no column "x"; the columns are`: {Dimensions: []string{"x"}},
		"also named by another flag":                           {Dimensions: []string{"shop"}, Entity: "shop"},
		"line 2, column 4 (memo): the group":                   {Dimensions: []string{"memo"}},
		`there is a metric "sales" already`:                    {Count: "sales"},
	} {
		_, err := read(t, options, path)
		wantError(t, err, want)
	}
	_, err := read(t, Options{Count: "n"}, writeRows(t, "f.csv", "shop,2023,2024¶A,1,2"))
	wantError(t, err, "--count", "dates as columns")
}

func TestTotalsAreWarnedOf(t *testing.T) {
	for content, want := range map[string]string{
		"year,country,n¶2020,A,1¶2020,B,2¶2020,World,3":                                 `without=World to such URLs. The values of "World" equal the sum`,
		"year,area,n¶2020,A,10000¶2020,B,20000¶2020,C,40000¶2020,Norway,70000":          `"Norway" looks like a total`,
		"year,shop,drink,n¶2020,A,Tea,1¶2020,A,All,1¶2020,B,Tea,2¶2020,B,All,2":         "without=drink:All",
		"date,n,sky¶2024-01-01,1,sun¶2024-01-02,1,Total":                                "without=sky:Total",
		"year,country,n¶2020,World,3¶2021,World,4":                                      "",
		"year,firm,n¶2020,Total Energies,1¶2020,Allen,2¶2020,Shell,3¶2020,All Saints,6": "",
	} {
		warnings := strings.Join(mustRead(t, Options{}, writeRows(t, "f.csv", content)).reports[0].Warnings, "\n")
		if !strings.Contains(warnings, want) || want == "" && warnings != "" {
			t.Errorf("%s: got the warnings %q, want %q", content, warnings, want)
		}
	}
}
