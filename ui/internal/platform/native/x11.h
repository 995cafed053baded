#pragma once

#include <X11/Xlib.h>

// selection_x11.c

long long hinomi_milliseconds(void);
// hinomi_convert asks a selection's owner for a target, and waits so many milliseconds for the answer.
// It returns False if none came. Otherwise property is where the answer is on window, or None.
Bool hinomi_convert(Display *display, Window window, Atom selection, Atom target, int patience, Atom *property);

enum paste_result { PASTE_READ, PASTE_ASK_GLFW, PASTE_NO_ANSWER, PASTE_TOO_LARGE };
// hinomi_paste reads the clipboard. With PASTE_READ, text must be given to XFree.
enum paste_result hinomi_paste(int patience, char **text);

// server_x11.c

// The window, once GLFW has made it.
extern Display *hinomi_display;
extern Window hinomi_window;

// hinomi_check_server connects to the input method if it has come, and leaves it if it hangs.
// Call it before a key goes there, as Xlib may wait for the answer without a limit.
void hinomi_check_server(void);
Bool hinomi_has_server(void);
// hinomi_key_window returns the window under which XFilterEvent finds the method in use.
Window hinomi_key_window(void);
void hinomi_leave_server(void);
void hinomi_move_spot(short x, short y);
// hinomi_tell_spot passes on the last move. It waits for a reply, which would reorder any keys that are on their way.
void hinomi_tell_spot(void);
Bool hinomi_has_spot_to_tell(void);
void hinomi_drop_composition(void);

// keys_x11.c

// hinomi_is_waiting reports whether something is due that only a later look for events will do.
Bool hinomi_is_waiting(void);
