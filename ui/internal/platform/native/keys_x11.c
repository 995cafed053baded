//go:build linux && !wayland

// Keeps keys, clicks and the input method's text in the order in which they were meant.
//
// A key goes to the input method, which later sends it back or commits text. An action, which is a
// click or a key of ours, must not overtake that, or half a sentence would be sent and the rest land
// in another field. So the action is held while two Returns go to the input method. The first
// confirms any conversion. The second always comes back, and then all before it has arrived.

#include <X11/Xutil.h>
#include <X11/keysym.h>

#include "_cgo_export.h"
#include "x11.h"

enum {
	HOLD_PATIENCE = 1500, // milliseconds
	QUIET = 40,           // after which no key is taken to be on its way
	MOST_HELD = 512,
	REMEMBERED = 256,
	// Our own Returns are told from the user's by a position that no pointer has.
	CONFIRMING = -30001,
	FOLLOWING = -30002,
};

Bool __real_XFilterEvent(XEvent *event, Window window);
int __real_XPending(Display *display);

static XKeyEvent forwarded[REMEMBERED]; // the last keys that went to the input method
static unsigned forwarded_count;
static long long forwarded_at;
static Bool unconfirmed; // a key has gone there since the last action

static XEvent held[MOST_HELD];
static int held_count;
static long long held_until;

static Bool is_key(XEvent *event) { return event->type == KeyPress || event->type == KeyRelease; }

// came_back reports whether a key event is from the input method. Committed text has no key code.
static Bool came_back(XKeyEvent *key) {
	for (int i = 0; i < REMEMBERED; i++) {
		if (forwarded[i].type == key->type && forwarded[i].keycode == key->keycode && forwarded[i].time == key->time) {
			return True;
		}
	}
	return key->keycode == 0;
}

static Bool is_action(XEvent *event) {
	if (event->type == ButtonPress) {
		return event->xbutton.button == Button1;
	}
	unsigned state = event->xkey.state;
	return event->type == KeyPress && hinomiIsAction(XLookupKeysym(&event->xkey, 0), state & ControlMask, state & Mod1Mask);
}

static void release(void) {
	while (held_count > 0) {
		XPutBackEvent(hinomi_display, &held[--held_count]);
	}
}

// send_return reports whether the input method has taken the key.
static Bool send_return(XEvent *action, int mark) {
	XEvent key = {.xkey = {
		.type = KeyPress, .serial = action->xkey.serial, .display = hinomi_display, .window = hinomi_window,
		.root = action->xkey.root, .time = action->xkey.time, .x_root = mark, .same_screen = True,
		.keycode = XKeysymToKeycode(hinomi_display, XK_Return),
	}};
	return __real_XFilterEvent(&key, None);
}

// swallow makes GLFW pass over an event. It reports a key before it looks at the filter's result,
// so a Backspace inside a composition would also erase finished text.
static Bool swallow(XEvent *event) {
	event->type = 0;
	return True;
}

static Bool hold(XEvent *event) {
	held[held_count++] = *event;
	if (held_count == MOST_HELD) {
		release();
	}
	return swallow(event);
}

static Bool filter_key(XEvent *event) {
	XKeyEvent key = event->xkey;
	if (!hinomi_display || !__real_XFilterEvent(event, hinomi_key_window())) {
		return False;
	}
	forwarded[forwarded_count++ % REMEMBERED] = key;
	forwarded_at = hinomi_milliseconds();
	if (key.type == KeyRelease) {
		return True;
	}
	unconfirmed = unconfirmed || !IsModifierKey(XLookupKeysym(&key, 0));
	return swallow(event);
}

Bool __wrap_XFilterEvent(XEvent *event, Window window) {
	if (is_key(event) && (event->xkey.x_root == CONFIRMING || event->xkey.x_root == FOLLOWING)) {
		Bool is_last = event->xkey.x_root == FOLLOWING;
		__real_XFilterEvent(event, hinomi_key_window());
		if (is_last) {
			release();
		}
		return swallow(event);
	}
	Bool is_pointer = event->type == ButtonPress || event->type == ButtonRelease || event->type == MotionNotify;
	if (!is_key(event) && !is_pointer) {
		return __real_XFilterEvent(event, window);
	}
	if (is_key(event) && came_back(&event->xkey)) {
		return filter_key(event);
	}
	if (held_count > 0) {
		return hold(event);
	}
	Bool acts = is_action(event);
	if (acts ? unconfirmed : is_key(event)) {
		hinomi_check_server();
	}
	if (!acts) {
		return is_key(event) && filter_key(event);
	}
	Bool waits = unconfirmed && hinomi_has_server() && send_return(event, CONFIRMING) && send_return(event, FOLLOWING);
	unconfirmed = False;
	held_until = hinomi_milliseconds() + HOLD_PATIENCE;
	return waits && hold(event);
}

Bool hinomi_is_waiting(void) { return held_count > 0 || hinomi_has_spot_to_tell(); }

// GLFW calls XPending each time that it looks for events.
int __wrap_XPending(Display *display) {
	long long now = hinomi_milliseconds();
	int pending = __real_XPending(display);
	if (pending > 0) {
		return pending;
	}
	if (held_count > 0 && hinomi_has_server() && now >= held_until) {
		hinomi_leave_server();
	}
	if (!hinomi_has_server()) {
		release();
	} else if (held_count == 0 && now - forwarded_at >= QUIET) {
		hinomi_tell_spot();
	}
	return XQLength(display);
}
