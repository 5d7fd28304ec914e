// Package crypto owns Locket's keys, sealing and tokens. It only combines
// primitives of the standard library and x/crypto, has no options, and imports
// nothing of Locket's. docs/format.md fixes every byte that it produces.
package crypto

import (
	"crypto/aes"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"slices"

	"golang.org/x/crypto/chacha20poly1305"
)

// Overhead is how many bytes sealing adds: a nonce and a tag.
const Overhead = chacha20poly1305.NonceSizeX + chacha20poly1305.Overhead

// ErrOpen means that the key, the bound data or the sealed bytes are not the
// ones that were sealed. The three cannot be told apart.
var ErrOpen = errors.New("sealed data does not open")

// Key is a secret key. Use each for one purpose; Derive makes more.
type Key [32]byte

// NewKey returns a random key.
func NewKey() Key {
	var k Key
	fill(k[:])
	return k
}

// Derive returns an independent key for the named purpose.
func (k Key) Derive(purpose string) Key {
	return Key(k.MAC([]byte("locket/" + purpose)))
}

// MAC returns the HMAC-SHA256 of data.
func (k Key) MAC(data []byte) []byte {
	h := hmac.New(sha256.New, k[:])
	h.Write(data)
	return h.Sum(nil)
}

// Seal encrypts plain so that it opens only with the same key and bound data.
func (k Key) Seal(plain, bound []byte) []byte {
	return k.AppendSeal(nil, plain, bound)
}

// AppendSeal is Seal, appending to dst.
func (k Key) AppendSeal(dst, plain, bound []byte) []byte {
	start := len(dst)
	dst = slices.Grow(dst, len(plain)+Overhead)[:start+chacha20poly1305.NonceSizeX]
	fill(dst[start:])
	return must(chacha20poly1305.NewX(k[:])).Seal(dst, dst[start:], plain, bound)
}

// Open reverses Seal, or returns ErrOpen.
func (k Key) Open(sealed, bound []byte) ([]byte, error) {
	return k.AppendOpen([]byte{}, sealed, bound)
}

// AppendOpen is Open, appending to dst.
func (k Key) AppendOpen(dst, sealed, bound []byte) ([]byte, error) {
	if len(sealed) < Overhead {
		return nil, ErrOpen
	}
	nonce, box := sealed[:chacha20poly1305.NonceSizeX], sealed[chacha20poly1305.NonceSizeX:]
	plain, err := must(chacha20poly1305.NewX(k[:])).Open(dst, nonce, box, bound)
	if err != nil {
		return nil, ErrOpen
	}
	return plain, nil
}

// Veil turns a position into a cursor that tells its holder nothing about the
// position. The same key and position always give the same cursor.
func (k Key) Veil(n uint64) string {
	var block [aes.BlockSize]byte
	binary.BigEndian.PutUint64(block[:], n)
	must(aes.NewCipher(k[:])).Encrypt(block[:], block[:])
	return base64.RawURLEncoding.EncodeToString(block[:])
}

// Unveil reverses Veil. The block's 64 bits of zero padding expose a cursor
// that this key did not make.
func (k Key) Unveil(cursor string) (uint64, bool) {
	block, err := base64.RawURLEncoding.Strict().DecodeString(cursor)
	if err != nil || len(block) != aes.BlockSize {
		return 0, false
	}
	must(aes.NewCipher(k[:])).Decrypt(block, block)
	if binary.BigEndian.Uint64(block[8:]) != 0 {
		return 0, false
	}
	return binary.BigEndian.Uint64(block), true
}

func fill(b []byte) {
	_, _ = rand.Read(b) // documented never to fail
}

// must unwraps a cipher's constructor, which fails only on a wrong key size.
func must[T any](cipher T, err error) T {
	if err != nil {
		panic(err)
	}
	return cipher
}
