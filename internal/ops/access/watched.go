package access

import (
	"crypto/tls"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"sync"
	"time"

	"kpiserver/internal/text/textfile"
)

// watched is a value that is read again when its files have changed.
type watched[V any] struct {
	paths []string
	// read returns what is to hold from now on, even with an error.
	read func(previous V) (V, error)
	log  *slog.Logger

	mutex     sync.Mutex // guards the rest
	value     V
	stamps    []stamp
	unsettled bool
	complaint string
	readAt    time.Time
}

// stamp is zero for a file that is not there.
type stamp struct {
	size, modified int64
	mode           os.FileMode
}

// settleTime is the coarsest clock of a file system. A file that is younger
// can change again and keep its stamp.
const settleTime = 2 * time.Second

func watch[V any](log *slog.Logger, read func(previous V) (V, error), paths ...string) (*watched[V], error) {
	w := &watched[V]{paths: paths, read: read, log: log}
	w.stamps, w.unsettled = w.stamp()
	var err error
	w.value, err = read(w.value)
	return w, err
}

func (w *watched[V]) stamp() (stamps []stamp, unsettled bool) {
	stamps = make([]stamp, len(w.paths))
	for i, path := range w.paths {
		if info, err := os.Stat(path); err == nil {
			stamps[i] = stamp{size: info.Size(), modified: info.ModTime().UnixNano(), mode: info.Mode()}
			unsettled = unsettled || time.Since(info.ModTime()).Abs() < settleTime
		}
	}
	return stamps, unsettled
}

func (w *watched[V]) current() V {
	stamps, unsettled := w.stamp()
	w.mutex.Lock()
	defer w.mutex.Unlock()
	retry := w.complaint != "" && time.Since(w.readAt) > time.Second // a fault can pass with no new stamp
	if !w.unsettled && !retry && slices.Equal(stamps, w.stamps) {
		return w.value
	}
	value, err := w.read(w.value)
	w.readAt = time.Now()
	complaint := ""
	if err != nil {
		complaint = err.Error()
		if complaint != w.complaint {
			w.log.Error("a file has changed and has a fault", "error", err)
		}
	}
	w.value, w.stamps, w.unsettled, w.complaint = value, stamps, unsettled, complaint
	return value
}

// TLS returns settings that follow a certificate as it is renewed. While the
// two files do not fit each other, the last good pair is used.
func TLS(certFile, keyFile string, log *slog.Logger) (*tls.Config, error) {
	pair, err := watch(log, func(previous *tls.Certificate) (*tls.Certificate, error) {
		next, err := readKeyPair(certFile, keyFile)
		if err != nil {
			return previous, fmt.Errorf("reading the certificate %s and its key %s: %w", certFile, keyFile, err)
		}
		return &next, nil
	}, certFile, keyFile)
	if err != nil {
		return nil, err
	}
	return &tls.Config{
		MinVersion:     tls.VersionTLS12,
		GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return pair.current(), nil },
	}, nil
}

func readKeyPair(certFile, keyFile string) (tls.Certificate, error) {
	cert, err := textfile.Read(certFile)
	if err != nil {
		return tls.Certificate{}, err
	}
	key, err := textfile.Read(keyFile)
	if err != nil {
		return tls.Certificate{}, err
	}
	return tls.X509KeyPair(cert, key)
}
