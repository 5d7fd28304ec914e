package main

import (
	"github.com/spf13/cobra"

	"locket/localapi/owner"
	"locket/vault"
)

func init() { register(groupMemories, unretireCommand) }

func unretireCommand(c *cli) *cobra.Command {
	var in vault.Restoration
	cmd := &cobra.Command{
		Use:     "unretire ID...",
		Short:   "Bring back retired memories, or an earlier version of one",
		Example: "  locket list --retired\n  locket unretire ID\n  locket unretire ID --version 1",
		Args:    needs(1, -1),
		RunE: func(_ *cobra.Command, ids []string) error {
			in.IDs = ids
			return show(c, owner.Restore, in, func(out vault.Refs) { c.printf("Brought back %s.", memories(len(out.IDs))) })
		},
	}
	cmd.Flags().IntVar(&in.Version, "version", 0, "go back to this version, as history numbers them")
	return cmd
}
