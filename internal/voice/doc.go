// Package voice is the answering point's end of a SIP line for 119 calls (TTC TR-1065).
//
// The desk holds the truth about each call. The line tells it what the network does, and brings its
// dialogs into line with each snapshot. All of that happens on one loop, for which the desk never waits.
//
// Start with Line, and then read incoming.go for a call that rings. Package media carries and records
// the sound, and package sites lists the numbers of large buildings.
package voice
