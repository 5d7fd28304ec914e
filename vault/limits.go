package vault

import "time"

// Limits on what a caller sends. Each is refused by name; nothing is cut.
const (
	MaxContent   = 64 << 10
	MaxBatch     = 1000
	MaxBody      = 4 << 20
	MaxQuery     = 4 << 10
	MaxPage      = 100
	MaxOwnerPage = 1000
	DefaultPage  = 10
	MaxTags      = 64
	MaxLabel     = 256 // a tag, key, kind or thread
	MaxName      = 100
	MaxReason    = 1000
	MaxURL       = 2000
	MaxWaiting   = 20
)

// Limits on how often, and for how long.
const (
	agentRate     = 5000
	strangerRate  = 20
	strangerBurst = 100

	requestLife      = 10 * time.Minute
	registrationLife = 24 * time.Hour
	maxRegistrations = 1000
	receiptLife      = 24 * time.Hour
)

// within refuses a text that is longer than its limit.
func within(name, text string, limit int) error {
	if len(text) > limit {
		return Errorf(TooLarge, "%s is %d bytes long; the limit is %d", name, len(text), limit)
	}
	return nil
}

// firstError returns the first failure of several checks.
func firstError(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// pageSize checks a limit, where zero asks for the default.
func (tx *txn) pageSize(limit int) (int, error) {
	most := MaxPage
	if tx.owner {
		most = MaxOwnerPage
	}
	switch {
	case limit == 0:
		return DefaultPage, nil
	case limit < 0 || limit > most:
		return 0, Errorf(BadRequest, "limit is %d; a page holds 1 to %d, and next_cursor leads to the next", limit, most)
	}
	return limit, nil
}
