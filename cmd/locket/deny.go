package main

import (
	"github.com/spf13/cobra"

	"locket/localapi/owner"
	"locket/vault"
)

func init() { register(groupAgents, denyCommand) }

func denyCommand(c *cli) *cobra.Command {
	return &cobra.Command{
		Use:     "deny ID",
		Short:   "Turn a request down",
		Example: "  locket deny BCDF-GHJK",
		Args:    needs(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			return show(c, owner.Deny, vault.Ref{ID: args[0]}, func(r vault.Request) { c.printf("Denied the request of %s.", r.Agent) })
		},
	}
}
