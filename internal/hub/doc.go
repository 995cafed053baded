// Package hub has what a center's desks and its hub say to each other, over NATS. The hub is never on a call's path.
//
// Each desk sends its journal, in signed batches, to its own subject of one JetStream stream. Every desk reads that stream
// into its mirror. What need not be kept goes over plain NATS: each desk's pulse, a supervisor's word to a desk, and questions
// to the steward, which is the part of a hub that keeps the list of desks.
//
//   - server is the hub: NATS embedded, and the steward.
//   - member is a desk's side.
package hub
