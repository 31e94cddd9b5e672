package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"kpiserver/dao/partitions"
	"kpiserver/dao/sqlsource"
	"kpiserver/internal/database"
)

// Source is one database, or several as one.
type Source struct {
	DB                string           `yaml:"db"`
	Partitions        []Partition      `yaml:"partitions"` // in place of DB
	Name              string           `yaml:"name"`
	Refresh           Duration         `yaml:"refresh"` // zero means the server's
	Recent            Duration         `yaml:"recent"`  // as in dao.NamedSource
	HistoryRefresh    Duration         `yaml:"history_refresh"`
	Connections       Count            `yaml:"connections"` // to each database
	sqlsource.Mapping `yaml:",inline"` // of each database
}

// Partition is the database of one range of entity keys.
type Partition struct {
	Below string `yaml:"below"` // the first key beyond the range; empty for the last
	DB    string `yaml:"db"`
}

// Databases returns the source's URLs and the range of each. A source that is
// not split has one.
func (s Source) Databases() (urls []string, bounds partitions.Bounds) {
	if s.Partitions == nil {
		return []string{s.DB}, partitions.Bounds{""}
	}
	for _, partition := range s.Partitions {
		urls, bounds = append(urls, partition.DB), append(bounds, partition.Below)
	}
	return urls, bounds
}

// DefaultName stands in for an empty Name. It holds no password.
func (s Source) DefaultName() string {
	if s.Partitions != nil {
		return "partitions"
	}
	return database.Redact(s.DB)
}

func (s Source) validate() error {
	const giveDB = "give db, such as sqlite:kpi.db or mysql://user:${PASSWORD}@host/database"
	urls, bounds := s.Databases()
	switch lacking := slices.Index(urls, ""); {
	case s.Partitions != nil && s.DB != "":
		return errors.New("give db or partitions, not both")
	case s.Partitions != nil && lacking >= 0:
		return fmt.Errorf("partition %d: %s", lacking+1, giveDB)
	case lacking >= 0:
		return errors.New(giveDB)
	case s.HistoryRefresh != 0 && s.Recent == 0:
		return errors.New("history_refresh needs recent, which says where history ends; add recent: 7d, or leave history_refresh out")
	}
	return errors.Join(bounds.Validate(), s.Validate())
}

func (s *Source) resolvePaths(folder string) {
	s.DB = databaseWithin(folder, s.DB)
	for i, partition := range s.Partitions {
		s.Partitions[i].DB = databaseWithin(folder, partition.DB)
	}
}

// databaseWithin resolves the URLs that name a file or a folder.
func databaseWithin(folder, url string) string {
	scheme, path, hasScheme := strings.Cut(url, ":")
	if !hasScheme {
		return within(folder, url)
	}
	switch strings.ToLower(scheme) {
	case "sqlite", "sqlite3", "replay":
		return scheme + ":" + within(folder, strings.TrimPrefix(path, "//"))
	}
	return url
}
