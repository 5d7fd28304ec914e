package main

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"strings"

	"golang.org/x/term"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"locket/vault"
)

const passphraseFileVar = "LOCKET_PASSPHRASE_FILE"

var errNotConfirmed = errors.New("not confirmed; nothing was changed")

func onTerminal() bool { return term.IsTerminal(int(os.Stdin.Fd())) }

// passphrase gets the owner's passphrase from its file or the terminal.
func (c *cli) passphrase() (string, error) {
	return c.secret("Passphrase", os.Getenv(passphraseFileVar), passphraseFileVar)
}

// secret reads a secret from file if one is named, else from the terminal.
// source is how the user would name the file.
func (c *cli) secret(prompt, file, source string) (string, error) {
	protectMemory()
	if file != "" {
		return readSecret(file, source)
	}
	if !onTerminal() {
		return "", fmt.Errorf("this needs the %s, and there is no terminal to ask on; run it in one, or set %s", strings.ToLower(prompt), source)
	}
	state, err := term.GetState(int(os.Stdin.Fd()))
	if err != nil {
		return "", err
	}
	_, _ = fmt.Fprint(c.stderr, prompt+": ")
	secret, err := c.interruptible(func() (string, error) {
		typed, err := term.ReadPassword(int(os.Stdin.Fd()))
		return string(typed), err
	})
	c.notef("")
	return secret, errors.Join(err, term.Restore(int(os.Stdin.Fd()), state))
}

// newPassphrase is secret for a passphrase to be set: a terminal asks twice.
func (c *cli) newPassphrase(file, source string) (string, error) {
	passphrase, err := c.secret("New passphrase", file, source)
	if err == nil {
		err = vault.CheckNewPassphrase(passphrase)
	}
	if err != nil || file != "" {
		return passphrase, err
	}
	again, err := c.secret("The same again", "", source)
	if err == nil && again != passphrase {
		err = errors.New("the two passphrases differ; nothing was changed")
	}
	return passphrase, err
}

// decodeText reads text as an editor or a shell may have saved it: a byte-order
// mark names the encoding, and closing line breaks are not part of it.
func decodeText(data []byte) (string, error) {
	data, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	return strings.TrimRight(string(data), "\r\n"), err
}

func readSecret(file, source string) (string, error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return "", fmt.Errorf("cannot read the file that %s names: %w", source, err)
	}
	secret, err := decodeText(data)
	if err != nil || secret == "" {
		return "", fmt.Errorf("%s, which %s names, is empty or not text", file, source)
	}
	return secret, nil
}

// ask reads a line from the terminal.
func (c *cli) ask(prompt string) (string, error) {
	if !onTerminal() {
		return "", errors.New("this needs a confirmation, and there is no terminal to ask on; pass --yes")
	}
	_, _ = fmt.Fprint(c.stderr, prompt+" ")
	line, err := c.interruptible(func() (string, error) { return bufio.NewReader(os.Stdin).ReadString('\n') })
	return strings.TrimSpace(line), err
}

// confirm fails unless the owner says yes, or passed --yes.
func (c *cli) confirm(question string) error {
	if c.yes {
		return nil
	}
	answer, err := c.ask(question + " [y/N]")
	if err == nil && !strings.EqualFold(answer, "y") && !strings.EqualFold(answer, "yes") {
		return errNotConfirmed
	}
	return err
}

// interruptible lets Ctrl-C end a read of the terminal.
func (c *cli) interruptible(read func() (string, error)) (string, error) {
	var text string
	done := make(chan error, 1)
	go func() {
		var err error
		text, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return text, err
	case <-c.ctx.Done():
		return "", c.ctx.Err()
	}
}
