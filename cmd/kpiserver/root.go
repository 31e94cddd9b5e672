package main

import (
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"kpiserver/internal/ops/buildinfo"
	"kpiserver/internal/text/suggest"
)

func newRoot(env environment) *cobra.Command {
	root := newServe(env)
	root.Use, root.Version = "kpiserver", buildinfo.Version()
	root.Short = "Charts, tables and pages of measurements, at URLs that can be rewritten"
	root.Long = root.Short + `.

With no command, kpiserver serves a synthetic demo on 127.0.0.1:8080.
Each flag can also be set by a variable: --cache-size by KPISERVER_CACHE_SIZE.
A flag beats its variable, which beats the configuration file.`
	root.Example = `  kpiserver                                   the demo
  kpiserver serve sales.csv                   a file
  kpiserver import --db sqlite:kpi.db *.csv   keep files in a database
  kpiserver inspect --db mysql://me@host/app  write a configuration for existing tables`
	root.Args = noCommand
	root.Flags().VisitAll(func(flag *pflag.Flag) { flag.Hidden = flag.Name != "listen" }) // serve --help has them
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetOut(env.stdout)
	root.SetErr(env.stderr)
	root.SetFlagErrorFunc(flagError)
	root.PersistentPreRunE = func(command *cobra.Command, _ []string) error { return applyVariables(command.Flags(), env) }
	root.AddCommand(newServe(env), newImport(env), newDelete(env), newInspect(), newCheck(env), newRender(env))
	return root
}

func noCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if _, err := os.Stat(args[0]); err == nil {
		return usagef("%q is a file, not a command. Try: kpiserver serve %[1]s", args[0])
	}
	var names []string
	for _, command := range root.Commands() {
		names = append(names, command.Name())
	}
	return usagef("there is no command %q.%s", args[0], suggest.Hint(args[0], names))
}

func noArguments(command *cobra.Command, args []string) error {
	if len(args) > 0 {
		return usagef("%s takes flags only", command.Name())
	}
	return nil
}

func flagError(command *cobra.Command, err error) error {
	unknown, isUnknown := errors.AsType[*pflag.NotExistError](err)
	if !isUnknown {
		return usageError{err}
	}
	var names []string
	command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
	return usagef("there is no flag %q.%s", unknown.GetSpecifiedName(), suggest.Hint("--"+unknown.GetSpecifiedName(), names))
}

// fromVariable is the annotation of a flag that its variable has set.
const fromVariable = "from-variable"

// applyVariables sets the flags that were not given from KPISERVER_* variables.
// Those that confirm a loss of data must be typed.
func applyVariables(flags *pflag.FlagSet, env environment) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		name := "KPISERVER_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		value, _ := env.lookUp(name)
		if flag.Changed || value == "" || err != nil || flag.Name == "yes" || flag.Name == "help" || flag.Name == "version" {
			return
		}
		if err = errors.Join(flags.Set(flag.Name, value), flags.SetAnnotation(flag.Name, fromVariable, []string{name})); err != nil {
			err = usagef("%s: %w", name, err)
		}
	})
	return err
}
