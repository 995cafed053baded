//go:build linux && !wayland

// Reads selections without waiting for ever, as GLFW and Xlib do, for a program that has hung.

#include <X11/Xatom.h>
#include <poll.h>
#include <time.h>

#include "x11.h"

long long hinomi_milliseconds(void) {
	struct timespec now;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

Bool hinomi_convert(Display *display, Window window, Atom selection, Atom target, int patience, Atom *property) {
	long long deadline = hinomi_milliseconds() + patience;
	XEvent answer;
	XConvertSelection(display, selection, target, target, window, CurrentTime);
	for (;;) {
		while (XCheckTypedWindowEvent(display, window, SelectionNotify, &answer)) {
			if (answer.xselection.selection == selection) {
				*property = answer.xselection.property;
				return True;
			}
		}
		long long left = deadline - hinomi_milliseconds();
		if (left <= 0) {
			return False;
		}
		struct pollfd connection = {ConnectionNumber(display), POLLIN, 0};
		poll(&connection, 1, (int)left);
	}
}

// own_owner is the window through which GLFW holds what we have copied.
static Window own_owner;

int __real_XSetSelectionOwner(Display *display, Atom selection, Window owner, Time time);

int __wrap_XSetSelectionOwner(Display *display, Atom selection, Window owner, Time time) {
	own_owner = owner;
	return __real_XSetSelectionOwner(display, selection, owner, time);
}

enum paste_result hinomi_paste(int patience, char **text) {
	const long most_words = 1 << 18; // of four bytes
	Display *display = hinomi_display;
	if (!display) {
		return PASTE_ASK_GLFW;
	}
	Atom clipboard = XInternAtom(display, "CLIPBOARD", False);
	Atom utf8 = XInternAtom(display, "UTF8_STRING", False);
	Atom property, type;
	if (XGetSelectionOwner(display, clipboard) == own_owner) {
		return PASTE_ASK_GLFW;
	}
	if (!hinomi_convert(display, hinomi_window, clipboard, utf8, patience, &property)) {
		return PASTE_NO_ANSWER;
	}
	if (property == None) { // it answers, and may have the text in an older form
		return PASTE_ASK_GLFW;
	}
	int format;
	unsigned long length, left;
	unsigned char *data = NULL;
	XGetWindowProperty(display, hinomi_window, property, 0, most_words, False, AnyPropertyType, &type, &format, &length, &left, &data);
	if (type == XInternAtom(display, "INCR", False) || left > 0) {
		XFree(data);
		return PASTE_TOO_LARGE;
	}
	XDeleteProperty(display, hinomi_window, property);
	*text = (char *)data;
	return PASTE_READ;
}
