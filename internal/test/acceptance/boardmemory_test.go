package acceptance

import (
	"strconv"
	"sync"
	"testing"
	"time"

	"kpiserver/handlers"
	"kpiserver/model"
	"kpiserver/presentations"
)

// crowdCounter is a slow presentation that notes how many requests are in it at once.
type crowdCounter struct {
	presentations.Presentation
	mutex        sync.Mutex
	inside, most int
}

func (c *crowdCounter) Present(m *model.Model) error {
	c.add(1)
	defer c.add(-1)
	time.Sleep(20 * time.Millisecond)
	return c.Presentation.Present(m)
}

func (c *crowdCounter) add(requests int) (most int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.inside += requests
	c.most = max(c.most, c.inside)
	return c.most
}

func TestBoardsTakeTurnsWithinTheWorkingMemory(t *testing.T) {
	counter := &crowdCounter{}
	server := startWatched(t, boardFileData(), func(o *handlers.Options) {
		o.Limits.WorkingMemory = 32_000_000 // room for two
		o.Extend = func(r *handlers.Registry) {
			counter.Presentation = r.Presentations["titles"]
			r.Presentations["titles"] = counter
		}
	})
	var all sync.WaitGroup
	for i := range 12 {
		all.Go(func() {
			path := spelledOut("xlsx", "/kpi/sales/sum/bars/all", "/kpi/rain/sum/bars/all") + "&title=" + strconv.Itoa(i)
			if response := server.get(path); response.Code != 200 {
				t.Errorf("%s has the status %d", path, response.Code)
			}
		})
	}
	all.Wait()
	if most := counter.add(0); most < 1 || most > 2 {
		t.Errorf("%d boards were made at once", most)
	}
}
