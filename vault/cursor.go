package vault

import "strconv"

// A page ends at a place in the order of writing, or after a number of results.
// The first must be hidden, as a caller could count unreadable memories by it.
// The second must not be hidden in the same way: the caller knows that number,
// and would learn a place from two cursors that are equal.

var errCursor = Errorf(BadRequest, "the cursor is not one of this list's; pass next_cursor as it came, or none for the first page")

// cursor names a place in the order of writing.
func (tx *txn) cursor(seq uint64) string { return tx.cursorKey.Veil(seq) }

// position reads a cursor; the empty one is zero.
func (tx *txn) position(cursor string) (uint64, error) {
	seq, ok := tx.cursorKey.Unveil(cursor)
	if !ok && cursor != "" {
		return 0, errCursor
	}
	return seq, nil
}

// skipCursor names the place after n results.
func skipCursor(n int) string { return strconv.Itoa(n) }

// skipped reads a skipCursor; the empty one is zero.
func skipped(cursor string) (int, error) {
	n, err := strconv.ParseUint(cursor, 10, 31)
	if err != nil && cursor != "" {
		return 0, errCursor
	}
	return int(n), nil
}
