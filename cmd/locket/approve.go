package main

import (
	"github.com/spf13/cobra"

	"locket/localapi/owner"
	"locket/vault"
	"locket/vault/access"
)

func init() { register(groupAgents, approveCommand) }

func approveCommand(c *cli) *cobra.Command {
	var scopes access.Scopes
	var in vault.Approval
	cmd := &cobra.Command{
		Use:   "approve ID",
		Short: "Grant a request, or a part of it",
		Long: `Grant a request, named by its id or its code. With no --scope you give all that
it asks for but health, finance and location. A --scope is taken literally.`,
		Example: "  locket approve BCDF-GHJK\n  locket approve ID --scope memory:read:health --for 30d",
		Args:    needs(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			in.ID, in.Scopes = args[0], given(cmd, "scope", scopes)
			return show(c, owner.Approve, in, c.printAgent)
		},
	}
	addScopes(cmd.Flags(), &scopes, "give only this scope; repeat for more")
	addTerm(cmd.Flags(), &in.For)
	return cmd
}
