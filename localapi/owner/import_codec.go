package owner

import (
	"bytes"
	"encoding/gob"
	"errors"
	"io"
	"slices"

	"locket/vault"
	"locket/vault/exchange"
)

// An import travels as gob, since JSON would take longer to decode than the file
// took to read: first all but its rows, then their number, then the rows in parts.
// Gob copies one long list many times as it grows.
const rowsInPart = 4096

func encodeImport(in vault.Import) (io.Reader, error) {
	var body bytes.Buffer
	encoder, rows := gob.NewEncoder(&body), in.Rows
	in.Rows = nil
	err := errors.Join(encoder.Encode(in), encoder.Encode(len(rows)))
	for part := range slices.Chunk(rows, rowsInPart) {
		err = errors.Join(err, encoder.Encode(part))
	}
	return &body, err
}

func decodeImport(body io.Reader) (in vault.Import, err error) {
	var count int
	decoder := gob.NewDecoder(body)
	err = errors.Join(decoder.Decode(&in), decoder.Decode(&count))
	in.Rows = make([]exchange.Row, 0, min(max(count, 0), exchange.MaxRows))
	for err == nil && len(in.Rows) < count {
		var part []exchange.Row
		err = decoder.Decode(&part)
		in.Rows = append(in.Rows, part...)
	}
	return in, err
}
