//go:build !amd64

package search

var compareSigns, dot = portableCompare, portableDot
