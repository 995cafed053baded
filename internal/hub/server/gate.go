package server

import (
	"encoding/base64"
	"time"

	natsserver "github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"

	"hinomi/internal/hub"
)

// gate decides who may connect to the embedded NATS, and what each may do.
type gate struct{ steward *steward }

// Check lets in the steward, a desk that is a member, and the holder of an invitation, who can only ask to join.
func (g *gate) Check(client natsserver.ClientAuthentication) bool {
	claim := client.GetOpts()
	if token := hub.Token(claim.Token); token != "" {
		if g.steward.identity.checkToken(token, time.Now()) != nil {
			return false
		}
		client.RegisterUser(
			&natsserver.User{Username: "invited", Permissions: allow([]string{hub.JoinSubject}, []string{hub.InboxPrefix(token.ID()) + ".>"})},
		)
		return true
	}
	key, err := nkeys.FromPublicKey(claim.Nkey)
	signature, _ := base64.RawURLEncoding.DecodeString(claim.Sig) // a damaged one does not verify
	if err != nil || len(client.GetNonce()) == 0 || key.Verify(client.GetNonce(), signature) != nil {
		return false
	}
	if own, _ := g.steward.identity.stewardKey(); claim.Nkey == own {
		return true
	}
	member := g.steward.member(hub.DeskID(claim.Nkey))
	if member.Key != claim.Nkey || member.Revoked {
		return false
	}
	client.RegisterUser(&natsserver.User{Username: member.ID, Permissions: deskPermissions(member.ID)})
	return true
}

func allow(publish, subscribe []string) *natsserver.Permissions {
	return &natsserver.Permissions{
		Publish:   &natsserver.SubjectPermission{Allow: publish},
		Subscribe: &natsserver.SubjectPermission{Allow: subscribe},
	}
}

// deskPermissions let a desk write only in its own name, and read the stream but not change it.
func deskPermissions(id string) *natsserver.Permissions {
	const consumers = "$JS.API.CONSUMER."
	permissions := allow(
		[]string{
			hub.JournalSubject(id), hub.PulseSubject(id), hub.AskSubject(id), hub.TellSubject("*", id),
			consumers + "CREATE." + hub.Stream + ".>", consumers + "MSG.NEXT." + hub.Stream + ".*",
			consumers + "INFO." + hub.Stream + ".*", consumers + "DELETE." + hub.Stream + ".*",
		},
		[]string{hub.InboxPrefix(id) + ".>", hub.PulseSubject("*"), hub.TellSubject(id, "*")},
	)
	permissions.Response = &natsserver.ResponsePermission{MaxMsgs: 1, Expires: time.Minute}
	return permissions
}

// expel closes the connections of a desk that has been revoked.
func expel(server *natsserver.Server, key string) {
	open, err := server.Connz(&natsserver.ConnzOptions{Username: true, User: key})
	if err != nil {
		return
	}
	for _, connection := range open.Conns {
		_ = server.DisconnectClientByID(connection.Cid) // it may have gone by itself
	}
}
