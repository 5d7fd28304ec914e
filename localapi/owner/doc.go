// Package owner is the owner's side of the vault process: the routes on its Unix
// socket, and the client by which the commands and the interface call them.
//
// Each vault operation is declared once, as an Op, which is both its route and
// its typed call. The socket's protocol is private, and may change with any
// version. The package imports the vault and wire.
package owner
