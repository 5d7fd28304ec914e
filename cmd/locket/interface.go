package main

// openInterface is the command without a name.
func (c *cli) openInterface() error { return c.printStatus(c.client.Status(c.ctx)) }
