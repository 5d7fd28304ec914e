package mcp

import "locket/vault"

var spaceArgument = optional("space", text("The path of a shared space, such as acme/platform. Leave it out for the person's own memory."))

// hasSpace reports whether the caller can reach any space.
func hasSpace(*vault.Vault, vault.Caller) bool { return false }

// spaceTools are shown only to an agent that has a space.
func spaceTools() []tool { return nil }
