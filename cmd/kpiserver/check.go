package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/app"
	"kpiserver/internal/text/suggest"
	"kpiserver/kpi"
	"kpiserver/model"
)

func newCheck(env environment) *cobra.Command {
	command := &cobra.Command{
		Use:     "check [FILE...]",
		Short:   "Try the configuration, the handler table and every source's queries",
		Example: "  kpiserver check --config kpiserver.yaml\n  kpiserver check sales.csv",
	}
	flags := addSourceFlags(command, func(*settingFlags) {})
	command.RunE = func(command *cobra.Command, files []string) error {
		options, err := flags.appOptions(command, files, env)
		if err != nil {
			return err
		}
		opened, err := app.Open(command.Context(), options)
		if err != nil {
			return err
		}
		command.Println("The configuration and the handler table are sound.")
		if formulas := opened.Formulas(); len(formulas) > 0 {
			command.Printf("%s can be worked out.\n", counted(len(formulas), "formula", "formulas"))
		}
		for _, source := range opened.Sources {
			err = errors.Join(err, checkSource(command, source))
		}
		for _, board := range options.Config.BoardDefinitions() {
			err = errors.Join(err, checkBoard(command, opened, board.Key))
		}
		return errors.Join(err, opened.Close())
	}
	return command
}

// checkBoard finds what start-up cannot, such as a group that the data lacks.
func checkBoard(command *cobra.Command, opened *app.App, key string) error {
	request, err := requestFor(command.Context(), model.BoardPathOf(key, facets.JSON), "")
	if err == nil {
		err = opened.Server.Render(io.Discard, request)
	}
	if err != nil {
		return fmt.Errorf("board %q: %w", key, err)
	}
	command.Printf("The tiles of the board %q work.\n", key)
	return nil
}

// checker is a source that can try all its queries.
type checker interface {
	Check(ctx context.Context) error
}

func checkSource(command *cobra.Command, named dao.NamedSource) error {
	ctx := command.Context()
	if source, ok := dao.As[checker](named.Source); ok {
		if err := source.Check(ctx); err != nil {
			return err
		}
	}
	metrics, metricsErr := named.Source.Metrics(ctx)
	entities, entitiesErr := named.Source.Entities(ctx)
	groups, groupsErr := named.Source.Groups(ctx)
	if err := errors.Join(metricsErr, entitiesErr, groupsErr); err != nil {
		return fmt.Errorf("source %s: %w", named.Name, err)
	}
	command.Printf("Source %s answers: %s, %s, %s.\n", named.Name,
		counted(len(metrics), "metric", "metrics"), counted(len(entities), "entity", "entities"), counted(len(groups), "group", "groups"))
	if err := reportOverlaps(command, named.Source, groups); err != nil {
		return fmt.Errorf("source %s: %w", named.Name, err)
	}
	return nil
}

// reportOverlaps names the classifications whose groups share entities. That is
// allowed, so it is no failure, but it is often a dimension that was mapped as groups.
func reportOverlaps(command *cobra.Command, source dao.Source, groups []kpi.Group) error {
	seen := map[string]bool{}
	for _, group := range groups {
		if seen[group.Classification] {
			continue
		}
		seen[group.Classification] = true
		members, err := source.Members(command.Context(), group.Classification)
		if err != nil {
			return err
		}
		if shared := inSeveralGroups(members); len(shared) > 0 {
			command.Printf("Warning: the groups by %q overlap, so they do not add up to a total and are never stacked. "+
				"These entities are in more than one: %s. If the label belongs to each row, map it under dimensions instead.\n",
				group.Classification, suggest.List(shared))
		}
	}
	return nil
}

func inSeveralGroups(members []dao.Membership) []string {
	groupOf := map[string]string{}
	var shared []string
	for _, member := range members {
		if group, known := groupOf[member.Entity]; known && group != member.Group {
			shared = append(shared, member.Entity)
		}
		groupOf[member.Entity] = member.Group
	}
	slices.Sort(shared)
	return slices.Compact(shared)
}
