package main

import (
	"errors"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"locket/vault"
	"locket/vault/access"
)

// scopesFlag collects repeated --scope flags.
type scopesFlag struct{ scopes *access.Scopes }

func addScopes(flags *pflag.FlagSet, scopes *access.Scopes, usage string) {
	*scopes = access.Scopes{}
	flags.Var(scopesFlag{scopes}, "scope", usage)
}

func (f scopesFlag) Type() string   { return "scope" }
func (f scopesFlag) String() string { return f.scopes.String() }

func (f scopesFlag) Set(text string) (err error) {
	*f.scopes, err = access.ParseScopes(f.scopes.String(), text)
	return err
}

// termFlag is how long a grant lasts.
type termFlag struct{ term *string }

func addTerm(flags *pflag.FlagSet, term *string) {
	flags.Var(termFlag{term}, "for", "how long it lasts: 1h, 30d, 1y or forever (default 365d)")
}

func (f termFlag) Type() string   { return "duration" }
func (f termFlag) String() string { return *f.term }

func (f termFlag) Set(text string) error {
	*f.term = text
	_, err := access.Expiry(text, time.Now())
	return err
}

// timeFlag is a moment: a time, a local date, or a duration from now.
type timeFlag struct {
	at       *time.Time
	future   bool // a duration counts forward, not back
	endOfDay bool // a date means its last moment, not its first
}

func (f timeFlag) Type() string { return "time" }

func (f timeFlag) String() string {
	if f.at.IsZero() {
		return ""
	}
	return f.at.Format(time.RFC3339)
}

func (f timeFlag) Set(text string) error {
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", time.DateTime, "2006-01-02 15:04", time.DateOnly} {
		if t, err := time.ParseInLocation(layout, text, time.Local); err == nil {
			if *f.at = t; f.endOfDay && layout == time.DateOnly {
				*f.at = t.AddDate(0, 0, 1).Add(-time.Nanosecond)
			}
			return nil
		}
	}
	d, err := access.ParseDuration(text)
	if err != nil {
		return errors.New("write a time as 2027-03-10, as 2027-03-10T09:30:00Z, or as a duration such as 2h or 30d")
	}
	if !f.future {
		d = -d
	}
	*f.at = time.Now().Add(d)
	return nil
}

// addFilter adds the flags that recall and list share.
func addFilter(flags *pflag.FlagSet, f *vault.Filter) {
	flags.StringVarP(&f.Category, "category", "c", "", "only this category, or a wildcard such as 'note.*'")
	flags.StringArrayVar(&f.Tags, "tag", nil, "only memories with this tag; repeat for more")
	flags.StringVar(&f.Thread, "thread", "", "only the lines of this thread")
	flags.Var(timeFlag{at: &f.Since}, "since", "only what occurred from then on: a date, a time, or a duration such as 7d")
	flags.Var(timeFlag{at: &f.Until, endOfDay: true}, "until", "only what occurred until then")
	flags.StringVar(&f.Space, "space", "", "look in this shared space, not in personal memory")
}

// checkLimit refuses a negative --limit.
func checkLimit(limit int) error {
	if limit < 0 {
		return misuse("--limit cannot be negative")
	}
	return nil
}

// given returns a flag's value if the user set it, else nil.
func given[T any](cmd *cobra.Command, flag string, value T) *T {
	if !cmd.Flags().Changed(flag) {
		return nil
	}
	return &value
}
