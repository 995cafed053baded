// Package gateway is a NET119 gateway for drills and tests. It is not a public emergency service.
//
// As in TS-1022, the Caller is the server that a user's phone talks to, and the Callee is the one that
// a center's terminals dial. Start with Gateway, and then read caller.go and callee.go. Relay stands
// between two gateways, and package stomp carries their frames. Package country tells who calls from
// abroad, and package rules judges a log of frames by the specification.
//
// Everything here belongs to one loop. Unless a method says otherwise, call it there.
package gateway
