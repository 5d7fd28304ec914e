package access

import (
	"encoding/json"
	"fmt"
	"iter"
	"math/bits"
	"slices"
	"strings"
)

// Resource is a kind of thing that a permission guards.
type Resource uint8

// The eleven resources. ResSpaces is written "scopes", as in Postbrain.
const (
	ResMemories Resource = iota
	ResKnowledge
	ResCollections
	ResSkills
	ResSessions
	ResGraph
	ResPromotions
	ResSpaces
	ResPrincipals
	ResTokens
	ResSharing
)

var resourceNames = []string{
	"memories", "knowledge", "collections", "skills", "sessions", "graph", "promotions",
	"scopes", "principals", "tokens", "sharing",
}

// Verb is the operation half of a permission.
type Verb uint8

// The four operations.
const (
	VerbRead Verb = iota
	VerbWrite
	VerbEdit
	VerbDelete
	verbCount
)

var verbNames = []string{"read", "write", "edit", "delete"}

// Permissions is a set of resource:operation pairs. It is stored by name, so
// the order of the bits may change.
type Permissions uint64

// To returns the one permission to apply verb to r.
func (r Resource) To(verb Verb) Permissions { return 1 << (uint(r)*uint(verbCount) + uint(verb)) }

func (r Resource) String() string { return resourceNames[r] }

// Each row is a resource's valid operations, a member's, and what admin and owner add.
var roleTable = [...][4]string{
	ResMemories:    {"rwed", "rw", "ed", ""},
	ResKnowledge:   {"rwed", "rw", "e", "d"},
	ResCollections: {"rwed", "rw", "e", "d"},
	ResSkills:      {"rwed", "rw", "e", "d"},
	ResSessions:    {"rw", "w", "", ""},
	ResGraph:       {"r", "r", "", ""},
	ResPromotions:  {"rwed", "rw", "e", "d"},
	ResSpaces:      {"rwed", "r", "we", "d"},
	ResPrincipals:  {"rwed", "r", "e", "d"},
	ResTokens:      {"rwed", "r", "e", "d"},
	ResSharing:     {"rwd", "r", "w", "d"},
}

var (
	// AllPermissions is what owning a space gives.
	AllPermissions = roleColumn(0)

	memberPermissions = roleColumn(1)
	adminPermissions  = memberPermissions | roleColumn(2)
	ownerPermissions  = adminPermissions | roleColumn(3)
	readPermissions   = VerbRead.Everywhere()
)

// contentPermissions are those on what members write, which flags narrow; the
// rest administer the space.
const contentPermissions Permissions = 1<<(uint(ResSpaces)*uint(verbCount)) - 1

func roleColumn(column int) (set Permissions) {
	for resource, row := range roleTable {
		for _, letter := range row[column] {
			set |= Resource(resource).To(Verb(strings.IndexRune("rwed", letter)))
		}
	}
	return set
}

// Everywhere expands a shorthand: the operation on each resource that has it.
func (v Verb) Everywhere() (set Permissions) {
	for resource := range roleTable {
		set |= Resource(resource).To(v)
	}
	return set & AllPermissions
}

// ParsePermissions reads keys such as "memories:read", the shorthands "read",
// "write", "edit" and "delete", "memories:*" and "all". A key may be a list
// with commas.
func ParsePermissions(keys ...string) (set Permissions, err error) {
	for _, list := range keys {
		for key := range strings.SplitSeq(list, ",") {
			one, err := parsePermission(strings.ToLower(strings.TrimSpace(key)))
			if err != nil {
				return 0, err
			}
			set |= one
		}
	}
	return set, nil
}

func parsePermission(key string) (Permissions, error) {
	if key == "all" || key == "*" {
		return AllPermissions, nil
	}
	if verb := slices.Index(verbNames, key); verb >= 0 {
		return Verb(verb).Everywhere(), nil
	}
	name, operation, _ := strings.Cut(key, ":")
	if name == "spaces" {
		name = ResSpaces.String()
	}
	resource := slices.Index(resourceNames, name)
	if resource < 0 {
		return 0, fmt.Errorf("%.60q is not a permission; write read, write, edit, delete, or RESOURCE:OPERATION with one of: %s",
			key, strings.Join(resourceNames, ", "))
	}
	valid := AllPermissions & (Resource(resource).To(VerbRead) * (1<<verbCount - 1))
	if operation == "*" {
		return valid, nil
	}
	if verb := slices.Index(verbNames, operation); verb >= 0 && valid.Has(Resource(resource).To(Verb(verb))) {
		return Resource(resource).To(Verb(verb)), nil
	}
	return 0, fmt.Errorf("%.60q is not a permission (%s has: %s)", key, name, strings.Join(valid.Keys(), ", "))
}

// Has reports whether p holds all of q.
func (p Permissions) Has(q Permissions) bool { return p&q == q }

// WritesContent reports whether p is only writes of what members publish, which flags narrow.
func (p Permissions) WritesContent() bool {
	return (contentPermissions & VerbWrite.Everywhere()).Has(p)
}

// Each yields the permissions of p one at a time.
func (p Permissions) Each() iter.Seq[Permissions] {
	return func(yield func(Permissions) bool) {
		for rest := p; rest != 0 && yield(rest&-rest); {
			rest &= rest - 1
		}
	}
}

// Keys returns the resource:operation key of each permission.
func (p Permissions) Keys() []string {
	keys := []string{}
	for one := range p.Each() {
		bit := bits.TrailingZeros64(uint64(one))
		keys = append(keys, resourceNames[bit/int(verbCount)]+":"+verbNames[bit%int(verbCount)])
	}
	return keys
}

// String lists p briefly, with a shorthand wherever p holds all that it stands for.
func (p Permissions) String() string {
	switch p {
	case 0:
		return "nothing"
	case AllPermissions:
		return "all"
	}
	var words []string
	for verb, name := range verbNames {
		if all := Verb(verb).Everywhere(); p.Has(all) {
			words = append(words, name)
			p &^= all
		}
	}
	return strings.Join(append(words, p.Keys()...), ", ")
}

// Compact lists p with one word a resource, such as "memories:rw graph:r".
func (p Permissions) Compact() string {
	if p == 0 || p == AllPermissions {
		return p.String()
	}
	var words []string
	for resource, name := range resourceNames {
		var letters []byte
		for verb := range verbCount {
			if p.Has(Resource(resource).To(verb)) {
				letters = append(letters, verbNames[verb][0])
			}
		}
		if letters != nil {
			words = append(words, name+":"+string(letters))
		}
	}
	return strings.Join(words, " ")
}

// MarshalJSON writes the list of keys.
func (p Permissions) MarshalJSON() ([]byte, error) { return json.Marshal(p.Keys()) }

// UnmarshalJSON reads a list of what ParsePermissions accepts.
func (p *Permissions) UnmarshalJSON(data []byte) (err error) {
	var keys []string
	if err := json.Unmarshal(data, &keys); err != nil {
		return fmt.Errorf(`permissions are a list such as ["memories:read"]: %w`, err)
	}
	*p, err = ParsePermissions(keys...)
	return err
}
