package datafile

import (
	"slices"
	"strings"
	"testing"
)

func TestFurtherLinesOfAnOrderTakeItsLabelsButNotItsAmounts(t *testing.T) {
	got := mustRead(t, Options{Entity: "shop"}, write(t, "f.csv", `order,date,shop,status,payment,coupon,total,item,qty
#1,2024-01-01,S,paid,card,SPRING,30,Tea,1
#1,2024-01-01,S,,,,,Jam,2
#1,2024-01-01,S,,,,,Oil,3
#2,2024-01-02,S,void,cash,,7,Tea,4
#2,2024-01-02,S,,,,,Jam,5
#3,2024-01-05,S,paid,cash,SPRING,2,Tea,6
`))
	lines := got.lines()
	for _, want := range []string{"qty S 2024-01-01 3[#1,paid,card,SPRING,Oil]", "qty S 2024-01-02 5[#2,void,cash,,Jam]"} {
		if !slices.Contains(lines, want) {
			t.Errorf("%q is not among %q", want, lines)
		}
	}
	if totals := strings.Count(got.String(), "total "); totals != 3 {
		t.Errorf("there are %d totals: %s", totals, got)
	}
	if report := got.reports[0].String(); !strings.Contains(report, "3 rows go on with the order") {
		t.Errorf("the report is\n%s", report)
	}
}

func TestBlankLabelsStayBlankWhereEachLineHasItsAmounts(t *testing.T) {
	got := mustRead(t, Options{Entity: "shop"}, write(t, "f.csv", `order,date,shop,status,method,qty
#1,2024-01-01,S,paid,card,1
#1,2024-01-01,S,,,2
#1,2024-01-01,S,,,3
#2,2024-01-02,S,void,cash,4
#2,2024-01-02,S,,,5
`))
	if want := "qty S 2024-01-02 5[#2,,]"; !slices.Contains(got.lines(), want) {
		t.Errorf("%q is not in %s", want, got)
	}
}
