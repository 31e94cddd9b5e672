package admission

import (
	"context"
	"errors"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

const megabyte = 1 << 20

func TestRequestsWaitTheirTurnUntilTooManyDo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := New(40*megabyte, 1)
		hog, next := b.Ticket(), b.Ticket()
		if err := hog.Claim(t.Context(), Reading, 1000*megabyte); err != nil {
			t.Fatalf("a need beyond the budget should run alone: %v", err)
		}
		admitted := make(chan error)
		go func() { admitted <- next.Claim(t.Context(), Reading, 2*megabyte) }()
		synctest.Wait()
		if err := b.Ticket().Claim(t.Context(), Reading, 2*megabyte); !errors.Is(err, ErrBusy) {
			t.Errorf("the second to wait got %v", err)
		}
		if err := errors.Join(b.Ticket().Claim(t.Context(), Reading, largestFreeClaim), b.Ticket().Claim(t.Context(), Pixels, 6*megabyte)); err != nil {
			t.Errorf("a small read or a drawing was held up: %v", err)
		}
		hog.ReleaseAll()
		if err := <-admitted; err != nil || b.Waiting() != 0 {
			t.Errorf("%v, with %d waiting", err, b.Waiting())
		}
	})
}

func TestRequestsThatEachHoldWhatTheOtherNeedsBothGoOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, done := New(40*megabyte, 10), make(chan error)
		orders := [][2]Lane{{Results, Reading}, {Reading, Results}}
		tickets := []*Ticket{b.Ticket(), b.Ticket()}
		for i, ticket := range tickets {
			if err := ticket.Claim(t.Context(), orders[i][0], 40*megabyte); err != nil {
				t.Fatal(err)
			}
		}
		for i, ticket := range tickets {
			go func() {
				err := ticket.Claim(t.Context(), orders[i][1], 40*megabyte)
				ticket.ReleaseAll()
				done <- err
			}()
		}
		if err := errors.Join(<-done, <-done); err != nil {
			t.Error(err)
		}
	})
}

func TestAnAbandonedWaitHoldsNothing(t *testing.T) {
	b := New(40*megabyte, 10)
	first, second := b.Ticket(), b.Ticket()
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if first.Claim(t.Context(), Results, 10*megabyte) != nil || second.Claim(ended, Results, 10*megabyte) == nil {
		t.Fatal("both were admitted, or neither")
	}
	second.ReleaseAll()
	first.ReleaseAll()
	if err := b.Ticket().Claim(ended, Results, 10*megabyte); err != nil {
		t.Errorf("the lane is not free again: %v", err)
	}
}

func TestARequestThatNeedsMoreDoesNotQueueAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const newcomers = 10
		b, served := New(40*megabyte, 100), make(chan string, newcomers+1)
		serve := func(name string, ticket *Ticket, bytes int64) {
			if err := ticket.Claim(t.Context(), Reading, bytes); err != nil {
				t.Error(err)
			}
			served <- name
			time.Sleep(time.Second)
			ticket.ReleaseAll()
		}
		go serve("first", b.Ticket(), 15*megabyte)
		<-served
		growing := b.Ticket()
		if err := growing.Claim(t.Context(), Reading, 10*megabyte); err != nil {
			t.Fatal(err)
		}
		var all sync.WaitGroup
		for range newcomers {
			all.Go(func() { serve("newcomer", b.Ticket(), 10*megabyte) })
		}
		synctest.Wait()
		all.Go(func() { serve("growing", growing, 15*megabyte) })
		all.Wait()
		if first, second := <-served, <-served; first != "newcomer" || second != "growing" {
			t.Errorf("served %s and then %s; want the one who was next, and then the growing request", first, second)
		}
	})
}
