//go:build !linux && !darwin

package main

// keepFilesPrivate has nothing to do: files take the access list of the user's folder.
func keepFilesPrivate() {}

// protectMemory has nothing to do: the OS lets a user's programs read each other.
func protectMemory() {}
