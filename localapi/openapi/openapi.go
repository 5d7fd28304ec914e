// Package openapi serves the description of the agent API. It is kept by hand in
// spec/, a file for each topic, and its tests hold it to the router and to real
// answers. It imports nothing of ours.
package openapi

import (
	"embed"
	"encoding/json"
	"fmt"
	"io/fs"
	"sync"

	"github.com/gofiber/fiber/v2"
	"go.yaml.in/yaml/v3"
)

//go:embed spec/*.yaml
var spec embed.FS

// Mount adds /v1/openapi.json. The document is put together on first use.
func Mount(r fiber.Router) {
	document := sync.OnceValues(assemble)
	r.Get("/v1/openapi.json", func(c *fiber.Ctx) error {
		data, err := document()
		if err != nil {
			return err
		}
		return c.Type("json").Send(data)
	})
}

type object = map[string]any

func assemble() ([]byte, error) {
	names, err := fs.Glob(spec, "spec/*.yaml")
	if err != nil {
		return nil, err
	}
	whole := object{}
	for _, name := range names {
		if err := addFile(whole, name); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return json.MarshalIndent(whole, "", "  ")
}

func addFile(whole object, name string) error {
	data, err := spec.ReadFile(name)
	if err != nil {
		return err
	}
	var part object
	if err := yaml.Unmarshal(data, &part); err != nil {
		return err
	}
	return merge(whole, part)
}

// merge refuses a value that two files give, as one would silently win.
func merge(into, from object) error {
	for key, value := range from {
		if _, taken := into[key]; !taken {
			into[key] = value
			continue
		}
		old, _ := into[key].(object)
		more, _ := value.(object)
		if old == nil || more == nil {
			return fmt.Errorf("%s is given twice", key)
		}
		if err := merge(old, more); err != nil {
			return fmt.Errorf("%s.%w", key, err)
		}
	}
	return nil
}
