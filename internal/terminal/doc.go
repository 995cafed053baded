// Package terminal puts a terminal together from its settings, and applies changes to them. Start with Start.
//
//   - desk is the one loop that joins the session, the journal, the link and the speaker.
//   - operators knows the people who may sign in, and who has.
//   - audio plays the desk's tones, and mapdata keeps the maps up to date.
//   - room joins the desk to the center's others, through the hub.
//   - imports takes in maps, cards, readings and buildings for the window.
//   - notify tells other systems of calls and dispatches, and logbook keeps the engineers' log.
//   - watchdog starts the program again after a crash or a hang, and doctor checks a set-up.
package terminal
