package acceptance

import (
	"strings"
	"testing"

	"kpiserver/internal/test/servertest"
)

func TestPicturesOfQuestionsSayWhatTheyShow(t *testing.T) {
	server := servertest.StartWith(t, scriptData(questionData))
	for path, wanted := range map[string][]string{
		"m/sum/line/all.svg?every=day":                            {"Some data is missing"},
		"m/sum/bars/all.svg?every=day&compare=2d":                 {"2 days earlier"},
		"m/sum/bars/all.svg?every=day&target=plan..":              {"Target ≥ Plan", "Misses the target"},
		"m/sum/heatmap/groups.svg?every=day&compare=previous":     {"try as=change"},
		"m,cost/sum/line/entities.svg?every=day&limit=1":          {">kg<", ">€", "of 5 series"},
		"m,plan/sum/line/entities.svg?every=day&limit=1&others=1": {"m: (other)", "Showing 2 of 5 series"},
		"m/sum/bars/all.html?every=day&compare=previous&target=plan..": {
			"22 kg · the day before 13 kg, change &#43;9 kg or &#43;69.2% · target at least 11",
		},
	} {
		body := server.OK(t, "/kpi/"+path+"&now=2021")
		for _, want := range wanted {
			if !strings.Contains(strings.ReplaceAll(body, "+", "&#43;"), want) {
				t.Errorf("%s lacks %q", path, want)
			}
		}
	}
}
