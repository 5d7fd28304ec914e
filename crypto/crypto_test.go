package crypto

import (
	"bytes"
	"errors"
	"regexp"
	"strings"
	"testing"
)

func TestSealedDataOpensOnlyUnchangedWithItsKeyAndBinding(t *testing.T) {
	key, plain, bound := NewKey(), []byte("allergic to penicillin"), []byte("m1")
	sealed := key.Seal(plain, bound)
	if got, err := key.Open(sealed, bound); err != nil || !bytes.Equal(got, plain) {
		t.Fatalf("Open = %q, %v", got, err)
	}
	if bytes.Equal(sealed, key.Seal(plain, bound)) || len(sealed) != len(plain)+Overhead {
		t.Error("sealing repeats its nonce or has another overhead")
	}
	refuse := func(what string, key Key, sealed, bound []byte) {
		if _, err := key.Open(sealed, bound); !errors.Is(err, ErrOpen) {
			t.Errorf("%s: %v", what, err)
		}
	}
	refuse("another key", NewKey(), sealed, bound)
	refuse("a derived key", key.Derive("x"), sealed, bound)
	refuse("another binding", key, sealed, []byte("m2"))
	for i := range sealed {
		flipped := bytes.Clone(sealed)
		flipped[i] ^= 1
		refuse("a flipped bit", key, flipped, bound)
		refuse("a cut", key, sealed[:i], bound)
	}
}

func TestCursor(t *testing.T) {
	key := NewKey()
	for _, n := range []uint64{0, 1, 1<<64 - 1} {
		if got, ok := key.Unveil(key.Veil(n)); !ok || got != n {
			t.Errorf("%d comes back as %d, %v", n, got, ok)
		}
	}
	for _, bad := range []string{"", "7", "not base64!", NewKey().Veil(7), key.Veil(7) + "AA"} {
		if _, ok := key.Unveil(bad); ok {
			t.Errorf("%q is accepted", bad)
		}
	}
}

func TestPassphraseKeyIgnoresUnicodeComposition(t *testing.T) {
	kdf := NewKDF()
	composed, err := kdf.Key("caf\u00e9")
	decomposed, _ := kdf.Key("cafe\u0301")
	salted, _ := NewKDF().Key("caf\u00e9")
	if err != nil || composed != decomposed || composed == salted {
		t.Errorf("err %v, same when decomposed %v, same with another salt %v", err, composed == decomposed, composed == salted)
	}
}

func TestAbsurdParametersAreRefused(t *testing.T) {
	for name, spoil := range map[string]func(*KDF){
		"algorithm": func(p *KDF) { p.Algorithm = "md5" },
		"8 MiB":     func(p *KDF) { p.MemoryKiB = 8 << 10 },
		"1 TiB":     func(p *KDF) { p.MemoryKiB = 1 << 30 },
		"1 pass":    func(p *KDF) { p.Time = 1 },
		"endless":   func(p *KDF) { p.Time = 1 << 30 },
		"0 threads": func(p *KDF) { p.Threads = 0 },
		"no salt":   func(p *KDF) { p.Salt = nil },
	} {
		kdf := NewKDF()
		spoil(&kdf)
		if _, err := kdf.Key("x"); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}

func TestRecoveryKeyAsPeopleTypeIt(t *testing.T) {
	text, want := NewRecoveryKey()
	for _, typed := range []string{
		text, strings.ToLower(text), strings.ReplaceAll(text, "-", ""), "\ufeff" + text + "\r\n",
		strings.NewReplacer("-", " – ", "0", "o", "1", "l").Replace(text),
	} {
		if got, err := ParseRecoveryKey(typed); err != nil || got != want {
			t.Errorf("%q: %v", typed, err)
		}
	}
	for _, typed := range []string{"", text[:len(text)-1], text + "A", "U" + text[1:], "0000-0000-0000-0000-0000-0000-0000-0000"} {
		if _, err := ParseRecoveryKey(typed); !errors.Is(err, ErrRecoveryKeyTypo) {
			t.Errorf("%q: %v", typed, err)
		}
	}
}

func TestRandomNames(t *testing.T) {
	for shape, next := range map[string]func() string{
		`^[a-z2-7]{20}$`:    NewID,
		`^lk_[a-z2-7]{52}$`: func() string { return NewToken("lk_") },
		`^[BCDFGHJ-NP-TV-XZ]{4}-[BCDFGHJ-NP-TV-XZ]{4}$`: NewUserCode,
	} {
		if a, b := next(), next(); a == b || !regexp.MustCompile(shape).MatchString(a) {
			t.Errorf("%q and %q should differ and match %s", a, b, shape)
		}
	}
}

func TestHashToken(t *testing.T) {
	// The SHA-256 example of FIPS 180.
	if got := HashToken("abc"); !Equal(got, "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad") {
		t.Error(got)
	}
}

func TestPKCE(t *testing.T) {
	// The example of RFC 7636, appendix B.
	const verifier, challenge = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk", "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM"
	if !VerifyPKCE(challenge, verifier) || VerifyPKCE(challenge, challenge) || VerifyPKCE("", "") {
		t.Error("only the verifier should answer the challenge")
	}
}
