/* One process's capture: it starts with the first instance and ends with the process. */
#pragma once
#include <stdbool.h>

/* Ends the trace, and waits until the file is complete. The ending is the name of a constant of Ending.java. */
void session_end(const char *ending);

/* A variable of the environment; null when it is unset or empty. */
const char *setting(const char *name);
/* Says on stderr that a variable holds something else than it should, and is ignored. */
void reject_setting(const char *name, const char *expected);
/* Frees the number of a standard stream that the program has closed, and expects to get again. */
int beyond_standard_streams(int descriptor);
