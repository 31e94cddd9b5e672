package access

import (
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"log/slog"
	"net/netip"
	"runtime"
	"strconv"
	"sync"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"
	"golang.org/x/crypto/bcrypt"
	"golang.org/x/sync/semaphore"
	"golang.org/x/time/rate"

	"kpiserver/cache"
)

// Failures are counted by client, never by name alone, so that nobody can lock
// a user out from elsewhere.
const (
	// GuessPause is the time in which a client earns one more try at a name.
	GuessPause     = 5 * time.Second
	guessesPerName = 5

	failurePause      = time.Second
	failuresPerClient = 20

	mostRemembered = 10_000 // entries in each table of failures
)

// digest stands for a name, its hash and a password, under a key that never
// leaves the process. A changed hash changes it.
type digest [sha256.Size]byte

// passwords checks logins against an htpasswd file, and pays for bcrypt once
// for each right one.
type passwords struct {
	users   *watched[users]
	key     []byte
	checks  cache.Flights[bool]
	workers *semaphore.Weighted // bcrypt gets a quarter of the cores

	mutex sync.Mutex // guards the rest
	right map[string]digest
	// Made-up names have a table of their own, or a flood of them would push
	// out the count of guesses at a real one.
	atUsers, atOthers *simplelru.LRU[target, *guesses]
	failures          *simplelru.LRU[netip.Prefix, *rate.Limiter]
}

// target is one name as tried by one client.
type target struct {
	client netip.Prefix
	name   digest
}

type guesses struct {
	left    *rate.Limiter
	last    digest
	refuted bool // last is known to be wrong
}

func newPasswords(path string, log *slog.Logger) (*passwords, error) {
	p := &passwords{
		key: []byte(rand.Text()), right: map[string]digest{},
		workers: semaphore.NewWeighted(int64(max(runtime.GOMAXPROCS(0)/4, 1))),
	}
	var errs [4]error
	p.users, errs[0] = watch(log, func(users) (users, error) { return readUsers(path) }, path)
	p.atUsers, errs[1] = simplelru.NewLRU[target, *guesses](mostRemembered, nil)
	p.atOthers, errs[2] = simplelru.NewLRU[target, *guesses](mostRemembered, nil)
	p.failures, errs[3] = simplelru.NewLRU[netip.Prefix, *rate.Limiter](mostRemembered, nil)
	return p, errors.Join(errs[:]...)
}

// sign puts its length before each part, so that no two lists give one digest.
func sign(key []byte, parts ...string) digest {
	mac := hmac.New(sha256.New, key)
	for _, part := range parts {
		mac.Write([]byte(strconv.Itoa(len(part)) + ":" + part))
	}
	return digest(mac.Sum(nil))
}

// attempt is one login that is being checked.
type attempt struct {
	target
	user   string
	digest digest
	table  *simplelru.LRU[target, *guesses]
}

func (p *passwords) check(ctx context.Context, client netip.Prefix, user, password string) error {
	known := p.users.current()
	hash := known.hashes[user]
	a := attempt{target: target{client, sha256.Sum256([]byte(user))}, user: user, digest: sign(p.key, user, hash, password), table: p.atUsers}
	if hash == "" {
		a.table = p.atOthers
	}
	if settled, err := p.recall(a); settled {
		return err
	}
	right, err := p.checks.Do(ctx, client.String()+string(a.digest[:]), func(ctx context.Context) (bool, error) {
		if err := p.workers.Acquire(ctx, 1); err != nil {
			return false, err
		}
		defer p.workers.Release(1)
		if !p.mayFail(client) {
			return false, ErrTooMany
		}
		right := bcrypt.CompareHashAndPassword([]byte(cmp.Or(hash, known.decoy)), []byte(password)) == nil && hash != ""
		p.remember(a, right)
		return right, nil
	})
	if err == nil && !right {
		return ErrWrongLogin
	}
	return err
}

// recall settles an attempt without bcrypt if it can, and counts it. A client
// that has no try left is refused the right password too: otherwise it could
// go on guessing, and faster.
func (p *passwords) recall(a attempt) (settled bool, err error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	tried, found := a.table.Get(a.target)
	pending := found && tried.last == a.digest && !tried.refuted // a page's pictures come together, and count once
	if found && !pending && tried.left.Tokens() < 1 {
		return true, ErrTooMany
	}
	if p.right[a.user] == a.digest {
		return true, nil
	}
	if pending {
		return false, nil
	}
	if !found {
		tried = &guesses{left: rate.NewLimiter(rate.Every(GuessPause), guessesPerName)}
		a.table.Add(a.target, tried)
	}
	tried.left.Allow()
	if tried.last == a.digest {
		return true, ErrWrongLogin
	}
	tried.last, tried.refuted = a.digest, false
	return false, nil
}

func (p *passwords) mayFail(client netip.Prefix) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	left, found := p.failures.Get(client)
	return !found || left.Tokens() >= 1
}

func (p *passwords) remember(a attempt, right bool) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if right {
		p.right[a.user] = a.digest
		a.table.Remove(a.target)
		return
	}
	if tried, found := a.table.Peek(a.target); found && tried.last == a.digest {
		tried.refuted = true
	}
	left, found := p.failures.Get(a.client)
	if !found {
		left = rate.NewLimiter(rate.Every(failurePause), failuresPerClient)
		p.failures.Add(a.client, left)
	}
	left.Allow()
}
