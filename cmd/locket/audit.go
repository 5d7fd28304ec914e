package main

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"locket/localapi/owner"
	"locket/vault"
	"locket/vault/audit"
)

const defaultAuditLimit = 100

func init() { register(groupAgents, auditCommand) }

func auditCommand(c *cli) *cobra.Command {
	var f audit.Filter
	cmd := &cobra.Command{
		Use:     "audit",
		Short:   "Show who did what, and which memories went out",
		Long:    "Show the newest entries of the audit log, the last at the bottom.",
		Example: "  locket audit --agent notes-bot --limit 20\n  locket audit --refused --since 24h\n  locket audit verify",
		Args:    noSubcommand,
		RunE: func(*cobra.Command, []string) error {
			if err := checkLimit(f.Limit); err != nil {
				return err
			}
			entries, err := c.auditEntries(f)
			if err != nil {
				return err
			}
			return c.print(entries, func() {
				c.table("No entry matches.", []string{"TIME", "AGENT", "ACTION", "RESULT", "MEMORIES", "DETAIL"}, rowsOf(entries, auditRow))
			})
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.Agent, "agent", "", `only this agent's calls, or "owner"`)
	flags.StringVar(&f.Action, "action", "", "only this action, such as recall or remember")
	flags.StringVarP(&f.Category, "category", "c", "", "only calls that touched this category")
	flags.StringVar(&f.MemoryID, "memory", "", "only calls that touched the memory with this `id`")
	flags.BoolVar(&f.Refused, "refused", false, "only refusals")
	flags.Var(timeFlag{at: &f.Since}, "since", "only from then on: a date, a time, or a duration such as 24h")
	flags.Var(timeFlag{at: &f.Until, endOfDay: true}, "until", "only until then")
	flags.IntVarP(&f.Limit, "limit", "n", defaultAuditLimit, "the most entries to print; 0 for all")
	cmd.AddCommand(&cobra.Command{
		Use:     "verify",
		Short:   "Check that no entry was changed or lost",
		Example: "  locket audit verify",
		Args:    needs(0, 0),
		RunE: func(*cobra.Command, []string) error {
			return show(c, owner.VerifyAudit, vault.Nothing{}, func(r audit.Report) { c.printf("The audit log is whole: %d entries.", r.Entries) })
		},
	}, pruneCommand(c))
	return cmd
}

func pruneCommand(c *cli) *cobra.Command {
	var in vault.Pruning
	cmd := &cobra.Command{
		Use:     "prune --before TIME",
		Short:   "Delete old entries; the rest still verifies",
		Example: "  locket audit prune --before 365d\n  locket audit prune --before 2027-01-01",
		Args:    needs(0, 0),
		RunE: func(*cobra.Command, []string) error {
			if err := c.signIn(); err != nil {
				return err
			}
			if err := c.confirm("Delete for good the audit entries from before " + when(in.Before) + "?"); err != nil {
				return err
			}
			return show(c, owner.PruneAudit, in, func(r vault.Pruned) { c.printf("Pruned %s.", count(r.Pruned, "entry", "entries")) })
		},
	}
	cmd.Flags().Var(timeFlag{at: &in.Before}, "before", "a date, a time, or an age such as 90d")
	_ = cmd.MarkFlagRequired("before")
	return cmd
}

// auditEntries returns the newest entries that f takes, oldest first. A zero
// limit means all.
func (c *cli) auditEntries(f audit.Filter) ([]audit.Entry, error) {
	want, entries := f.Limit, []audit.Entry{}
	for more := true; more; more = f.Before != 0 && (want == 0 || len(entries) < want) {
		if f.Limit = vault.MaxOwnerPage; want > 0 {
			f.Limit = min(f.Limit, want-len(entries))
		}
		page, err := call(c, owner.Audit, f)
		if err != nil {
			return nil, err
		}
		entries, f.Before = append(entries, page.Entries...), page.Next
	}
	slices.Reverse(entries)
	return entries, nil
}

func auditRow(e audit.Entry) []string {
	result, touched := "ok", ""
	if !e.Allowed {
		result = "REFUSED"
	}
	if len(e.MemoryIDs) > 0 {
		touched = strconv.Itoa(len(e.MemoryIDs))
	}
	var detail []string
	if e.Asked != "" {
		detail = append(detail, `"`+e.Asked+`"`)
	}
	if where := strings.TrimSpace(e.Space + " " + strings.Join(e.Categories, ", ")); where != "" {
		detail = append(detail, "in "+where)
	}
	if e.Outcome != "" {
		if len(detail) > 0 {
			detail = append(detail, "-")
		}
		detail = append(detail, e.Outcome)
	}
	return []string{e.Time.Local().Format(time.DateTime), e.Agent, string(e.Action), result, touched, strings.Join(detail, " ")}
}
