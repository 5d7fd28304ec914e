package main

import (
	"github.com/spf13/cobra"

	"locket/localapi/owner"
	"locket/vault"
)

func init() { register(groupAgents, revokeCommand) }

func revokeCommand(c *cli) *cobra.Command {
	return &cobra.Command{
		Use:     "revoke NAME",
		Short:   "End an agent's access at once",
		Long:    "End an agent's access at once, on every protocol and token. What it wrote stays;\n`locket retire --agent NAME` takes that back.",
		Example: "  locket revoke notes-bot",
		Args:    needs(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			return show(c, owner.Revoke, vault.AgentRef{Agent: args[0]}, func(out vault.Revoked) {
				for _, name := range out.Revoked {
					c.printf("Revoked %s.", name)
				}
			})
		},
	}
}
