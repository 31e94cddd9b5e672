package dao

import (
	"context"
	"testing"
)

type versioned struct {
	Source
	version string
}

func (v versioned) Version(context.Context) (string, error) { return v.version, nil }
func (v versioned) Unwrap() Source                          { return v.Source }

type plainWrapper struct{ Source }

func (w plainWrapper) Unwrap() Source { return w.Source }

func TestAWrappedSourceKeepsTheNearestOfItsOptionalInterfaces(t *testing.T) {
	source := plainWrapper{versioned{plainWrapper{versioned{&listSource{}, "inner"}}, "outer"}}
	versioner, found := As[Versioner](source)
	if !found {
		t.Fatal("the version is lost")
	}
	if version, err := versioner.Version(t.Context()); version != "outer" {
		t.Errorf("the version is %q, %v", version, err)
	}
	if _, found := As[Summarizer](source); found {
		t.Error("it has an interface that no source in it has")
	}
}
