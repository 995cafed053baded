//go:build linux && !wayland

// Keeps the connection to the input method. GLFW opens it once and never lets go, so it would miss
// one that starts later, and use freed memory after one has stopped. GLFW is therefore given
// Xlib's built-in method, which cannot go away, and ours takes its place while a server is there.

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "x11.h"

enum {
	ANSWER_PATIENCE = 1000, // milliseconds, less than the supervisor allows
	HUNG_INTERVAL = 10000,  // before a server that has hung is asked again
};

XIM __real_XOpenIM(Display *display, struct _XrmHashBucketRec *database, char *name, char *class);
XIC __real_XCreateIC(XIM method, ...);
void __real_XDestroyIC(XIC context);
void __real_XSetICFocus(XIC context);
void __real_XUnsetICFocus(XIC context);
int __real_Xutf8LookupString(XIC context, XKeyPressedEvent *event, char *text, int size, KeySym *key, Status *status);

Display *hinomi_display;
Window hinomi_window;

static XIC built_in;
static XIM server;
static XIC served; // NULL while the server is gone or hangs
static Bool focused;
static long long next_check;
static XPoint spot;
static Bool spot_moved;

Bool hinomi_has_server(void) { return served != NULL; }

Window hinomi_key_window(void) { return served ? hinomi_window : DefaultRootWindow(hinomi_display); }

// server_gone is called when Xlib is about to free the connection with its context.
static void server_gone(XIM method, XPointer unused, XPointer nothing) {
	server = NULL;
	served = NULL;
	next_check = 0;
}

// hinomi_leave_server touches neither the connection nor its context, as any call on them may wait for the server.
void hinomi_leave_server(void) {
	served = NULL;
	next_check = hinomi_milliseconds() + HUNG_INTERVAL;
}

// server_selection returns the selection that the server named in XMODIFIERS holds, if it is running.
static Atom server_selection(void) {
	const char *modifiers = getenv("XMODIFIERS");
	const char *name = modifiers ? strstr(modifiers, "@im=") : NULL;
	if (!name) {
		return None;
	}
	name += strlen("@im=");
	char atom[128];
	snprintf(atom, sizeof atom, "@server=%.*s", (int)strcspn(name, "@"), name);
	Atom selection = XInternAtom(hinomi_display, atom, True);
	return selection != None && XGetSelectionOwner(hinomi_display, selection) != None ? selection : None;
}

// server_answers must hold before any call that waits for the server. If it does not, the server is left.
static Bool server_answers(void) {
	Atom selection = server_selection(), property;
	if (selection == None) {
		served = NULL;
		return False;
	}
	Atom transport = XInternAtom(hinomi_display, "TRANSPORT", False);
	if (!hinomi_convert(hinomi_display, hinomi_window, selection, transport, ANSWER_PATIENCE, &property)) {
		hinomi_leave_server();
		return False;
	}
	return True;
}

static XIC create_context(XIM method, Window window) {
	return __real_XCreateIC(method, XNInputStyle, XIMPreeditNothing | XIMStatusNothing,
		XNClientWindow, window, XNFocusWindow, window, NULL);
}

void hinomi_check_server(void) {
	if (!built_in || hinomi_milliseconds() < next_check || !server_answers() || served) {
		return;
	}
	if (server) { // it had hung, and what it holds is out of date
		XCloseIM(server);
	}
	XSetLocaleModifiers("");
	server = __real_XOpenIM(hinomi_display, NULL, NULL, NULL);
	if (server) {
		XIMCallback gone = {NULL, server_gone};
		XSetIMValues(server, XNDestroyCallback, &gone, NULL);
		served = create_context(server, hinomi_window);
		spot_moved = True;
	}
	if (served && focused) {
		__real_XSetICFocus(served);
	}
}

void hinomi_move_spot(short x, short y) {
	spot = (XPoint){x, y};
	spot_moved = True;
}

Bool hinomi_has_spot_to_tell(void) { return spot_moved && served; }

void hinomi_tell_spot(void) {
	if (!hinomi_has_spot_to_tell()) {
		return;
	}
	spot_moved = False;
	if (server_answers()) {
		XVaNestedList attributes = XVaCreateNestedList(0, XNSpotLocation, &spot, NULL);
		XSetICValues(served, XNPreeditAttributes, attributes, NULL);
		XFree(attributes);
	}
}

void hinomi_drop_composition(void) {
	if (served && server_answers()) {
		XFree(Xutf8ResetIC(served));
	}
}

XIM __wrap_XOpenIM(Display *display, struct _XrmHashBucketRec *database, char *name, char *class) {
	XSetLocaleModifiers("@im=none");
	return __real_XOpenIM(display, database, name, class);
}

// GLFW passes the style and then the client window.
XIC __wrap_XCreateIC(XIM method, ...) {
	va_list values;
	va_start(values, method);
	for (const char *name; (name = va_arg(values, const char *));) {
		unsigned long value = va_arg(values, unsigned long);
		if (strcmp(name, XNClientWindow) == 0) {
			hinomi_window = value;
		}
	}
	va_end(values);
	hinomi_display = XDisplayOfIM(method);
	// Xlib finds a key's method by a window, so the built-in one listens under another than the server's.
	built_in = create_context(method, DefaultRootWindow(hinomi_display));
	if (built_in) {
		__real_XSetICFocus(built_in);
	}
	return built_in;
}

void __wrap_XDestroyIC(XIC context) {
	focused = False;
	served = NULL;
	built_in = NULL;
	hinomi_display = NULL;
	__real_XDestroyIC(context);
}

void __wrap_XSetICFocus(XIC context) {
	hinomi_check_server();
	focused = True;
	spot_moved = True;
	if (served) {
		__real_XSetICFocus(served);
	}
}

void __wrap_XUnsetICFocus(XIC context) {
	focused = False;
	if (served && server_answers()) {
		__real_XUnsetICFocus(served);
	}
}

int __wrap_Xutf8LookupString(XIC context, XKeyPressedEvent *event, char *text, int size, KeySym *key, Status *status) {
	return __real_Xutf8LookupString(served ? served : built_in, event, text, size, key, status);
}
