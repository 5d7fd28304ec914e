package agent

import (
	"encoding/json"

	"github.com/gofiber/fiber/v2"

	"locket/localapi/wire"
	"locket/vault"
)

// mountSpaces adds the routes of spaces. A space's path holds slashes and a
// group's name may, so they travel in the query or the body.
func mountSpaces(r fiber.Router, v *vault.Vault) {
	r.Get("/v1/spaces", wire.Route(v, readURL, v.Spaces))
	r.Post("/v1/spaces", wire.Route(v, wire.Body, v.CreateSpace))
	r.Patch("/v1/spaces", wire.Route(v, wire.Body, v.EditSpace))
	r.Delete("/v1/spaces", wire.Route(v, readURL, v.DeleteSpace))
	r.Get("/v1/spaces/detail", wire.Route(v, readURL, v.Space))
	r.Post("/v1/spaces/grants", wire.Route(v, wire.Body, v.Share))
	r.Delete("/v1/spaces/grants", wire.Route(v, readURL, v.Unshare))
	r.Post("/v1/spaces/explain", wire.Route(v, wire.Body, v.Explain))
	r.Get("/v1/spaces/graph", wire.Route(v, readURL, v.Graph))
	r.Get("/v1/spaces/moderation", wire.Route(v, readURL, v.Moderation))

	r.Get("/v1/groups", wire.Route(v, readURL, v.Groups))
	r.Post("/v1/groups", wire.Route(v, wire.Body, v.CreateGroup))
	r.Delete("/v1/groups", wire.Route(v, readURL, v.DeleteGroup))
	r.Post("/v1/groups/members", wire.Route(v, wire.Body, v.AddMember))
	r.Delete("/v1/groups/members", wire.Route(v, readURL, v.RemoveMember))
	r.Post("/v1/groups/credential", wire.Route(v, wire.Body, v.SetGroupCredential))

	r.Get("/v1/items", wire.Route(v, readURL, v.Items))
	r.Post("/v1/items", wire.Route(v, wire.Body, v.Publish))
	r.Get("/v1/items/:id", wire.Route(v, readRef, v.Item))
	r.Post("/v1/items/:id/:action", wire.Route(v, readBodyAndPath, v.Work))

	r.Post("/v1/promotions", wire.Route(v, wire.Body, v.Promote))
	r.Get("/v1/reviews", wire.Route(v, readURL, v.Reviews))
	r.Post("/v1/reviews/:id", wire.Route(v, readBodyAndPath, v.Review))

	r.Get("/v1/tokens", wire.Route(v, readURL, v.Tokens))
	r.Post("/v1/tokens", wire.Route(v, wire.Body, v.CreateToken))
	r.Patch("/v1/tokens/:id", wire.Route(v, readBodyAndPath, v.NarrowToken))
	r.Delete("/v1/tokens/:id", wire.Route(v, readRef, v.RevokeToken))
}

// readURL fills in an input from the query parameters that bear its fields' JSON names.
func readURL[In any](c *fiber.Ctx, in *In) error {
	q := wire.Query(c)
	fields := map[string]any{"limit": q.Int("limit"), "permissions": q.List("permissions"), "erase": q.Text("erase") == "true"}
	for _, name := range []string{"cursor", "space", "kind", "query", "state", "principal", "group", "member"} {
		fields[name] = q.Text(name)
	}
	if q.Err != nil {
		return q.Err
	}
	return overlay(fields, in)
}

// readBodyAndPath reads the body, if there is one, and then the path's parameters.
func readBodyAndPath[In any](c *fiber.Ctx, in *In) error {
	if len(c.Request().Body()) > 0 {
		if err := wire.Body(c, in); err != nil {
			return err
		}
	}
	return overlay(c.AllParams(), in)
}

func overlay(fields, in any) error {
	data, err := json.Marshal(fields)
	if err != nil {
		return err
	}
	return wire.Decode(data, in)
}
