package main

import (
	"github.com/spf13/cobra"

	"locket/localapi/clients"
	"locket/localapi/owner"
	"locket/vault"
)

func init() { register(groupMemories, forgetCommand) }

func forgetCommand(c *cli) *cobra.Command {
	return &cobra.Command{
		Use:   "forget ID...",
		Short: "Erase memories for good",
		Long: `Erase memories and their history for good. The files hold no trace of them
after the next compact, lock or stop. To keep a way back, use retire.

With LOCKET_TOKEN set, the agent only retires them.`,
		Example: "  locket forget ID --yes",
		Args:    needs(1, -1),
		RunE: func(_ *cobra.Command, ids []string) error {
			erasing := agentToken() == ""
			if erasing && onTerminal() {
				if err := c.confirm("Erase " + memories(len(ids)) + " for good?"); err != nil {
					return err
				}
			}
			out, err := callAs(c, owner.Forget, clients.Client.Forget, vault.Refs{IDs: ids})
			if err != nil {
				return err
			}
			return c.print(out, func() {
				if erasing {
					c.printf("Erased %s.", memories(len(out.IDs)))
				} else {
					c.printf("Forgot %s.", memories(len(out.IDs)))
				}
			})
		},
	}
}
