package main

import (
	"github.com/spf13/cobra"

	"kpiserver/internal/ingest/inspect"
)

func newInspect() *cobra.Command {
	command := &cobra.Command{
		Use:   "inspect --db URL",
		Short: "Read an existing database's tables and print a configuration for them",
		Example: `  kpiserver inspect --db sqlite:weather.db > kpiserver.yaml
  kpiserver serve --config kpiserver.yaml`,
		Args: noArguments,
	}
	url := command.Flags().String("db", "", "the database's `URL`: sqlite:PATH, mysql://… or postgres://…")
	command.RunE = func(command *cobra.Command, _ []string) error {
		if *url == "" {
			return usagef("give --db, such as --db sqlite:weather.db")
		}
		return inspect.Configuration(command.Context(), *url, command.OutOrStdout())
	}
	return command
}
