package config

import (
	"errors"
	"strings"

	"kpiserver/dao/sqlsource"
)

// Source is one database.
type Source struct {
	DB                string   `yaml:"db"`
	Name              string   `yaml:"name"`
	Refresh           Duration `yaml:"refresh"` // zero means the server's
	Connections       Count    `yaml:"connections"`
	sqlsource.Mapping `yaml:",inline"`
}

func (s Source) validate() error {
	if s.DB == "" {
		return errors.New("give db, such as sqlite:kpi.db or mysql://user:${PASSWORD}@host/database")
	}
	return s.Validate()
}

func (s *Source) resolvePaths(folder string) { s.DB = databaseWithin(folder, s.DB) }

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
