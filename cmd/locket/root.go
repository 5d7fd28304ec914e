package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"locket/localapi/owner"
	"locket/localapi/wire"
)

// The groups of the help page.
const (
	groupVault    = "vault"
	groupMemories = "memories"
	groupAgents   = "agents"
	groupSpaces   = "spaces"
	groupData     = "data"
)

// commands holds each command's maker, by group. Its file adds it in init.
var commands = map[string][]func(*cli) *cobra.Command{}

func register(group string, makers ...func(*cli) *cobra.Command) {
	commands[group] = append(commands[group], makers...)
}

func newRoot(c *cli) *cobra.Command {
	root := &cobra.Command{
		Use:   "locket",
		Short: "A personal memory vault for AI agents",
		Long: `Locket keeps your memory encrypted on this machine. Agents see only the
categories that you grant. With no command it opens the interface, where you
answer requests and questions, edit grants and read the audit log.

Environment:
  LOCKET_HOME             the folder that holds everything
  LOCKET_LISTEN           the agents' address (default 127.0.0.1:7411)
  LOCKET_TOKEN            act as the agent that holds this token
  LOCKET_PASSPHRASE_FILE  for scripts; whoever can read that file is the owner
  LOCKET_MODEL_DIR        the embedding model's folder, if not in the home
  LOCKET_NOTIFY=off       raise no desktop notifications`,
		Example: `  locket demo
  locket
  locket setup claude-code
  locket remember "I am vegetarian" --category preference
  locket recall "what do I eat"`,
		Version:       wire.Version,
		SilenceErrors: true,
		SilenceUsage:  true,
		Args:          noSubcommand,
		RunE:          func(*cobra.Command, []string) error { return c.openInterface() },
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			if err := cmd.ValidateRequiredFlags(); err != nil {
				return err
			}
			if err := cmd.ValidateFlagGroups(); err != nil {
				return err
			}
			c.parsed = true
			home, err := owner.Home()
			c.client = owner.NewClient(home)
			return err
		},
	}
	root.PersistentFlags().BoolVar(&c.json, "json", false, "print the result as JSON")
	root.PersistentFlags().BoolVarP(&c.yes, "yes", "y", false, "ask for no confirmation")
	for _, group := range []cobra.Group{
		{ID: groupMemories, Title: "Memories:"}, {ID: groupAgents, Title: "Agents:"}, {ID: groupSpaces, Title: "Shared spaces:"},
		{ID: groupData, Title: "Data and keys:"}, {ID: groupVault, Title: "The vault:"},
	} {
		root.AddGroup(&group)
		for _, newCommand := range commands[group.ID] {
			cmd := newCommand(c)
			cmd.GroupID = group.ID
			root.AddCommand(cmd)
		}
	}
	return root
}

// noSubcommand refuses a word that names no sub-command, and suggests one.
func noSubcommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	cmd.SuggestionsMinimumDistance = 2
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("unknown command %q; did you mean %q?", args[0], near[0])
	}
	return fmt.Errorf("unknown command %q", args[0])
}

// parent makes a command that only holds others.
func parent(use, short string, children ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: use, Short: short, Args: noSubcommand, RunE: func(cmd *cobra.Command, _ []string) error {
		return misuse("%s needs a sub-command", cmd.Name())
	}}
	cmd.AddCommand(children...)
	return cmd
}

// needs demands between least and most arguments; most is -1 for any number.
func needs(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return fmt.Errorf("an argument is missing: %s", cmd.UseLine())
		case most >= 0 && len(args) > most:
			return fmt.Errorf("%q is one argument too many: %s", args[most], cmd.UseLine())
		}
		return nil
	}
}
