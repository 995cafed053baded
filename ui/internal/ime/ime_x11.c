//go:build linux && !wayland

#include <X11/Xlib.h>
#include <X11/keysym.h>

Bool __real_XFilterEvent(XEvent *event, Window window);
void __real_XSetICFocus(XIC context);
void __real_XDestroyIC(XIC context);

// Input methods bind keys of ours: with Anthy on, F12 would open its dictionary, not end the call.
static Bool is_action_key(XKeyEvent *event) {
	KeySym key = XLookupKeysym(event, 0);
	Bool is_alphanumeric = (key >= XK_0 && key <= XK_9) || (key >= XK_a && key <= XK_z);
	return (key >= XK_F1 && key <= XK_F5) || key == XK_F12 || (event->state & Mod1Mask && is_alphanumeric);
}

// GLFW reports a key before it looks at this result, so a Backspace inside a composition would
// also erase finished text. An event without a type is one that GLFW passes over.
Bool __wrap_XFilterEvent(XEvent *event, Window window) {
	if ((event->type == KeyPress || event->type == KeyRelease) && is_action_key(&event->xkey)) {
		return False;
	}
	Bool filtered = __real_XFilterEvent(event, window);
	if (filtered && event->type == KeyPress) {
		event->type = 0;
	}
	return filtered;
}

// GLFW keeps its input context to itself; we see it when it is focused.
static XIC focused;
static XPoint spot;

static void tell_spot(void) {
	if (focused) {
		XVaNestedList attributes = XVaCreateNestedList(0, XNSpotLocation, &spot, NULL);
		XSetICValues(focused, XNPreeditAttributes, attributes, NULL);
		XFree(attributes);
	}
}

void __wrap_XSetICFocus(XIC context) {
	__real_XSetICFocus(context);
	focused = context;
	tell_spot();
}

void __wrap_XDestroyIC(XIC context) {
	if (context == focused) {
		focused = NULL;
	}
	__real_XDestroyIC(context);
}

void hinomi_move_spot(short x, short y) {
	spot = (XPoint){x, y};
	tell_spot();
}

char *hinomi_take_composition(void) {
	return focused ? Xutf8ResetIC(focused) : NULL;
}
