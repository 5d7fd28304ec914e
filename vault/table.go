package vault

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"locket/crypto"
	"locket/vault/store"
)

// table is a named set of values, each under a key, held in memory and sealed
// in the store as JSON. Keys are sealed with their values and rows are filed
// under random ids, so a key may be any text.
//
// A value that get returns shares its slices and maps with the table: copy
// them before a change, or a rollback could not take it back.
type table[T any] struct {
	name string
	// lookups lists the other keys by which find reaches a value. It may be nil.
	lookups func(T) []string
}

// row is a value of a table, in memory.
type row struct {
	id      string
	order   uint64
	value   any
	lookups []string
}

// storedRow is a row in the store.
type storedRow struct {
	Table string          `json:"table"`
	Key   string          `json:"key"`
	Order uint64          `json:"order"`
	Value json.RawMessage `json:"value"`
}

// decoders reads each table's rows by the table's name.
var decoders = map[string]func(json.RawMessage) (row, error){}

func newTable[T any](name string, lookups func(T) []string) table[T] {
	t := table[T]{name: name, lookups: lookups}
	decoders[name] = func(raw json.RawMessage) (row, error) {
		var value T
		err := json.Unmarshal(raw, &value)
		return t.row(value), err
	}
	return t
}

func (t table[T]) row(value T) row {
	r := row{value: value}
	if t.lookups != nil {
		r.lookups = t.lookups(value)
	}
	return r
}

func (t table[T]) get(tx *txn, key string) (T, bool) {
	r, ok := tx.tables[t.name].byKey[key]
	value, _ := r.value.(T)
	return value, ok
}

func (t table[T]) count(tx *txn) int { return len(tx.tables[t.name].byKey) }

// edits differs after any change of the table, so that a cache can tell it is stale.
func (t table[T]) edits(tx *txn) uint64 { return tx.tables[t.name].edits }

// countOf is the number of values that find would return.
func (t table[T]) countOf(tx *txn, lookup string) int { return len(tx.tables[t.name].byLookup[lookup]) }

// all returns the values, in the order in which their keys were first put.
func (t table[T]) all(tx *txn) []T {
	rows := tx.tables[t.name]
	return valuesOf[T](rows, rows.byKey)
}

// find returns the values that have a lookup, in the order of all.
func (t table[T]) find(tx *txn, lookup string) []T {
	rows := tx.tables[t.name]
	return valuesOf[T](rows, rows.byLookup[lookup])
}

func valuesOf[T, V any](rows *rows, keys map[string]V) []T {
	found := make([]row, 0, len(keys))
	for key := range keys {
		found = append(found, rows.byKey[key])
	}
	slices.SortFunc(found, func(a, b row) int { return cmp.Compare(a.order, b.order) })
	values := make([]T, len(found))
	for i, r := range found {
		values[i], _ = r.value.(T)
	}
	return values
}

func (t table[T]) put(tx *txn, key string, value T) {
	rows := tx.tables[t.name]
	old, next := rows.byKey[key], t.row(value)
	if next.id, next.order = old.id, old.order; old.id == "" {
		next.id, next.order = crypto.NewID(), rows.last+1
	}
	sealed := mustJSON(storedRow{Table: t.name, Key: key, Order: next.order, Value: mustJSON(value)})
	tx.stage(store.Row, next.id, sealed, func() { rows.set(key, old) })
	rows.set(key, next)
}

func (t table[T]) delete(tx *txn, key string) {
	rows := tx.tables[t.name]
	if old, ok := rows.byKey[key]; ok {
		tx.stage(store.Row, old.id, nil, func() { rows.set(key, old) })
		rows.set(key, row{})
	}
}

// deleteWhere removes the values for which gone is true.
func (t table[T]) deleteWhere(tx *txn, gone func(T) bool) {
	for key, r := range tx.tables[t.name].byKey {
		if value, _ := r.value.(T); gone(value) {
			t.delete(tx, key)
		}
	}
}

// mustJSON encodes a value of one of our own types, which cannot fail.
func mustJSON(value any) []byte {
	data, err := json.Marshal(value)
	if err != nil {
		panic(fmt.Sprintf("vault: encoding %T: %v", value, err))
	}
	return data
}

// rows is one table's content.
type rows struct {
	byKey    map[string]row
	byLookup map[string]map[string]struct{}
	last     uint64
	edits    uint64 // moves on with each change and each rollback
}

// set files a row under key; the zero row removes the key.
func (rs *rows) set(key string, r row) {
	rs.edits++
	for _, lookup := range rs.byKey[key].lookups {
		if delete(rs.byLookup[lookup], key); len(rs.byLookup[lookup]) == 0 {
			delete(rs.byLookup, lookup)
		}
	}
	if r.id == "" {
		delete(rs.byKey, key)
		return
	}
	rs.byKey[key], rs.last = r, max(rs.last, r.order)
	for _, lookup := range r.lookups {
		if rs.byLookup[lookup] == nil {
			rs.byLookup[lookup] = map[string]struct{}{}
		}
		rs.byLookup[lookup][key] = struct{}{}
	}
}

// loadTables reads every table from the store.
func loadTables(st *store.Store) (map[string]*rows, error) {
	tables := map[string]*rows{}
	for name := range decoders {
		tables[name] = &rows{byKey: map[string]row{}, byLookup: map[string]map[string]struct{}{}}
	}
	return tables, st.Scan(store.Row, store.Range{}, func(id string, value []byte) (bool, error) {
		var stored storedRow
		if err := json.Unmarshal(value, &stored); err != nil {
			return false, unreadable("row", id, err)
		}
		decode, known := decoders[stored.Table]
		if !known {
			return true, nil // a later version's; it stays in the store
		}
		r, err := decode(stored.Value)
		if err != nil {
			return false, unreadable("row", id, err)
		}
		r.id, r.order = id, stored.Order
		tables[stored.Table].set(stored.Key, r)
		return true, nil
	})
}

func unreadable(what, id string, cause error) error {
	return fmt.Errorf("%w: %s %s cannot be read (%w); run `locket check`", store.ErrDamaged, what, id, cause)
}
