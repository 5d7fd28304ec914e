package main

import (
	"github.com/spf13/cobra"

	"locket/localapi/owner"
	"locket/vault"
)

func init() { register(groupMemories, decisionsCommand) }

func decisionsCommand(c *cli) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "decisions",
		Short:   "List the conflicts that the vault settled by itself",
		Example: "  locket decisions\n  locket decisions undo ID",
		Args:    noSubcommand,
		RunE: func(*cobra.Command, []string) error {
			list, err := callAll(c, owner.Decisions)
			if err != nil {
				return err
			}
			return c.print(list, func() {
				for _, d := range list {
					c.printf("%s  %s  %s", d.ID, when(d.Time), d.Reason)
					c.printSide("kept   ", d.Winner)
					c.printSide("retired", d.Loser)
				}
				if len(list) == 0 {
					c.notef("The vault has settled no conflict by itself.")
				}
			})
		},
	}
	cmd.AddCommand(&cobra.Command{
		Use:     "undo ID",
		Short:   "Bring back the memory that lost, and make the conflict a question",
		Example: "  locket decisions undo ID",
		Args:    needs(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			return show(c, owner.Undo, vault.Ref{ID: args[0]}, func(m vault.Memory) {
				c.printf("Brought back: %s", m.Content)
				if m.Disputed {
					c.notef("The conflict now waits in `locket questions`.")
				}
			})
		},
	})
	return cmd
}
