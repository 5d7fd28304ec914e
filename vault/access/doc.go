// Package access holds the rules of who may do what: categories, scopes and
// grants for personal memory, and permissions, roles and flags for spaces.
//
// Everything here is a pure function over values. The package does no I/O and
// imports nothing else of Locket's.
package access
